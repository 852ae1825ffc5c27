/** Rows of Y, Cb and Cr → RGB. The triangle filter and the rounding are libjpeg's. */

function timesThree(a: v128): v128 {
  return i16x8.add(i16x8.add(a, a), a);
}

/** A row of chroma at full resolution, as 16 bits. */
export function widen(from: usize, count: usize, to: usize): void {
  for (let x: usize = 0; x < count; x += 8) v128.store(to + 2 * x, v128.load8x8_u(from + x));
}

/**
 * Doubles a row of chroma: each new sample is 3 parts of the nearest and 1 of the next, on each axis.
 * `far` is `near` where the rows are not halved. `sums` is a spare row, with room before it.
 */
export function double(near: usize, far: usize, count: usize, sums: usize, to: usize, bothAxes: bool): void {
  for (let x: usize = 0; x < count; x += 8) {
    v128.store(sums + 2 * x, i16x8.add(timesThree(v128.load8x8_u(near + x)), v128.load8x8_u(far + x)));
  }
  store<u16>(sums - 2, load<u16>(sums));
  store<u16>(sums + 2 * count, load<u16>(sums + 2 * count - 2));

  const evenBias = i16x8.splat(bothAxes ? 8 : 4);
  const oddBias = i16x8.splat(bothAxes ? 7 : 8);
  for (let at = sums; at < sums + 2 * count; at += 16, to += 32) {
    const nearest = timesThree(v128.load(at));
    const even = i16x8.shr_u(i16x8.add(i16x8.add(nearest, v128.load(at - 2)), evenBias), 4);
    const odd = i16x8.shr_u(i16x8.add(i16x8.add(nearest, v128.load(at, 2)), oddBias), 4);
    v128.store(to, v128.shuffle<i16>(even, odd, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(to, v128.shuffle<i16>(even, odd, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}

/** (cb·blue + cr·red) / 65536, rounded, for eight pixels given as pairs. */
function weigh(low: v128, high: v128, blue: i32, red: i32): v128 {
  const weights = i32x4.splat((red << 16) | (blue & 0xffff));
  const half = i32x4.splat(32768);
  return i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(low, weights), half), 16),
    i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(high, weights), half), 16),
  );
}

/** May write up to seven pixels past the row. Each factor is a whole number and a remainder that fits 16 bits. */
export function toRgb(luma: usize, blues: usize, reds: usize, width: usize, to: usize): void {
  let x: usize = 0;
  do {
    const y = v128.load8x8_u(luma + x);
    const cb = i16x8.sub(v128.load(blues + 2 * x), i16x8.splat(128));
    const cr = i16x8.sub(v128.load(reds + 2 * x), i16x8.splat(128));
    const low = v128.shuffle<i16>(cb, cr, 0, 8, 1, 9, 2, 10, 3, 11);
    const high = v128.shuffle<i16>(cb, cr, 4, 12, 5, 13, 6, 14, 7, 15);
    const red = i16x8.add(i16x8.add(y, cr), weigh(low, high, 0, 26345));
    const green = i16x8.add(i16x8.sub(y, cr), weigh(low, high, -22554, 18734));
    const blue = i16x8.add(i16x8.add(y, i16x8.add(cb, cb)), weigh(low, high, -14942, 0));

    const rg = i8x16.narrow_i16x8_u(red, green);
    const b = i8x16.narrow_i16x8_u(blue, blue);
    const headRg = i8x16.swizzle(rg, i8x16(0, 8, -1, 1, 9, -1, 2, 10, -1, 3, 11, -1, 4, 12, -1, 5));
    const headB = i8x16.swizzle(b, i8x16(-1, -1, 0, -1, -1, 1, -1, -1, 2, -1, -1, 3, -1, -1, 4, -1));
    const tailRg = i8x16.swizzle(rg, i8x16(13, -1, 6, 14, -1, 7, 15, -1, -1, -1, -1, -1, -1, -1, -1, -1));
    const tailB = i8x16.swizzle(b, i8x16(-1, 5, -1, -1, 6, -1, -1, 7, -1, -1, -1, -1, -1, -1, -1, -1));
    v128.store(to, v128.or(headRg, headB));
    v128.store64_lane(to, v128.or(tailRg, tailB), 0, 16);
    to += 24;
  } while ((x += 8) < width);
}
