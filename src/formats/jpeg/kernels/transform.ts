/**
 * The inverse DCT, as two passes of a matrix product. Its 13-bit constants and its rounding are those of libjpeg's
 * accurate integer method, so the samples are the same. Outputs n and 7 − n are the sum and the difference of an even
 * and an odd part.
 */
import { HALF_DONE } from './layout';

/** Each takes two pairs of 16-bit inputs: 0 2 and 4 6, or 1 3 and 5 7. */
function evenPart(first: usize, second: usize, rounding: i32): v128 {
  const low = i32x4.dot_i16x8_s(v128.load32_splat(first), i16x8(8192, 10703, 8192, 4433, 8192, -4433, 8192, -10703));
  const high = i32x4.dot_i16x8_s(
    v128.load32_splat(second),
    i16x8(8192, 4433, -8192, -10704, -8192, 10704, 8192, -4433),
  );
  return i32x4.add(i32x4.add(low, high), i32x4.splat(rounding));
}

function oddPart(first: usize, second: usize): v128 {
  const low = i32x4.dot_i16x8_s(v128.load32_splat(first), i16x8(11363, 9633, 9633, -2259, 6437, -11362, 2260, -6436));
  const high = i32x4.dot_i16x8_s(v128.load32_splat(second), i16x8(6437, 2260, -11362, -6436, 2261, 9633, 9633, -11363));
  return i32x4.add(low, high);
}

/** Outputs 0 1 2 3 7 6 5 4. */
function combine(even: v128, odd: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(i32x4.add(even, odd), shift), i32x4.shr_s(i32x4.sub(even, odd), shift));
}

function transformColumn(at: usize): v128 {
  const result = combine(evenPart(at, at + 4, 1 << 10), oddPart(at + 8, at + 12), 11);
  v128.store(at, i32x4.splat(0));
  return result;
}

/** Writes 8 × 8 samples, and leaves the block clear. */
export function transform(block: usize, to: usize, stride: usize): void {
  // Columns are paired as the rows will read them: 0 2, 4 6, 1 3, 5 7.
  let pair: usize = 0;
  do {
    const column = (pair & 1) * 4 + (pair >> 1);
    const a = transformColumn(block + column * 16);
    const b = transformColumn(block + column * 16 + 32);
    v128.store(HALF_DONE + pair * 32, v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(HALF_DONE + pair * 32, v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  } while (++pair < 4);

  let slot: usize = 0;
  do {
    const at = HALF_DONE + slot * 4;
    const words = combine(evenPart(at, at + 32, (128 << 18) + (1 << 17)), oddPart(at + 64, at + 96), 18);
    const bytes = i8x16.swizzle(
      i8x16.narrow_i16x8_u(words, words),
      i8x16(0, 1, 2, 3, 7, 6, 5, 4, 0, 0, 0, 0, 0, 0, 0, 0),
    );
    v128.store64_lane(to + (slot < 4 ? slot : 11 - slot) * stride, bytes, 0);
  } while (++slot < 8);
}

/** The same for a block that has only its DC term, as much of a sky does. */
export function transformFlat(block: usize, to: usize, stride: usize): void {
  const level = i8x16.splat(<i8>max(0, min(255, ((<i32>load<i16>(block) + 4) >> 3) + 128)));
  store<i16>(block, 0);
  for (let row: usize = 0; row < 8; row++) v128.store64_lane(to + row * stride, level, 0);
}
