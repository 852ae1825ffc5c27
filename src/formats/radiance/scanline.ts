/** Radiance scanlines of four bytes a pixel: three mantissas and a shared exponent. They are flat, or coded in runs. */
import { Cursor, damaged, truncated } from '../bytes.js';
import type { ByteSource } from '../image.js';
import { FILE, FILE_BYTES, OVERRUN, PIXELS, TRUNCATED } from './codes.js';
import { canBeCoded, maxScanlineBytes } from './runs.js';
import { newKernels } from './kernel-binary.js';

const kernels = newKernels();
kernels.memory.grow((FILE + FILE_BYTES) >> 16);
const memory = Buffer.from(kernels.memory.buffer);

const overrun = () => damaged('a run does not fit its scanline');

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

/** The fewest bytes that a scanline of the next one's kind can take. A run is two bytes for up to 127. */
export function leastBytes(cursor: Cursor, length: number): number {
  if (isCoded(cursor, length)) return 4 + 4 * 2 * Math.ceil(length / 127);
  return length < 256 ? 4 : 8;
}

/** Hands each scanline from `start` to `take`, which must not keep its pixels. */
export function readScanlines(
  source: ByteSource,
  start: number,
  { count, length }: { count: number; length: number },
  take: (pixels: Int32Array, line: number) => void,
): void {
  const cursor = new Cursor(source, start).through(memory.subarray(FILE, FILE + FILE_BYTES));
  const pixels = new Int32Array(memory.buffer, PIXELS, length).fill(0);
  for (let line = 0; line < count; line++) {
    cursor.prefetch(maxScanlineBytes(length));
    if (isCoded(cursor, length)) readCoded(cursor, length);
    else readFlat(cursor, pixels);
    take(pixels, line);
  }
}

function readCoded(cursor: Cursor, length: number): void {
  const end = kernels.readPlanes(cursor.at + 4, cursor.end, length);
  if (end === TRUNCATED) throw truncated();
  if (end === OVERRUN) throw overrun();
  cursor.at = end;
  kernels.planesToPixels(length);
}

/** Whole pixels. In the oldest files (1, 1, 1, n) repeats the last one, and consecutive counts are digits in base 256. */
function readFlat(cursor: Cursor, pixels: Int32Array): void {
  const { bytes, end } = cursor;
  let at = cursor.at;
  for (let x = 0, digit = 1; x < pixels.length; at += 4) {
    if (at + 4 > end) throw truncated();
    const word = bytes.readInt32LE(at);
    if ((word & 0xffffff) === 0x010101) {
      const count = (word >>> 24) * digit;
      if (digit > 256 || x + count > pixels.length) throw overrun();
      // At the start, the last one is the end of the scanline before.
      pixels.fill(pixels.at(x - 1)!, x, x + count);
      x += count;
      digit *= 256;
    } else {
      pixels[x++] = word;
      digit = 1;
    }
  }
  cursor.at = at;
}
