/** Reads the markers of a JPEG up to its scan, if it is of the plain kind that cameras and stitchers write. */
import { readProfile } from '../color/icc.js';
import { labelled, orientationOf, profileOf, START_OF_SCAN, type Segment } from './segments.js';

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
}

const MARKER = { baseline: 0xc0, huffman: 0xc4, quantisers: 0xdb, restart: 0xdd, comment: 0xfe };
const APP = { first: 0xe0, last: 0xef };

/** 4:4:4, 4:2:2 and 4:2:0. */
const LUMA_SAMPLINGS = [0x11, 0x21, 0x22];
/** libjpeg upsamples the narrowest images by another rule. */
const LEAST_WIDTH = 8;

/** Whether the application segments leave the decoded numbers as they are. */
function needsNoConversion(segments: readonly Segment[]): boolean {
  const profile = profileOf(segments);
  // The last byte of Adobe's segment is 1 for Y Cb Cr.
  const isYCbCr = labelled(segments, 'adobe').every(({ body }) => body[6] === 1);
  return isYCbCr && orientationOf(segments) === 1 && (!profile || readProfile(profile)?.isSrgb === true);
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

function parse(segments: readonly Segment[]): PlainJpeg | undefined {
  const quantisers = new Map<number, Uint8Array>();
  const huffman = new Map<number, Uint8Array>();
  let frame: Buffer | undefined;
  let restartInterval = 0;
  for (const { marker, body, end } of segments) {
    if (marker === MARKER.baseline) frame = body;
    else if (marker === MARKER.restart) restartInterval = body.readUInt16BE();
    else if (marker === START_OF_SCAN)
      return frame && describe(frame, body, quantisers, huffman, { restartInterval, scanOffset: end });
    else if (marker === MARKER.huffman) {
      if (!readTables(body, huffman, huffmanLength)) return undefined;
    } else if (marker === MARKER.quantisers) {
      // Names from 16 up are tables of 16 bits.
      if (!readTables(body, quantisers, () => 64) || Math.max(...quantisers.keys()) > 3) return undefined;
    } else if (marker !== MARKER.comment && !(marker >= APP.first && marker <= APP.last)) {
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
  rest: Pick<PlainJpeg, 'restartInterval' | 'scanOffset'>,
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
export function readPlainHeader(segments: readonly Segment[]): PlainJpeg | undefined {
  try {
    return needsNoConversion(segments) ? parse(segments) : undefined;
  } catch {
    return undefined;
  }
}
