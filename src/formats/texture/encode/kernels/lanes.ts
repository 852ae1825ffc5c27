/** Arithmetic on four floats, one for each of four blocks. Colours are three such vectors in a row. */

export const GREEN = 16;
export const BLUE = 32;
export const COLOR_BYTES = 48;

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function square(a: v128): v128 {
  return mul(a, a);
}

/** Gives 0 for 0 / 0. The divisor is never negative. */
export function ratio(a: v128, b: v128): v128 {
  return f32x4.div(a, f32x4.pmax(b, all(1e-12)));
}

export function clamp(value: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(f32x4.pmax(value, low), high);
}

export function dot(r1: v128, g1: v128, b1: v128, r2: v128, g2: v128, b2: v128): v128 {
  return add(add(mul(r1, r2), mul(g1, g2)), mul(b1, b2));
}

/** For whole numbers from 0 to 2²³. Adding 2²³ leaves them in the low bits, which is faster than a conversion. */
export function toIntegers(values: v128): v128 {
  return v128.and(add(values, all(8388608)), i32x4.splat(0x7fffff));
}

/** One block's part of the vector of integers at `address`. */
export function laneOf(address: usize, lane: i32): i32 {
  return load<i32>(address + 4 * lane);
}
