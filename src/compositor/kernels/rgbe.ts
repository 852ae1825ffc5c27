/** Radiance's format: a word of three mantissas and their shared exponent, on each of four lanes. */
import { above, clamp, exponentOf, joinBytes, max, mul, splatInt, times, toInt, twoTo, where } from './simd';

/** What a mantissa of 1 is worth: 2^(exponent − 136), or 0 where that is too small for a normal float. */
export function unitOf(words: v128): v128 {
  return i32x4.shr_u(i8x16.sub_sat_u(words, splatInt(0x09ffffff)), 1);
}

function mantissa(value: v128, scale: v128): v128 {
  return toInt(clamp(mul(value, scale), 0, 255));
}

/** The exponent is chosen so that the largest mantissa stays under 256 after rounding. */
export function toRgbe(red: v128, green: v128, blue: v128): v128 {
  const largest = clamp(max(max(red, green), blue), 0, 1.6e38);
  const exponent = i32x4.add(exponentOf(times(largest, 256 / 255.5)), splatInt(1));
  const scale = twoTo(i32x4.sub(splatInt(8), exponent));
  const bytes = joinBytes(
    mantissa(red, scale),
    mantissa(green, scale),
    mantissa(blue, scale),
    i32x4.add(exponent, splatInt(128)),
  );
  return where(above(largest, 1e-32), bytes);
}
