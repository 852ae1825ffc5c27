/** Arithmetic on four floats at once. The build inlines every function that has no loop, so these cost no calls. */

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}
export function splatInt(value: i32): v128 {
  return i32x4.splat(value);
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
export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}
export function times(a: v128, factor: f32): v128 {
  return mul(a, splat(factor));
}
export function plus(a: v128, term: f32): v128 {
  return add(a, splat(term));
}
export function oneMinus(a: v128): v128 {
  return sub(splat(1), a);
}
export function square(a: v128): v128 {
  return mul(a, a);
}
export function sqrt(a: v128): v128 {
  return f32x4.sqrt(a);
}
export function abs(a: v128): v128 {
  return f32x4.abs(a);
}
export function fract(a: v128): v128 {
  return sub(a, f32x4.floor(a));
}

/** a·b + c, rounded twice. A fused multiply-add would give different bits on different CPUs. */
export function mad(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}

/**
 * On vectors these are one instruction each, unlike IEEE's, and give `a` if either is NaN. They hide AssemblyScript's
 * functions of the same names, so they take single numbers too.
 */
export function min<T>(a: T, b: T): T {
  if (isVector<T>()) return f32x4.pmin(a, b);
  return b < a ? b : a;
}
export function max<T>(a: T, b: T): T {
  if (isVector<T>()) return f32x4.pmax(a, b);
  return a < b ? b : a;
}

/** NaN becomes `low`. */
export function clamp(a: v128, low: f32, high: f32): v128 {
  return min(max(splat(low), a), splat(high));
}
export function saturate(a: v128): v128 {
  return clamp(a, 0, 1);
}

export function above(a: v128, limit: f32): v128 {
  return f32x4.gt(a, splat(limit));
}
export function below(a: v128, limit: f32): v128 {
  return f32x4.lt(a, splat(limit));
}
export function select(mask: v128, yes: v128, no: v128): v128 {
  return v128.bitselect(yes, no, mask);
}

/** `a` where the mask is set, and 0 elsewhere. */
export function where(mask: v128, a: v128): v128 {
  return v128.and(mask, a);
}

/** Exactly `a` at 0, and exactly `b` at 1. */
export function mix(a: v128, b: v128, t: v128): v128 {
  return mad(a, oneMinus(t), mul(b, t));
}

/** 1/a, and 0 unless `a` is positive: what undoes premultiplication. */
export function inverseOrZero(a: v128): v128 {
  return where(above(a, 1e-37), div(splat(1), a));
}

export function dot2(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return mad(ax, bx, mul(ay, by));
}
export function hypot(x: v128, y: v128): v128 {
  return sqrt(dot2(x, y, x, y));
}

/** first, first + 1, first + 2, first + 3. */
export function counting(first: i32): v128 {
  return i32x4.add(splatInt(first), i32x4(0, 1, 2, 3));
}
export function toFloat(a: v128): v128 {
  return f32x4.convert_i32x4_s(a);
}
export function float(integer: i32): f32 {
  return <f32>integer;
}

/** The nearest integer, for |a| < 2²². Adding 1.5·2²³ leaves it in the low bits of the float. */
export function toInt(a: v128): v128 {
  return i32x4.sub(plus(a, 12582912), splat(12582912));
}

/** 2 to an integer power. */
export function twoTo(exponent: v128): v128 {
  return i32x4.shl(i32x4.add(exponent, splatInt(127)), 23);
}

/** floor(log2 a) as an integer, for positive `a`. */
export function exponentOf(a: v128): v128 {
  return i32x4.sub(i32x4.shr_u(a, 23), splatInt(127));
}

/** The steps of a 4×4 transpose: a0 b0 a1 b1, a2 b2 a3 b3, a0 a1 b0 b1 and a2 a3 b2 b3. */
export function zipLow(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}
export function zipHigh(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}
export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function sumOfLanes(a: v128): f32 {
  const pairs = add(a, highHalves(a, a));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The largest of red, green and blue, where one vector holds one colour. */
export function brightest(color: v128): f32 {
  const greenFirst = v128.shuffle<f32>(color, color, 1, 1, 1, 1);
  return f32x4.extract_lane(max(max(color, greenFirst), highHalves(color, color)), 0);
}

/** Four lanes of bytes as four words. */
export function joinBytes(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.or(v128.or(a, i32x4.shl(b, 8)), v128.or(i32x4.shl(c, 16), i32x4.shl(d, 24)));
}
