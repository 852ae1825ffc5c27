/** Quantises a block of colour planes into the bytes of a file. */
import { Sample } from '../codes';
import { ALPHA, blockHeight, blockWidth, blockX, blockY, BLUE, GREEN, pop, push, RED } from './block';
import {
  above,
  add,
  all,
  allInt,
  below,
  counting,
  exponentOf,
  highHalves,
  least,
  lowHalves,
  magnitude,
  most,
  mul,
} from './simd';
import { pick, plus, saturate, times, toFloat, toInt, twoTo, where, within, zipHigh, zipLow } from './simd';

/**
 * Just under ±½, from the R2 low-discrepancy sequence: its noise is all fine grain, its mean is 0, and it leaves alone
 * a value that is already a whole level. Columns repeat with `period`, so both ends of a welded map stay equal.
 */
function ditherAt(x: i32, y: i32, period: i32): v128 {
  const columns = counting(x);
  const wrapped = i32x4.sub(columns, where(i32x4.ge_s(columns, allInt(period)), allInt(period)));
  const turn = i32x4.add(i32x4.mul(wrapped, allInt(0xc13fa9a9)), allInt(y * 0x91e10da5));
  return times(toFloat(turn), 0.49 / 2147483648.0);
}

function toLevels(value: v128, levels: f32, dither: v128): v128 {
  return toInt(add(times(saturate(value), levels), dither));
}

/** Rounds to the nearest half float, and stops at the largest instead of reaching infinity. */
function toHalf(value: v128): v128 {
  const size = least(magnitude(value), all(65504));
  const odd = v128.and(i32x4.shr_u(size, 13), allInt(1));
  const normal = i32x4.shr_u(i32x4.add(i32x4.add(size, allInt(((15 - 127) << 23) + 0xfff)), odd), 13);
  // Adding ½ shifts a small value down to where the float's last bit is the half's.
  const subnormal = i32x4.sub(plus(size, 0.5), all(0.5));
  const sign = v128.and(i32x4.shr_u(value, 16), allInt(0x8000));
  return v128.or(pick(below(size, 1.0 / 16384), subnormal, normal), sign);
}

function joinBytes(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.or(v128.or(a, i32x4.shl(b, 8)), v128.or(i32x4.shl(c, 16), i32x4.shl(d, 24)));
}

function mantissa(value: v128, scale: v128): v128 {
  return toInt(within(mul(value, scale), 0, 255));
}

/** Radiance's shared exponent, chosen so that the largest mantissa stays under 256 after rounding. */
function toRgbe(red: v128, green: v128, blue: v128): v128 {
  const largest = within(most(most(red, green), blue), 0, 1.6e38);
  const exponent = i32x4.add(exponentOf(times(largest, 256 / 255.5)), allInt(1));
  const scale = twoTo(i32x4.sub(allInt(8), exponent));
  const bytes = joinBytes(
    mantissa(red, scale),
    mantissa(green, scale),
    mantissa(blue, scale),
    i32x4.add(exponent, allInt(128)),
  );
  return where(above(largest, 1e-32), bytes);
}

function storeTwelveBytes(to: usize, bytes: v128): void {
  v128.store64_lane(to, bytes, 0);
  v128.store32_lane(to, bytes, 2, 8);
}

function storeWords(to: usize, channels: i32, a: v128, b: v128, c: v128, d: v128): void {
  const ab = v128.or(a, i32x4.shl(b, 16));
  const cd = v128.or(c, i32x4.shl(d, 16));
  if (channels == 4) {
    v128.store(to, zipLow(ab, cd));
    v128.store(to, zipHigh(ab, cd), 16);
  } else {
    const squeeze = i8x16(0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, -1, -1, -1, -1);
    storeTwelveBytes(to, i8x16.swizzle(zipLow(ab, cd), squeeze));
    storeTwelveBytes(to + 12, i8x16.swizzle(zipHigh(ab, cd), squeeze));
  }
}

/** With three channels each pixel overwrites the spill of the one before, and the last does not spill. */
function storeFloats(to: usize, channels: i32, a: v128, b: v128, c: v128, d: v128): void {
  const step = channels * 4;
  v128.store(to, lowHalves(zipLow(a, b), zipLow(c, d)));
  v128.store(to + step, highHalves(zipLow(a, b), zipLow(c, d)));
  v128.store(to + 2 * step, lowHalves(zipHigh(a, b), zipHigh(c, d)));
  const last = highHalves(zipHigh(a, b), zipHigh(c, d));
  if (channels == 4) v128.store(to + 3 * step, last);
  else storeTwelveBytes(to + 3 * step, last);
}

function storeFour(
  to: usize,
  sample: Sample,
  channels: i32,
  a: v128,
  b: v128,
  c: v128,
  alpha: v128,
  dither: v128,
): void {
  if (sample == Sample.U8) {
    const bytes = joinBytes(
      toLevels(a, 255, dither),
      toLevels(b, 255, dither),
      toLevels(c, 255, dither),
      toLevels(alpha, 255, dither),
    );
    if (channels == 4) v128.store(to, bytes);
    else storeTwelveBytes(to, i8x16.swizzle(bytes, i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1)));
  } else if (sample == Sample.U16) {
    storeWords(
      to,
      channels,
      toLevels(a, 65535, dither),
      toLevels(b, 65535, dither),
      toLevels(c, 65535, dither),
      toLevels(alpha, 65535, dither),
    );
  } else if (sample == Sample.F16) {
    storeWords(to, channels, toHalf(a), toHalf(b), toHalf(c), toHalf(alpha));
  } else if (sample == Sample.F32) {
    storeFloats(to, channels, a, b, c, alpha);
  } else {
    v128.store(to, toRgbe(a, b, c));
  }
}

/** `target` is the block's top left pixel, and `rowStep` is negative in a bottom-up file. No dither if its period is 0. */
export function pack(
  color: usize,
  target: usize,
  rowStep: isize,
  pixelBytes: usize,
  sample: Sample,
  channels: i32,
  bgr: bool,
  ditherPeriod: i32,
): void {
  const first = bgr ? BLUE : RED;
  const third = bgr ? RED : BLUE;
  const width = blockWidth;
  // The pixels after a ragged row are another thread's, so its last few go by way of this.
  const spare = push(64);
  for (let row = 0, c = color; row < blockHeight; row++, target += rowStep) {
    for (let column = 0, to = target; column < width; column += 4, c += 16, to += 4 * pixelBytes) {
      const ragged = width - column < 4;
      const dither = ditherPeriod ? ditherAt(blockX + column, blockY + row, ditherPeriod) : all(0);
      storeFour(
        ragged ? spare : to,
        sample,
        channels,
        v128.load(c + first),
        v128.load(c, GREEN),
        v128.load(c + third),
        v128.load(c, ALPHA),
        dither,
      );
      if (ragged) memory.copy(to, spare, (width - column) * pixelBytes);
    }
  }
  pop(spare);
}
