/**
 * Radiance scanlines of four bytes a pixel: three mantissas and a shared exponent.
 * In a coded scanline the four are separate planes, each a series of runs and literals.
 */
import { damaged, truncated, type Cursor } from '../bytes.js';

/** A count above this is a run of the difference. Any other is a literal. */
const RUN = 128;
const MAX_RUN = 127;
const MAX_LITERAL = 128;
/** A shorter run saves nothing once it has split a literal in two. */
const MIN_RUN = 4;

export const canBeCoded = (length: number) => length >= 8 && length <= 0x7fff;

export const maxCodedBytes = (length: number) => 4 + 4 * (length + Math.ceil(length / MAX_LITERAL));

/** A coded scanline opens with 2, 2 and its length, which no normalised pixel does. */
function isCoded(cursor: Cursor, length: number): boolean {
  cursor.prefetch(4);
  const { bytes, at, end } = cursor;
  if (!canBeCoded(length) || at + 4 > end) return false;
  if (bytes[at] !== 2 || bytes[at + 1] !== 2 || bytes[at + 2]! >= 128) return false;
  const stated = bytes.readUInt16BE(at + 2);
  if (stated !== length) throw damaged(`a scanline has ${stated} pixels, and the header says ${length}`);
  return true;
}

/** The fewest bytes that a scanline of the next one's kind can take. */
export function leastBytes(cursor: Cursor, length: number): number {
  if (isCoded(cursor, length)) return 4 + 4 * 2 * Math.ceil(length / MAX_RUN);
  return length < 256 ? 4 : 8;
}

/** Reads one scanline into four planes, which must still hold the scanline before it. */
export function readScanline(cursor: Cursor, planes: Uint8Array): void {
  const length = planes.length / 4;
  // The most wasteful coding spends two bytes on each.
  cursor.prefetch(4 + 2 * planes.length);
  if (isCoded(cursor, length)) readCoded(cursor, planes, length);
  else readFlat(cursor, planes, length);
}

function readCoded(cursor: Cursor, planes: Uint8Array, length: number): void {
  const { bytes, end } = cursor;
  const words = new DataView(bytes.buffer, bytes.byteOffset);
  const planeWords = new DataView(planes.buffer, planes.byteOffset);
  let at = cursor.at + 4;
  let to = 0;
  for (let planeEnd = length; planeEnd <= planes.length; planeEnd += length) {
    while (to < planeEnd) {
      if (at + 2 > end) throw truncated();
      const count = bytes[at++]!;
      const stop = to + (count > RUN ? count - RUN : count);
      if (count === 0 || stop > planeEnd) throw damaged('a run does not fit its scanline');
      if (count > RUN) {
        const value = bytes[at++]!;
        while (to < stop) planes[to++] = value;
      } else {
        if (at + count > end) throw truncated();
        for (; to + 4 <= stop; to += 4, at += 4) planeWords.setInt32(to, words.getInt32(at, true), true);
        while (to < stop) planes[to++] = bytes[at++]!;
      }
    }
  }
  cursor.at = at;
}

/** Whole pixels. In the oldest files (1, 1, 1, n) repeats the last one, and consecutive counts are digits in base 256. */
function readFlat(cursor: Cursor, planes: Uint8Array, length: number): void {
  const { bytes, end } = cursor;
  let at = cursor.at;
  for (let x = 0, digit = 1; x < length; at += 4) {
    if (at + 4 > end) throw truncated();
    if (bytes[at] === 1 && bytes[at + 1] === 1 && bytes[at + 2] === 1) {
      const count = bytes[at + 3]! * digit;
      if (digit > 256 || x + count > length) throw damaged('a run does not fit its scanline');
      const last = (x === 0 ? length : x) - 1;
      for (let plane = 0; plane < planes.length; plane += length) {
        planes.fill(planes[plane + last]!, plane + x, plane + x + count);
      }
      x += count;
      digit *= 256;
    } else {
      for (let channel = 0; channel < 4; channel++) planes[channel * length + x] = bytes[at + channel]!;
      x++;
      digit = 1;
    }
  }
  cursor.at = at;
}

/** Codes a row of interleaved pixels into `out` at `to`, and returns where it ends. */
export function writeScanline(row: Uint8Array, out: Uint8Array, to: number): number {
  const length = row.length >> 2;
  out[to++] = 2;
  out[to++] = 2;
  out[to++] = length >> 8;
  out[to++] = length;
  for (let channel = 0; channel < 4; channel++) to = writePlane(row, channel, out, to);
  return to;
}

function writePlane(row: Uint8Array, channel: number, out: Uint8Array, to: number): number {
  const end = row.length;
  /** Where the count of the open literal is. It stays open while that is below the maximum. */
  let literalAt = 0;
  let literalCount = MAX_LITERAL;
  for (let from = channel; from < end;) {
    const value = row[from]!;
    // One test of the three bytes ahead is far easier to predict than a loop that counts them.
    const last = from + 4 * (MIN_RUN - 1);
    if (last < end && ((row[from + 4]! ^ value) | (row[from + 8]! ^ value) | (row[last]! ^ value)) === 0) {
      let run = MIN_RUN;
      for (from = last + 4; run < MAX_RUN && from < end && row[from] === value; from += 4) run++;
      out[to++] = RUN + run;
      literalCount = MAX_LITERAL;
    } else {
      if (literalCount === MAX_LITERAL) {
        literalAt = to++;
        literalCount = 0;
      }
      out[literalAt] = ++literalCount;
      from += 4;
    }
    out[to++] = value;
  }
  return to;
}
