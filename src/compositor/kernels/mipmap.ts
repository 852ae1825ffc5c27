/** Reduces one mip level of an 8-bit sRGB texture to the next, as the mean light over each new texel's area. */
import { linearToSrgb, srgbToLinear } from './math';
import { ditherAt } from './pack';
import { Address } from './planes';
import { float, inverseOrZero, mad, mul, plus, splat, times, toInt } from './simd';
import { widenBytes } from './texture/texel';

function alphaOf(color: v128): v128 {
  return v128.shuffle<f32>(color, color, 3, 3, 3, 3);
}

function withAlpha(color: v128, alpha: v128): v128 {
  return v128.shuffle<f32>(color, alpha, 0, 1, 2, 7);
}

/** Four bytes of straight sRGB colour, as premultiplied light. */
function decode(at: usize): v128 {
  const color = times(widenBytes(at), 1.0 / 255);
  return withAlpha(mul(srgbToLinear(color), alphaOf(color)), color);
}

function encode(at: usize, light: v128, noise: f32): void {
  const color = withAlpha(linearToSrgb(mul(light, inverseOrZero(alphaOf(light)))), light);
  const levels = toInt(plus(times(color, 255), noise));
  const words = i16x8.narrow_i32x4_s(levels, levels);
  v128.store32_lane(at, i8x16.narrow_i16x8_u(words, words), 0);
}

/** The share of new texel `index` of `count` that old texel `old` of `oldCount` makes up. */
function shareOf(old: i32, oldCount: i32, index: i32, count: i32): f32 {
  return float(min((old + 1) * count, (index + 1) * oldCount) - max(old * count, index * oldCount)) / float(oldCount);
}

/**
 * Writes row `y` of the level after one of `oldWidth` × `oldHeight`, both as four bytes a texel to `bytes`, and as
 * floats of light to `light`, so that rounding does not add up from level to level. The old level is read from
 * `oldBytes` if it is the first, and otherwise from `light` itself,
 * where a texel is never written before it has been read for the last time.
 */
export function reduceRow(
  oldBytes: Address,
  isFirst: bool,
  oldWidth: i32,
  oldHeight: i32,
  y: i32,
  light: Address,
  bytes: Address,
  dither: bool,
): void {
  const width = max(1, oldWidth >> 1);
  const height = max(1, oldHeight >> 1);
  for (let x = 0; x < width; x++) {
    let sum = splat(0);
    for (let row = (y * oldHeight) / height; row * height < (y + 1) * oldHeight; row++) {
      const rowShare = shareOf(row, oldHeight, y, height);
      for (let column = (x * oldWidth) / width; column * width < (x + 1) * oldWidth; column++) {
        const old = <usize>row * oldWidth + column;
        const color = isFirst ? decode(oldBytes + old * 4) : v128.load(light + old * 16);
        sum = mad(color, splat(rowShare * shareOf(column, oldWidth, x, width)), sum);
      }
    }
    const index = <usize>y * width + x;
    v128.store(light + index * 16, sum);
    encode(bytes + index * 4, sum, dither ? f32x4.extract_lane(ditherAt(x, y, width), 0) : 0);
  }
}
