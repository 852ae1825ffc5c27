/** Reads the markers of a JPEG up to its scan, if it is of the plain kind that cameras and stitchers write. */
import { Cursor } from '../bytes.js';
import type { ByteSource } from '../image.js';

export interface Component {
  /** 64 divisors, in zigzag order. */
  readonly quantisers: Uint8Array;
  /** Huffman tables as the file has them: 16 counts, then the symbols. */
  readonly dc: Uint8Array;
  readonly ac: Uint8Array;
}

/** Baseline, one scan, Y Cb Cr, upright and in sRGB. */
export interface PlainJpeg {
  readonly width: number;
  readonly height: number;
  /** Luma samples for each chroma sample. */
  readonly across: number;
  readonly down: number;
  readonly components: readonly Component[];
  readonly restartInterval: number;
  readonly scanOffset: number;
  readonly xmp: string | undefined;
}

const MARKER = { baseline: 0xc0, huffman: 0xc4, scan: 0xda, quantisers: 0xdb, restart: 0xdd, comment: 0xfe };
const APP = { first: 0xe0, exif: 0xe1, profile: 0xe2, adobe: 0xee, last: 0xef };

/** 4:4:4, 4:2:2 and 4:2:0. */
const LUMA_SAMPLINGS = [0x11, 0x21, 0x22];
/** libjpeg upsamples the narrowest images by another rule. */
const LEAST_WIDTH = 8;
const USUAL_HEADER_BYTES = 4096;
const ORIENTATION_TAG = 0x112;

function isUpright(tiff: Buffer): boolean {
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const little = tiff[0] === 0x49;
  const directory = view.getUint32(4, little);
  for (let index = 0; index < view.getUint16(directory, little); index++) {
    const entry = directory + 2 + 12 * index;
    if (view.getUint16(entry, little) === ORIENTATION_TAG) return view.getUint16(entry + 8, little) <= 1;
  }
  return true;
}

/** Whether an application segment leaves the decoded numbers as they are. */
function isHarmless(marker: number, body: Buffer): boolean {
  const label = body.toString('latin1', 0, 12);
  if (marker === APP.exif && label.startsWith('Exif\0')) return isUpright(body.subarray(6));
  if (marker === APP.profile && label === 'ICC_PROFILE\0') return body.includes('sRGB IEC61966-2.1');
  return marker !== APP.adobe || !label.startsWith('Adobe') || body[11] === 1;
}

/** A segment holds several tables, each after a byte that names it. */
function readTables(body: Buffer, tables: Map<number, Uint8Array>, lengthOf: (rest: Buffer) => number): boolean {
  for (let at = 0; at < body.length;) {
    const end = at + 1 + lengthOf(body.subarray(at + 1));
    if (end > body.length) return false;
    tables.set(body[at]!, body.subarray(at + 1, end));
    at = end;
  }
  return true;
}

const huffmanLength = (table: Buffer): number => table.subarray(0, 16).reduce((sum, count) => sum + count, 16);

function parse(cursor: Cursor): PlainJpeg | undefined {
  const quantisers = new Map<number, Uint8Array>();
  const huffman = new Map<number, Uint8Array>();
  let frame: Buffer | undefined;
  let restartInterval = 0;
  let xmp: string | undefined;
  while (cursor.byte() === 0xff) {
    const marker = cursor.byte();
    const length = cursor.take(2).readUInt16BE() - 2;
    if (length < 0) return undefined;
    const body = Buffer.from(cursor.take(length));
    if (marker === APP.exif && body.includes('http://ns.adobe.com/xap/1.0/\0')) xmp ??= body.toString();
    if (marker === MARKER.baseline) frame = body;
    else if (marker === MARKER.restart) restartInterval = body.readUInt16BE();
    else if (marker === MARKER.scan)
      return frame && describe(frame, body, quantisers, huffman, { restartInterval, scanOffset: cursor.offset, xmp });
    else if (marker === MARKER.huffman) {
      if (!readTables(body, huffman, huffmanLength)) return undefined;
    } else if (marker === MARKER.quantisers) {
      // Names from 16 up are tables of 16 bits.
      if (!readTables(body, quantisers, () => 64) || Math.max(...quantisers.keys()) > 3) return undefined;
    } else if (marker !== MARKER.comment && !(marker >= APP.first && marker <= APP.last && isHarmless(marker, body))) {
      return undefined;
    }
  }
  return undefined;
}

function describe(
  frame: Buffer,
  scan: Buffer,
  quantisers: ReadonlyMap<number, Uint8Array>,
  huffman: ReadonlyMap<number, Uint8Array>,
  rest: Pick<PlainJpeg, 'restartInterval' | 'scanOffset' | 'xmp'>,
): PlainJpeg | undefined {
  const [height, width, sampling] = [frame.readUInt16BE(1), frame.readUInt16BE(3), frame.readUInt8(7)];
  if (frame[0] !== 8 || frame[5] !== 3 || scan[0] !== 3 || !LUMA_SAMPLINGS.includes(sampling)) return undefined;
  const components = [0, 1, 2].flatMap((index) => {
    const [name, factors, table] = frame.subarray(6 + 3 * index);
    const [scanned, codes = 0] = scan.subarray(1 + 2 * index);
    const [divisors, dc, ac] = [quantisers.get(table ?? 0), huffman.get(codes >> 4), huffman.get(16 + (codes & 15))];
    const usual = name === index + 1 && scanned === name && (index === 0 || factors === 0x11);
    return usual && divisors && dc && ac && dc.length <= 272 && ac.length <= 272
      ? [{ quantisers: divisors, dc, ac }]
      : [];
  });
  if (components.length < 3 || width < LEAST_WIDTH) return undefined;
  return { width, height, across: sampling >> 4, down: sampling & 15, components, ...rest };
}

/** Nothing, for any other kind of JPEG and for a damaged one. */
export function readPlainHeader(source: ByteSource): PlainJpeg | undefined {
  try {
    const cursor = new Cursor(source, 0, USUAL_HEADER_BYTES);
    return cursor.take(2).readUInt16BE() === 0xffd8 ? parse(cursor) : undefined;
  } catch {
    return undefined;
  }
}
