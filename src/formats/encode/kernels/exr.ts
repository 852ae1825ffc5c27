/**
 * OpenEXR's ZIP. A block holds a line of each channel for each of its rows. Its even bytes and its odd bytes make two
 * planes, and each byte is deflated as its difference from the one before, plus 128.
 */
import { adler32 } from '../../deflate/kernels/zlib';
import { deflateMatches } from './deflate-search';
import { transposeWords } from './transpose';

/**
 * Writes four lines into each plane from a row of RGBA, which it overwrites. A file lists its channels in alphabetical
 * order, which is backwards.
 */
export function splitRow(row: usize, bytes: usize, isHalf: bool, evens: usize, odds: usize): void {
  // A vector becomes a word of each of the eight lines: two bytes of a float, or one byte each of two halves.
  const order = isHalf
    ? i8x16(6, 14, 4, 12, 2, 10, 0, 8, 7, 15, 5, 13, 3, 11, 1, 9)
    : i8x16(12, 14, 8, 10, 4, 6, 0, 2, 13, 15, 9, 11, 5, 7, 1, 3);
  let at = row;
  do {
    v128.store(at, i8x16.swizzle(v128.load(at), order));
    v128.store(at, i8x16.swizzle(v128.load(at, 16), order), 16);
  } while ((at += 32) < row + bytes);

  // It works backwards, since the end of each line runs over into the start of the next.
  const lineBytes = bytes / 8;
  let x = (lineBytes + 15) & ~15;
  do {
    x -= 16;
    transposeWords(row + 8 * x, evens + x, odds + x, lineBytes);
  } while (x > 0);
}

function takeDifferences(at: usize, end: usize, before: u8): void {
  let earlier = i8x16.splat(before);
  do {
    const bytes = v128.load(at);
    const shifted = i8x16.shuffle(earlier, bytes, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
    v128.store(at, v128.xor(i8x16.sub(bytes, shifted), i8x16.splat(-128)));
    earlier = bytes;
  } while ((at += 16) < end);
}

/** Adds a plane to the stream, and returns the Adler-32 of its differences. It follows a byte of the value `before`. */
export function deflatePlane(at: usize, bytes: usize, before: u8, rowBytes: usize, shortestMatch: usize): u32 {
  takeDifferences(at, at + bytes, before);
  deflateMatches(at, at + bytes, 2, rowBytes, shortestMatch);
  return adler32(at, bytes);
}
