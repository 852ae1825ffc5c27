/** Texels that are stored one by one. A texel of three floats is written as four, and the next overwrites the last. */
import { ROWS, SHUFFLE, STORED } from '../layout';

/** Each lane holds a half's 16 bits. */
export function halvesToFloats(halves: v128): v128 {
  const magnitudes = v128.and(halves, i32x4.splat(0x7fff));
  const rebias = i32x4.splat((127 - 15) << 23);
  const normal = i32x4.add(i32x4.shl(magnitudes, 13), rebias);
  // Rebiasing twice takes the greatest exponent, that of infinity and NaN, to a float's greatest.
  const large = i32x4.add(normal, v128.and(rebias, i32x4.gt_s(magnitudes, i32x4.splat(0x7bff))));
  const subnormal = f32x4.mul(f32x4.convert_i32x4_s(magnitudes), f32x4.splat(1 / <f32>0x1000000));
  const unsigned = v128.bitselect(large, subnormal, i32x4.gt_s(magnitudes, i32x4.splat(0x3ff)));
  return v128.or(unsigned, i32x4.shl(v128.xor(halves, magnitudes), 16));
}

/** Here `count` is of samples. */
export function decodeHalves(count: i32): void {
  for (let i = 0; i < count; i += 4) v128.store(4 * i, halvesToFloats(v128.load16x4_u(2 * i, STORED)), ROWS);
}

/** Floats of 11, 11 and 10 bits. They are halves without the sign and the last bits. */
export function decodePackedFloats(count: i32): void {
  for (let i = 0; i < count; i++) {
    const word = load<i32>(4 * i, STORED);
    const halves = v128.and(i32x4(word << 4, word >> 7, word >> 17, 0), i32x4(0x7ff0, 0x7ff0, 0x7fe0, 0));
    v128.store(12 * i, halvesToFloats(halves), ROWS);
  }
}

/** Three fractions of 9 bits, then one exponent of 5 that is biased by 15. */
export function decodeSharedExponents(count: i32): void {
  for (let i = 0; i < count; i++) {
    const word = load<i32>(4 * i, STORED);
    const fractions = v128.and(i32x4(word, word >> 9, word >> 18, 0), i32x4.splat(511));
    const unit = i32x4.splat(((word >>> 27) - 15 - 9 + 127) << 23);
    v128.store(12 * i, f32x4.mul(f32x4.convert_i32x4_s(fractions), unit), ROWS);
  }
}

/** Rearranges `count` groups of bytes as `SHUFFLE` says. A group has up to 16 bytes, before and after. */
export function shuffle(count: i32, bytesBefore: i32, bytesAfter: i32): void {
  const sources = v128.load(SHUFFLE);
  const constants = v128.load(SHUFFLE + 16);
  for (let i = 0; i < count; i++) {
    v128.store(i * bytesAfter, v128.or(i8x16.swizzle(v128.load(i * bytesBefore, STORED), sources), constants), ROWS);
  }
}
