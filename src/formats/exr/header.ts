/** The OpenEXR header: a list of named, typed attributes. */
import { Cursor, damaged } from '../bytes.js';
import { ImageError, type ByteSource } from '../image.js';
import { DEFLATE_MAX_RATIO } from '../limits.js';

const MAGIC = 20000630;
const VERSION = 2;
const FLAGS = { tiled: 0x200, deep: 0x800, multiPart: 0x1000 };
const MAX_NAME_BYTES = 255;
const MAX_CHANNELS = 1024;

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

const SAMPLE_TYPES = ['uint', 'half', 'float'] as const;

export interface Channel {
  readonly name: string;
  readonly type: (typeof SAMPLE_TYPES)[number];
  /** A hint that changes how B44 and DWA quantise. */
  readonly perceptuallyLinear: boolean;
  /** A subsampled channel has a value where the coordinate is a multiple of this. */
  readonly xSampling: number;
  readonly ySampling: number;
}

export const sampleBytes = ({ type }: Channel) => (type === 'half' ? 2 : 4);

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

/** The first part of a file, and where to find its chunks. */
export interface Part extends Header {
  readonly multiPart: boolean;
  readonly tableOffset: number;
}

/** The attributes that matter here, with the least size of each. */
const WANTED = new Map([
  ['channels', 1],
  ['compression', 1],
  ['dataWindow', 16],
  ['displayWindow', 16],
  ['tiles', 9],
  ['type', 0],
]);

export function readFirstPart(source: ByteSource): Part {
  const cursor = new Cursor(source, 0);
  if (cursor.take(4).readUInt32LE() !== MAGIC) throw damaged('it has no OpenEXR header');
  const flags = cursor.take(4).readUInt32LE();
  const multiPart = (flags & FLAGS.multiPart) !== 0;
  const attributes = readAttributes(cursor);
  // An empty header ends the list of parts.
  if (multiPart) while (readAttributes(cursor).size > 0);

  const find = (name: string): Cursor => {
    const offset = attributes.get(name);
    if (offset === undefined) throw damaged(`its header has no "${name}"`);
    return new Cursor(source, offset);
  };
  const kind = multiPart ? find('type').take(4).toString('latin1') : undefined;
  if (multiPart ? kind === 'deep' : flags & FLAGS.deep) throw new ImageError('deep OpenEXR images are not supported');
  const code = find('compression').byte();
  const compression = COMPRESSIONS[code];
  if (!compression) throw new ImageError(`OpenEXR compression ${code} is not supported; use ZIP or PIZ`);

  return {
    channels: readChannels(find('channels')),
    compression,
    dataWindow: readBox(find('dataWindow')),
    displayWindow: readBox(find('displayWindow')),
    tile: kind === 'tile' || flags & FLAGS.tiled ? readTileSize(find('tiles')) : undefined,
    multiPart,
    tableOffset: cursor.offset,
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

export const int32s = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);
const text = (value: string) => Buffer.from(`${value}\0`, 'latin1');
const box = ({ x, y, width, height }: Box) => int32s(x, y, x + width - 1, y + height - 1);

function attribute(name: string, type: string, ...parts: Buffer[]): Buffer {
  const value = Buffer.concat(parts);
  return Buffer.concat([text(name), text(type), int32s(value.length), value]);
}

/** Everything before the chunk table of a file with one part and one level. */
export function writeHeader({ channels, compression, dataWindow, displayWindow, tile }: Header): Buffer {
  const channelList = channels.flatMap(({ name, type, perceptuallyLinear, xSampling, ySampling }) => [
    text(name),
    int32s(SAMPLE_TYPES.indexOf(type), Number(perceptuallyLinear), xSampling, ySampling),
  ]);
  return Buffer.concat([
    int32s(MAGIC, VERSION | (tile ? FLAGS.tiled : 0)),
    attribute('channels', 'chlist', ...channelList, text('')),
    attribute('compression', 'compression', Buffer.of(COMPRESSIONS.indexOf(compression))),
    attribute('dataWindow', 'box2i', box(dataWindow)),
    attribute('displayWindow', 'box2i', box(displayWindow)),
    attribute('lineOrder', 'lineOrder', Buffer.of(0)),
    attribute('pixelAspectRatio', 'float', floats(1)),
    attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    attribute('screenWindowWidth', 'float', floats(1)),
    ...(tile ? [attribute('tiles', 'tiledesc', int32s(tile.width, tile.height), Buffer.of(0))] : []),
    text(''),
  ]);
}
