/** The OpenEXR header: a list of named, typed attributes. */
import { Cursor, damaged } from '../bytes.js';
import type { Chromaticity, Primaries } from '../color/primaries.js';
import { ImageError, type ByteSource, type ImageTags } from '../image.js';
import { DEFLATE_MAX_RATIO } from '../limits.js';

export const MAGIC = 20000630;
const FLAGS = { tiled: 0x200, deep: 0x800, multiPart: 0x1000 };
const MAX_NAME_BYTES = 255;
const MAX_CHANNELS = 1024;
const MAX_PARTS = 1024;
/** Enough for a whole header, as a rule. */
const READ_BYTES = 4096;

/** By their number in the file: how many scanlines make a block, and a bound on how far a block can shrink. */
export const COMPRESSIONS = [
  { name: 'none', lines: 1, maxRatio: 1 },
  { name: 'RLE', lines: 1, maxRatio: 64 },
  { name: 'ZIPS', lines: 1, maxRatio: DEFLATE_MAX_RATIO },
  { name: 'ZIP', lines: 16, maxRatio: DEFLATE_MAX_RATIO },
  { name: 'PIZ', lines: 32, maxRatio: 512 },
  { name: 'PXR24', lines: 16, maxRatio: (DEFLATE_MAX_RATIO * 4) / 3 },
  { name: 'B44', lines: 32, maxRatio: 3 },
  { name: 'B44A', lines: 32, maxRatio: 11 },
  { name: 'DWAA', lines: 32, maxRatio: 128 * DEFLATE_MAX_RATIO },
  { name: 'DWAB', lines: 256, maxRatio: 128 * DEFLATE_MAX_RATIO },
] as const;
export type Compression = (typeof COMPRESSIONS)[number];

/** The compressions that follow those, and are not read. */
const UNREAD_COMPRESSIONS = ['HTJ2K', 'HTJ2K', 'Zstandard'];

const ENVMAPS = ['latlong', 'cube'] as const;

export const SAMPLE_TYPES = ['uint', 'half', 'float'] as const;
export type SampleType = (typeof SAMPLE_TYPES)[number];

export interface Channel {
  readonly name: string;
  readonly type: SampleType;
  /** A hint that changes how B44 and DWA quantise. */
  readonly perceptuallyLinear: boolean;
  /** A subsampled channel has a value where the coordinate is a multiple of this. */
  readonly xSampling: number;
  readonly ySampling: number;
}

export const sampleBytes = ({ type }: Channel): number => (type === 'half' ? 2 : 4);

