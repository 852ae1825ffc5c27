/** Between lines of one channel and rows of pixels. */

export const HALF_MAX: f32 = 65504;

export function times(vector: v128, factor: f32): v128 {
  return f32x4.mul(vector, f32x4.splat(factor));
}

/** The nearest half float, for a value within their range. Adding 2¹³ times its magnitude rounds the low bits away. */
export function roundToHalf(value: f32): f32 {
  const magnitude = max<f32>(reinterpret<f32>(reinterpret<u32>(value) & 0x7f800000), 1.0 / 16384);
  return copysign<f32>(abs(value) + magnitude * 8192 - magnitude * 8192, value);
}

/** Widens four halves of any kind, each in the low bits of a lane. */
function widenAnyHalves(halves: v128): v128 {
  const magnitude = v128.and(halves, i32x4.splat(0x7fff));
  const normal = i32x4.add(i32x4.shl(magnitude, 13), i32x4.splat((127 - 15) << 23));
  const notFinite = v128.and(i32x4.gt_s(magnitude, i32x4.splat(0x7bff)), i32x4.splat(0x7f800000));
  const subnormal = times(f32x4.convert_i32x4_s(magnitude), 1.0 / 0x1000000);
  const value = v128.bitselect(subnormal, v128.or(normal, notFinite), i32x4.lt_s(magnitude, i32x4.splat(0x400)));
  return v128.or(value, i32x4.shl(v128.xor(halves, magnitude), 16));
}

