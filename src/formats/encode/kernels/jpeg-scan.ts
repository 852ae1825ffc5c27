/** Writes a JPEG's scan, eight rows at a time, or counts the symbols that it would have. */
import { increment } from '../../deflate/kernels/zlib';
import { JPEG_SYMBOLS, JPEG_TABLES } from '../codes';
import { LIST, LIST_BYTES, listBlocks, PREDICTORS } from './jpeg-symbols';
import { transformStrip, UNITS_A_STRIP } from './jpeg-transform';

/**
 * JPEG stores the highest bit first, and WebAssembly cannot swap a word's bytes in one step. So the bytes of a strip
 * are written backwards from here, and are turned round as they are copied out.
 */
const BACKWARDS: usize = LIST + 2 * LIST_BYTES;

/** The symbol that is never written has a code of no bits. */
const NOTHING: u32 = 4 * (JPEG_SYMBOLS - 1);

/** The writer: where the next byte goes, and the bits that do not yet fill one, at the bottom of `pending`. */
let output: usize = 0;
let pending: u64 = 0;
let pendingBits: u32 = 0;

export function beginScan(to: usize): void {
  output = to;
  pending = pendingBits = 0;
  v128.store(PREDICTORS, i32x4.splat(0));
}

/** Fills the last unit of each row by repeating the last pixel. */
function padRows(pixels: usize, stride: usize, width: usize): void {
  for (let row = pixels; row < pixels + 8 * stride; row += stride) {
    for (let at = width * 3; at < stride; at++) store<u8>(row + at, load<u8>(row + at - 3));
  }
}

/** Returns where the bytes end. A table's entry is (code << size) << 6 | the length of both. */
function writeList(end: usize): usize {
  store<u32>(end, NOTHING);
  let at = LIST;
  let to = BACKWARDS;
  let bits = pending;
  let count = pendingBits;
  do {
    const first = load<u32>(load<u16>(at), JPEG_TABLES);
    const second = load<u32>(load<u16>(at, 4), JPEG_TABLES);
    // A shift ignores the high bits of its count, so an entry serves as its own length.
    const both = ((<u64>((first >> 6) | load<u16>(at, 2))) << second) | ((second >> 6) | load<u16>(at, 6));
    const length = (first + second) & 63;
    bits = (bits << length) | both;
    count += length;
    store<u64>(to - 8, bits << (64 - count));
    to -= count >> 3;
    count &= 7;
  } while ((at += 8) < end);
  pending = bits;
  pendingBits = count;
  return to;
}

/** A byte of 255 would start a marker, so a zero is put after it. */
function copyOut(end: usize): void {
  let to = output;
  for (let at = BACKWARDS; at > end;) {
    const bytes = i8x16.swizzle(v128.load(at - 16), i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0));
    v128.store(to, bytes);
    const markers = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1)));
    const count = min<usize>(markers == 0 ? 16 : ctz(markers) + 1, at - end);
    at -= count;
    to += count;
    if (markers != 0 && load<u8>(to - 1) == 255) store<u8>(to++, 0);
  }
  output = to;
}

function countList(end: usize): void {
  for (let at = LIST; at < end; at += 4) increment(JPEG_TABLES + load<u16>(at));
}

function scanRow(pixels: usize, width: usize, isCounting: bool): void {
  const units = (width + 7) / 8;
  padRows(pixels, 24 * units, width);
  for (let unit: usize = 0; unit < units; unit += UNITS_A_STRIP) {
    const count = min(UNITS_A_STRIP, units - unit);
    transformStrip(pixels + 24 * unit, 24 * units, count);
    const end = listBlocks(count);
    if (isCounting) countList(end);
    else copyOut(writeList(end));
  }
}

/** Writes eight rows of RGB, each of which has room for a multiple of eight pixels. */
export function writeRow(pixels: usize, width: usize): void {
  scanRow(pixels, width, false);
}

/** Adds the symbols of such rows to the Huffman tables, which hold counts for now. */
export function countRow(pixels: usize, width: usize): void {
  scanRow(pixels, width, true);
}

/** Fills the last byte with ones, and returns where the scan ends. */
export function endScan(): usize {
  store<u8>(BACKWARDS - 1, (((<u32>pending) << 8) | 255) >> pendingBits);
  copyOut(BACKWARDS - <usize>(pendingBits > 0));
  return output;
}
