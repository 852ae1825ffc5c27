/**
 * B44 packs a square of 4 × 4 halves into 14 bytes: the first value, a shift, and 15 differences of 6 bits. B44A packs a
 * flat square into 3. The values are stored so that their order as integers is their order as numbers.
 */
import { roundToHalf } from './lines';

/** No real shift is this large, so it marks a flat square. */
const FLAT_SHIFT: u32 = 13;

function shiftOf(square: usize): u32 {
  return load<u8>(square, 2) >> 2;
}

function bytesOf(square: usize): usize {
  return shiftOf(square) >= FLAT_SHIFT ? 3 : 14;
}

/** Returns where `count` squares end, or 0 if that is beyond `end`. */
export function skipB44(from: usize, end: usize, count: u32): usize {
  for (; count > 0 && from < end; count--) from += bytesOf(from);
  return count == 0 && from <= end ? from : 0;
}

/** Each lane has the 16 bits around its field, and `alignment` moves the field to the top. */
function differencesOf(lanes: v128, alignment: v128, shift: u32): v128 {
  return i16x8.shl(i16x8.sub(i16x8.shr_u(i16x8.mul(lanes, alignment), 10), i16x8.splat(32)), shift);
}

/** Sums along each of two rows, and adds the start of the first row to the second. */
function sumRows(rows: v128): v128 {
  rows = i16x8.add(rows, i64x2.shl(rows, 16));
  rows = i16x8.add(rows, i64x2.shl(rows, 32));
  return i16x8.add(rows, i16x8.shuffle(i16x8.splat(0), rows, 0, 0, 0, 0, 8, 8, 8, 8));
}

function storeRows(to: usize, rowBytes: usize, ordered: v128): void {
  const halves = v128.xor(ordered, v128.or(v128.not(i16x8.shr_s(ordered, 15)), i16x8.splat(i16.MIN_VALUE)));
  v128.store64_lane(to, halves, 0);
  v128.store64_lane(to + rowBytes, halves, 1);
}

/** Unpacks squares that `skipB44` has measured, into rows of `4 * across` halves. */
export function unpackB44(from: usize, across: u32, down: u32, to: usize): void {
  const rowBytes: usize = 8 * across;
  for (; down > 0; down--, to += 3 * rowBytes) {
    for (const end = to + rowBytes; to < end; to += 8, from += bytesOf(from)) {
      const first = <i16>bswap<u16>(load<u16>(from));
      const shift = shiftOf(from);
      let upper = i16x8.splat(first);
      let lower = upper;
      if (shift < FLAT_SHIFT) {
        // Each three bytes hold the four fields of a column.
        const bytes = v128.load(from);
        upper = i8x16.swizzle(bytes, i8x16(3, 2, 6, 5, 9, 8, 12, 11, 3, 2, 6, 5, 9, 8, 12, 11));
        lower = i8x16.swizzle(bytes, i8x16(4, 3, 7, 6, 10, 9, 13, 12, 4, 3, 7, 6, 10, 9, 13, 12));
        upper = sumRows(i16x8.replace_lane(differencesOf(upper, i16x8(1, 1, 1, 1, 64, 64, 64, 64), shift), 0, first));
        lower = sumRows(differencesOf(lower, i16x8(16, 16, 16, 16, 1024, 1024, 1024, 1024), shift));
        lower = i16x8.add(lower, i16x8.shuffle(upper, upper, 4, 4, 4, 4, 4, 4, 4, 4));
      }
      storeRows(to, rowBytes, upper);
      storeRows(to + 2 * rowBytes, rowBytes, lower);
    }
  }
}

/** A perceptually linear channel is stored as exp(x / 8). This undoes that, for floats in place. */
export function b44ToLinear(at: usize, count: usize): void {
  for (const end = at + 4 * count; at < end; at += 4) {
    const stored = load<f32>(at);
    store<f32>(at, stored > 0 && stored < Infinity ? roundToHalf(8 * Mathf.log(stored)) : stored == 0 ? -Infinity : 0);
  }
}
