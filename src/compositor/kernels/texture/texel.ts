/** One texel in memory ↔ one vector of premultiplied red, green, blue and alpha. */
import { Texel } from '../../codes';
import { toHalf, widenHalves } from '../half';
import { toRgbe, unitOf } from '../rgbe';
import { highHalves, mul, times, toFloat, toInt } from '../simd';

export function texelBytes(format: Texel): usize {
  if (format == Texel.Rgb8) return 3;
  if (format == Texel.Rgbe) return 4;
  if (format == Texel.RgbHalf) return 6;
  if (format == Texel.Rgba16 || format == Texel.RgbaHalf) return 8;
  return format == Texel.RgbFloat ? 12 : 16;
}

export function hasAlpha(format: Texel): bool {
  return format == Texel.Rgba16 || format == Texel.RgbaFloat || format == Texel.RgbaHalf;
}

export function widenBytes(at: usize): v128 {
  return toFloat(i32x4.extend_low_i16x8_u(v128.load8x8_u(at)));
}

export function widenWords(at: usize): v128 {
  return toFloat(v128.load16x4_u(at));
}

/** The unit of 16-bit weights. */
export const INTEGER_ONE = 16384;

/** Weighs six RGB texels. Neighbours are paired up as r0 r1 g0 g1 b0 b1, for one multiply-add with two weights. */
export function weighBytes(at: usize, w01: v128, w23: v128, w45: v128): v128 {
  const first = i8x16(0, -1, 3, -1, 1, -1, 4, -1, 2, -1, 5, -1, -1, -1, -1, -1);
  const second = i8x16(6, -1, 9, -1, 7, -1, 10, -1, 8, -1, 11, -1, -1, -1, -1, -1);
  const head = v128.load(at);
  const left = i32x4.dot_i16x8_s(i8x16.swizzle(head, first), w01);
  const middle = i32x4.dot_i16x8_s(i8x16.swizzle(head, second), w23);
  return i32x4.add(i32x4.add(left, middle), i32x4.dot_i16x8_s(i8x16.swizzle(v128.load(at, 12), first), w45));
}

export function readTexel(format: Texel, at: usize): v128 {
  if (format == Texel.Rgb8) return f32x4.replace_lane(times(widenBytes(at), 1.0 / 255), 3, 1);
  if (format == Texel.Rgba16) return times(widenWords(at), 1.0 / 65535);
  if (format == Texel.Rgbe) return f32x4.replace_lane(mul(widenBytes(at), unitOf(v128.load32_splat(at))), 3, 1);
  if (format == Texel.RgbHalf) return f32x4.replace_lane(widenHalves(at), 3, 1);
  if (format == Texel.RgbaHalf) return widenHalves(at);
  return format == Texel.RgbFloat ? f32x4.replace_lane(v128.load(at), 3, 1) : v128.load(at);
}

export function writeTexel(format: Texel, at: usize, color: v128): void {
  if (format == Texel.Rgb8) {
    const levels = toInt(times(color, 255));
    const words = i16x8.narrow_i32x4_s(levels, levels);
    const bytes = i8x16.narrow_i16x8_u(words, words);
    v128.store16_lane(at, bytes, 0);
    v128.store8_lane(at, bytes, 2, 2);
  } else if (format == Texel.Rgba16) {
    const levels = toInt(times(color, 65535));
    v128.store64_lane(at, i16x8.narrow_i32x4_u(levels, levels), 0);
  } else if (format == Texel.Rgbe) {
    v128.store32_lane(at, toRgbe(color, v128.shuffle<f32>(color, color, 1, 1, 1, 1), highHalves(color, color)), 0);
  } else if (format == Texel.RgbHalf || format == Texel.RgbaHalf) {
    const halves = i16x8.narrow_i32x4_u(toHalf(color), color);
    v128.store32_lane(at, halves, 0);
    v128.store16_lane(at, halves, 2, 4);
    if (format == Texel.RgbaHalf) {
      // An alpha too faint for a half becomes the faintest one, or the light that it carries would be lost.
      const alpha: i32 = i16x8.extract_lane_u(halves, 3);
      store<u16>(at, alpha | (<i32>(alpha == 0 && f32x4.extract_lane(color, 3) > 0)), 6);
    }
  } else if (format == Texel.RgbFloat) {
    v128.store64_lane(at, color, 0);
    v128.store32_lane(at, color, 2, 8);
  } else {
    v128.store(at, color);
  }
}
