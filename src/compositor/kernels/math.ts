/** Elementary functions on four floats, as polynomials that are good to about the last bit or two. */
import { above, abs, add, below, clamp, div, exponentOf, mad, max, min, mul, oneMinus, plus, select } from './simd';
import { splat, square, sub, sumOfLanes, times, toFloat, toInt, twoTo, where } from './simd';

export const PI: f32 = 3.14159265;
export const TAU: f32 = 6.28318531;
export const LOG2_E: f32 = 1.44269504;

function withSignOf(positive: v128, sign: v128): v128 {
  return v128.xor(positive, v128.and(sign, splat(-0)));
}

/** atan2(y, x) / 2π. Turns keep the folds at ¼ and ½ exact, which a 16384-texel equator needs. */
export function turnsOf(y: v128, x: v128): v128 {
  const ax = abs(x);
  const ay = abs(y);
  const t = div(min(ax, ay), max(max(ax, ay), splat(1e-30)));
  const t2 = square(t);
  const t4 = square(t2);
  // Minimax for atan(t) / 2πt on 0..1, summed in pairs (Estrin's scheme) to halve the chain of dependent steps.
  const low = mad(
    mad(t2, splat(-2.2136272e-2), splat(3.1745946e-2)),
    t4,
    mad(t2, splat(-5.3046121e-2), splat(1.5915484e-1)),
  );
  const high = mad(
    mad(t2, splat(-6.4530247e-4), splat(3.4795939e-3)),
    t4,
    mad(t2, splat(-8.8987188e-3), splat(1.5346034e-2)),
  );
  const octant = mul(mad(high, square(t4), low), t);
  const quadrant = abs(sub(where(f32x4.gt(ay, ax), splat(0.25)), octant));
  return withSignOf(abs(sub(where(below(x, 0), splat(0.5)), quadrant)), y);
}

/** sin(πx), exactly 0 at whole numbers. */
export function sinPi(x: v128): v128 {
  const whole = f32x4.nearest(x);
  const r = times(sub(x, whole), PI);
  const r2 = square(r);
  let p = mad(r2, splat(-2.3889859e-8), splat(2.7525562e-6));
  p = mad(p, r2, splat(-1.9840874e-4));
  p = mad(p, r2, splat(8.333331e-3));
  p = mad(p, r2, splat(-0.16666667));
  return v128.xor(mad(mul(p, r2), r, r), i32x4.shl(toInt(whole), 31));
}

export function cosPi(x: v128): v128 {
  return sinPi(plus(x, 0.5));
}

/** For positive x. With m near 1 and s = (m − 1)/(m + 1), ln m = 2(s + s³/3 + s⁵/5 + …). */
export function log2(x: v128): v128 {
  const exponent = exponentOf(times(x, 1.41421356));
  const m = i32x4.sub(x, i32x4.shl(exponent, 23));
  const s = div(plus(m, -1), plus(m, 1));
  const s2 = square(s);
  let p = mad(s2, splat(0.43425594), splat(0.57658454));
  p = mad(p, s2, splat(0.96180076));
  p = mad(p, s2, splat(2.88539008));
  return mad(p, s, toFloat(exponent));
}

/** Flushes to 0 below 2⁻¹⁰⁰, well before the denormal numbers that some CPUs crawl through. */
export function exp2(x: v128): v128 {
  const bounded = clamp(x, -100, 127);
  const whole = f32x4.nearest(bounded);
  const r = sub(bounded, whole);
  let p = mad(r, splat(1.5353362e-4), splat(1.3398874e-3));
  p = mad(p, r, splat(9.6184374e-3));
  p = mad(p, r, splat(5.5503325e-2));
  p = mad(p, r, splat(0.24022648));
  p = mad(p, r, splat(0.6931472));
  return where(above(x, -100), mul(plus(mul(p, r), 1), twoTo(toInt(whole))));
}

/** 0 unless `base` is positive. */
export function power(base: v128, exponent: f32): v128 {
  return where(above(base, 1e-37), exp2(times(log2(base), exponent)));
}

export function srgbToLinear(c: v128): v128 {
  return select(above(c, 0.04045), power(times(plus(c, 0.055), 1 / 1.055), 2.4), times(c, 1 / 12.92));
}

export function linearToSrgb(c: v128): v128 {
  return select(above(c, 0.0031308), plus(times(power(c, 1 / 2.4), 1.055), -0.055), times(c, 12.92));
}

export function sinc(x: v128): v128 {
  return select(below(abs(x), 1e-6), splat(1), div(sinPi(x), times(x, PI)));
}

export function tent(x: v128): v128 {
  return max(oneMinus(abs(x)), splat(0));
}

/** The quadratic B-spline: radius 1.5, variance ¼, and never negative. */
export function bell(x: v128): v128 {
  const outer = max(sub(splat(1.5), abs(x)), splat(0));
  const inner = max(sub(splat(0.5), abs(x)), splat(0));
  return add(times(square(outer), 0.5), times(square(inner), -1.5));
}

/** Scales `count` vectors of weights so that they sum to 1. */
export function normalize(weights: usize, count: i32): void {
  let sum = splat(0);
  for (let i = 0; i < count; i++) sum = add(sum, v128.load(weights + i * 16));
  const scale: f32 = 1 / sumOfLanes(sum);
  for (let i = 0; i < count; i++) v128.store(weights + i * 16, times(v128.load(weights + i * 16), scale));
}