export function widenHalves(from: usize, count: usize, to: usize): void {
  const end = from + 2 * count;
  do {
    const halves = v128.load(from);
    // Adding one to the exponent turns the two special ones, 31 and 0, into 0 and 1.
    if (i16x8.all_true(v128.and(i16x8.add(halves, i16x8.splat(0x400)), i16x8.splat(0x7800)))) {
      const high = i16x8.add(v128.and(i16x8.shr_s(halves, 3), i16x8.splat(<i16>0x8fff)), i16x8.splat((127 - 15) << 7));
      const low = i16x8.shl(halves, 13);
      v128.store(to, i16x8.shuffle(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
      v128.store(to, i16x8.shuffle(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
    } else {
      v128.store(to, widenAnyHalves(i32x4.extend_low_i16x8_u(halves)));
      v128.store(to, widenAnyHalves(i32x4.extend_high_i16x8_u(halves)), 16);
    }
    to += 32;
  } while ((from += 16) < end);
}

export function widenIntegers(from: usize, count: usize, to: usize): void {
  for (let at: usize = 0; at < 4 * count; at += 16) v128.store(to + at, f32x4.convert_i32x4_u(v128.load(from + at)));
}

/** Fills `width` floats by repeating each of those at `from`. It works backwards, so the two may be one place. */
export function repeatSamples(from: usize, repeats: i32, width: i32, to: usize): void {
  for (let x = width - 1; x >= 0; x--) store<u32>(to + 4 * x, load<u32>(from + 4 * (x / repeats)));
}

/** RY is (R − Y) / Y, and BY likewise. The three lines that it writes are `stride` apart. */
export function chromaToRgb(
  y: usize,
  ry: usize,
  by: usize,
  redWeight: f32,
  greenWeight: f32,
  blueWeight: f32,
  count: usize,
  to: usize,
  stride: usize,
): void {
  for (let at: usize = 0; at < 4 * count; at += 16) {
    const luminance = v128.load(y + at);
    const red = f32x4.mul(f32x4.add(v128.load(ry + at), f32x4.splat(1)), luminance);
    const blue = f32x4.mul(f32x4.add(v128.load(by + at), f32x4.splat(1)), luminance);
    const rest = f32x4.sub(f32x4.sub(luminance, times(red, redWeight)), times(blue, blueWeight));
    v128.store(to + at, red);
    v128.store(to + at + stride, f32x4.div(rest, f32x4.splat(greenWeight)));
    v128.store(to + at + 2 * stride, blue);
  }
}

function weigh(weights: usize, red: v128, green: v128, blue: v128): v128 {
  const sum = f32x4.add(f32x4.mul(red, v128.load32_splat(weights)), f32x4.mul(green, v128.load32_splat(weights, 4)));
  return f32x4.add(sum, f32x4.mul(blue, v128.load32_splat(weights, 8)));
}

/**
 * Multiplies by a matrix of nine floats. A pixel that is not finite stays as it is, because infinity less infinity
 * would turn an overflowed sun into NaN, and so into black.
 */
export function convertPrimaries(
  reds: usize,
  greens: usize,
  blues: usize,
  matrix: usize,
  count: usize,
  to: usize,
  stride: usize,
): void {
  for (let at: usize = 0; at < 4 * count; at += 16) {
    const red = v128.load(reds + at);
    const green = v128.load(greens + at);
    const blue = v128.load(blues + at);
    const finite = f32x4.lt(f32x4.abs(f32x4.add(f32x4.add(red, green), blue)), f32x4.splat(Infinity));
    v128.store(to + at, v128.bitselect(weigh(matrix, red, green, blue), red, finite));
    v128.store(to + at + stride, v128.bitselect(weigh(matrix + 12, red, green, blue), green, finite));
    v128.store(to + at + 2 * stride, v128.bitselect(weigh(matrix + 24, red, green, blue), blue, finite));
  }
}

/** Makes pixels of 12 or 16 bytes. In those of 12, each alpha is overwritten by the next pixel. */
export function interleavePixels(
  reds: usize,
  greens: usize,
  blues: usize,
  alphas: usize,
  count: usize,
  pixelBytes: usize,
  to: usize,
): void {
  let at: usize = 0;
  do {
    const red = v128.load(reds + at);
    const green = v128.load(greens + at);
    const blue = v128.load(blues + at);
    const alpha = v128.load(alphas + at);
    const lowRg = i32x4.shuffle(red, green, 0, 4, 1, 5);
    const lowBa = i32x4.shuffle(blue, alpha, 0, 4, 1, 5);
    const highRg = i32x4.shuffle(red, green, 2, 6, 3, 7);
    const highBa = i32x4.shuffle(blue, alpha, 2, 6, 3, 7);
    v128.store(to, i64x2.shuffle(lowRg, lowBa, 0, 2));
    v128.store((to += pixelBytes), i64x2.shuffle(lowRg, lowBa, 1, 3));
    v128.store((to += pixelBytes), i64x2.shuffle(highRg, highBa, 0, 2));
    v128.store((to += pixelBytes), i64x2.shuffle(highRg, highBa, 1, 3));
    to += pixelBytes;
  } while ((at += 16) < 4 * count);
}

/** Likewise from lines of halves, for pixels of 6 or 8 bytes. */
export function interleaveHalves(
  reds: usize,
  greens: usize,
  blues: usize,
  alphas: usize,
  count: usize,
  pixelBytes: usize,
  to: usize,
): void {
  const twoPixels =
    pixelBytes == 6
      ? i8x16(0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 0, 0, 0, 0)
      : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const step = 2 * pixelBytes;
  let at: usize = 0;
  do {
    const rg = zipWords(reds + at, greens + at);
    const ba = zipWords(blues + at, alphas + at);
    v128.store(to, i8x16.swizzle(i32x4.shuffle(rg, ba, 0, 4, 1, 5), twoPixels));
    v128.store(to + step, i8x16.swizzle(i32x4.shuffle(rg, ba, 2, 6, 3, 7), twoPixels));
    to += 2 * step;
  } while ((at += 8) < 2 * count);
}

function zipWords(first: usize, second: usize): v128 {
  return i16x8.shuffle(v128.load64_zero(first), v128.load64_zero(second), 0, 8, 1, 9, 2, 10, 3, 11);
}

/** Whether a line of `bytes` is the same as that at `full`. */
export function isFullAlpha(alphas: usize, full: usize, bytes: usize): bool {
  let at: usize = 0;
  while (at + 16 <= bytes && !v128.any_true(v128.xor(v128.load(alphas + at), v128.load(full + at)))) at += 16;
  return memory.compare(alphas + at, full + at, bytes - at) == 0;
}