/** A channel's layer is its name up to the last dot. That of the main layer is empty. */
export function splitName(full: string): { layer: string; name: string } {
  const dot = full.lastIndexOf('.');
  return { layer: full.slice(0, Math.max(0, dot)), name: full.slice(dot + 1) };
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Box extends Size {
  readonly x: number;
  readonly y: number;
}

export interface Header {
  readonly channels: readonly Channel[];
  readonly compression: Compression;
  /** Where pixels are stored. */
  readonly dataWindow: Box;
  /** The frame of the picture. */
  readonly displayWindow: Box;
  readonly tile: Size | undefined;
}

/** One of the pictures in a file, with enough to choose among them. */
export interface FilePart {
  readonly channels: readonly Channel[];
  readonly deep: boolean;
  readonly tiled: boolean;
  /** Where the value of each attribute lies in the file. */
  readonly attributes: ReadonlyMap<string, number>;
  /** What its chunks start with, in a file of several parts. */
  readonly partNumber: number | undefined;
  readonly tableOffset: number;
}

export interface PartHeader extends Header, FilePart {
  readonly chromaticities: Primaries | undefined;
  readonly adoptedNeutral: Chromaticity | undefined;
  readonly envmap: ImageTags['envmap'];
}

/** The attributes that matter here, with the least size of each. */
const WANTED = new Map([
  ['adoptedNeutral', 8],
  ['channels', 1],
  ['chromaticities', 32],
  ['chunkCount', 4],
  ['compression', 1],
  ['dataWindow', 16],
  ['displayWindow', 16],
  ['envmap', 1],
  ['tiles', 9],
  ['type', 0],
]);

function find(source: ByteSource, attributes: FilePart['attributes'], name: string): Cursor {
  const offset = attributes.get(name);
  if (offset === undefined) throw damaged(`its header has no "${name}"`);
  return new Cursor(source, offset, READ_BYTES);
}

export function* readParts(source: ByteSource): Iterable<FilePart> {
  const cursor = new Cursor(source, 0, READ_BYTES);
  if (cursor.take(4).readUInt32LE() !== MAGIC) throw damaged('it has no OpenEXR header');
  const flags = cursor.take(4).readUInt32LE();
  const multiPart = (flags & FLAGS.multiPart) !== 0;
  const headers = [readAttributes(cursor)];
  // An empty header ends the list of parts.
  for (let next; multiPart && (next = readAttributes(cursor)).size > 0;) {
    if (headers.push(next) > MAX_PARTS) throw new ImageError(`it is over the limit of ${MAX_PARTS} parts`);
  }

  // The chunk tables follow, one for each part.
  let tableOffset = cursor.offset;
  for (const [index, attributes] of headers.entries()) {
    if (index > 0)
      tableOffset +=
        8 *
        find(source, headers[index - 1]!, 'chunkCount')
          .take(4)
          .readUInt32LE();
    const kind = multiPart ? find(source, attributes, 'type').take(4).toString('latin1') : undefined;
    yield {
      channels: readChannels(find(source, attributes, 'channels')),
      deep: multiPart ? kind === 'deep' : (flags & FLAGS.deep) !== 0,
      tiled: multiPart ? kind === 'tile' : (flags & FLAGS.tiled) !== 0,
      attributes,
      partNumber: multiPart ? index : undefined,
      tableOffset,
    };
  }
}

export function readHeader(source: ByteSource, part: FilePart): PartHeader {
  const required = (name: string) => find(source, part.attributes, name);
  const optional = <T>(name: string, read: (cursor: Cursor) => T) =>
    part.attributes.has(name) ? read(required(name)) : undefined;
  return {
    ...part,
    compression: readCompression(required('compression')),
    dataWindow: readBox(required('dataWindow')),
    displayWindow: readBox(required('displayWindow')),
    tile: part.tiled ? readTileSize(required('tiles')) : undefined,
    chromaticities: optional('chromaticities', readPrimaries),
    adoptedNeutral: optional('adoptedNeutral', readChromaticity),
    envmap: optional('envmap', (cursor) => ENVMAPS[cursor.byte()]),
  };
}

/** The offset of each wanted value. */
function readAttributes(cursor: Cursor): Map<string, number> {
  const offsets = new Map<string, number>();
  for (let name = readName(cursor); name !== ''; name = readName(cursor)) {
    readName(cursor); // the type, which the name implies
    const size = cursor.take(4).readUInt32LE();
    if (size >= (WANTED.get(name) ?? Infinity)) offsets.set(name, cursor.offset);
    cursor.skip(size);
  }
  return offsets;
}

function readName(cursor: Cursor): string {
  let name = '';
  for (let byte = cursor.byte(); byte !== 0; byte = cursor.byte()) {
    if (name.length === MAX_NAME_BYTES) throw damaged('a name in its header does not end');
    name += String.fromCharCode(byte);
  }
  return name;
}

function readChannels(cursor: Cursor): Channel[] {
  const channels: Channel[] = [];
  for (let name = readName(cursor); name !== ''; name = readName(cursor)) {
    if (channels.length === MAX_CHANNELS) throw new ImageError(`it is over the limit of ${MAX_CHANNELS} channels`);
    const bytes = cursor.take(16);
    const type = SAMPLE_TYPES[bytes.readUInt32LE(0)];
    const [xSampling, ySampling] = [bytes.readInt32LE(8), bytes.readInt32LE(12)];
    if (!type || xSampling < 1 || ySampling < 1) throw damaged('a channel is not valid');
    channels.push({ name, type, perceptuallyLinear: bytes[4] !== 0, xSampling, ySampling });
  }
  return channels;
}

function readCompression(cursor: Cursor): Compression {
  const code = cursor.byte();
  const compression = COMPRESSIONS[code];
  if (compression) return compression;
  const name = UNREAD_COMPRESSIONS[code - COMPRESSIONS.length];
  const what = name ? `OpenEXR's ${name} compression` : `an OpenEXR compression of an unknown kind (${code})`;
  throw new ImageError(`${what} is not supported; save the file with ZIP, PIZ or DWAB`);
}

const readChromaticity = (cursor: Cursor): Chromaticity => [cursor.take(4).readFloatLE(), cursor.take(4).readFloatLE()];

function readPrimaries(cursor: Cursor): Primaries {
  const next = () => readChromaticity(cursor);
  return { red: next(), green: next(), blue: next(), white: next() };
}

function readBox(cursor: Cursor): Box {
  const bytes = cursor.take(16);
  const [x, y] = [bytes.readInt32LE(0), bytes.readInt32LE(4)];
  return { x, y, width: bytes.readInt32LE(8) - x + 1, height: bytes.readInt32LE(12) - y + 1 };
}

function readTileSize(cursor: Cursor): Size {
  const bytes = cursor.take(8);
  const size = { width: bytes.readInt32LE(0), height: bytes.readInt32LE(4) };
  if (size.width < 1 || size.height < 1) throw damaged('its tiles have no size');
  return size;
}
