/** Reads the markers of a JPEG up to a scan, if it is of the plain kind that cameras, stitchers and web sites write. */
import { readProfile } from '../color/icc.js';
import { labelled, orientationOf, profileOf, START_OF_SCAN, type Segment } from './segments.js';

/** What a scan's header says, with the settings that last from one scan to the next. */
export interface Scan {
  /** Huffman tables as the file has them: 16 counts, then the symbols. One that the scan does not use is empty. */
  readonly components: readonly { readonly index: number; readonly dc: Uint8Array; readonly ac: Uint8Array }[];
  /** Its band of the zigzag. */
  readonly first: number;
  readonly last: number;
  /** The lowest bit of each coefficient that earlier scans gave, or 0 if there were none, and that this one gives. */
  readonly earlierShift: number;
  readonly shift: number;
  readonly restartInterval: number;
  readonly huffman: ReadonlyMap<number, Uint8Array>;
  readonly offset: number;
}

/** Huffman coded, 8 bits, Y Cb Cr, upright and in sRGB. */
export interface PlainJpeg {
  readonly width: number;
  readonly height: number;
  /** Luma samples for each chroma sample. */
  readonly across: number;
  readonly down: number;
  readonly isProgressive: boolean;
  /** For each component 64 divisors, in zigzag order. */
  readonly quantisers: readonly Uint8Array[];
  readonly firstScan: Scan;
}

const MARKER = { baseline: 0xc0, progressive: 0xc2, huffman: 0xc4, quantisers: 0xdb, restart: 0xdd, comment: 0xfe };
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

const NO_TABLE = new Uint8Array();
const LONGEST_TABLE = 16 + 256;

function describeScan({ body, end }: Segment, lasting: Pick<Scan, 'huffman' | 'restartInterval'>): Scan | undefined {
  const count = body[0] ?? 0;
  if (count < 1 || body.length !== 2 * count + 4) return undefined;
  const [first = 0, last = 0, shifts = 0] = body.subarray(-3);
  const components = [];
  for (let at = 1, before = -1; at < 2 * count; at += 2) {
    const [index, codes] = [body[at]! - 1, body[at + 1]!];
    const dc = first === 0 && shifts >> 4 === 0 ? lasting.huffman.get(codes >> 4) : NO_TABLE;
    const ac = last > 0 ? lasting.huffman.get(16 + (codes & 15)) : NO_TABLE;
    if (index <= before || index > 2 || !dc || !ac || Math.max(dc.length, ac.length) > LONGEST_TABLE) return undefined;
    components.push({ index, dc, ac });
    before = index;
  }
  return { components, first, last, earlierShift: shifts >> 4, shift: shifts & 15, offset: end, ...lasting };
}

/** The scan that ends `segments`. Nothing, if they hold more than its tables, comments and application segments. */
export function readScan(segments: readonly Segment[], earlier?: Scan): Scan | undefined {
  const huffman = new Map(earlier?.huffman);
  let restartInterval = earlier?.restartInterval ?? 0;
  for (const segment of segments) {
    const { marker, body } = segment;
    if (marker === START_OF_SCAN) return describeScan(segment, { huffman, restartInterval });
    if (marker === MARKER.restart && body.length === 2) restartInterval = body.readUInt16BE();
    else if (marker === MARKER.huffman) {
      if (!readTables(body, huffman, huffmanLength)) return undefined;
    } else if (marker !== MARKER.comment && !(marker >= APP.first && marker <= APP.last)) return undefined;
  }
  return undefined;
}

function parse(segments: readonly Segment[]): PlainJpeg | undefined {
  const frame = segments.find(({ marker }) => marker === MARKER.baseline || marker === MARKER.progressive);
  const firstScan = readScan(segments.filter((segment) => segment !== frame && segment.marker !== MARKER.quantisers));
  if (!frame || !firstScan) return undefined;
  const tables = new Map<number, Uint8Array>();
  for (const { body } of segments.filter(({ marker }) => marker === MARKER.quantisers)) {
    // Names from 16 up are tables of 16 bits.
    if (!readTables(body, tables, () => 64) || Math.max(...tables.keys()) > 3) return undefined;
  }

  const { body, marker } = frame;
  const [height, width, sampling] = [body.readUInt16BE(1), body.readUInt16BE(3), body.readUInt8(7)];
  if (body[0] !== 8 || body[5] !== 3 || !LUMA_SAMPLINGS.includes(sampling) || width < LEAST_WIDTH) return undefined;
  const quantisers = [0, 1, 2].flatMap((index) => {
    const [name, factors, table = 0] = body.subarray(6 + 3 * index);
    return (name === index + 1 && (index === 0 || factors === 0x11) ? tables.get(table) : undefined) ?? [];
  });
  if (quantisers.length < 3) return undefined;
  const isProgressive = marker === MARKER.progressive;
  return { width, height, across: sampling >> 4, down: sampling & 15, isProgressive, quantisers, firstScan };
}

/** Nothing, for any other kind of JPEG and for a damaged one. */
export function readPlainHeader(segments: readonly Segment[]): PlainJpeg | undefined {
  try {
    return needsNoConversion(segments) ? parse(segments) : undefined;
  } catch {
    return undefined;
  }
}
