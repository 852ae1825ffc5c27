/** Between floats and half floats, four at a time. Each half lies in the low bits of its lane. */
import { abs, below, min, mul, plus, select, splat, splatInt } from './simd';

/** Rounds to the nearest half float, and stops at the largest instead of reaching infinity. */
export function toHalf(value: v128): v128 {
  const size = min(abs(value), splat(65504));
  const odd = v128.and(i32x4.shr_u(size, 13), splatInt(1));
  const normal = i32x4.shr_u(i32x4.add(i32x4.add(size, splatInt(((15 - 127) << 23) + 0xfff)), odd), 13);
  // Adding ½ shifts a small value down to where the float's last bit is the half's.
  const subnormal = i32x4.sub(plus(size, 0.5), splat(0.5));
  const sign = v128.and(i32x4.shr_u(value, 16), splatInt(0x8000));
  return v128.or(select(below(size, 1.0 / 16384), subnormal, normal), sign);
}

/** Reads four finite halves. With its bits moved into a float's places, a half is too small by 2^(127 − 15). */
export function tinyHalves(at: usize): v128 {
  return v128.and(i32x4.shl(v128.load16x4_s(at), 13), splatInt(0x8fffe000));
}

/** Makes up for that. It is exact, so it can as well be done to a weight as to the half that is weighed. */
export function enlarge(tiny: v128): v128 {
  return mul(tiny, splatInt((2 * 127 - 15) << 23));
}

export function widenHalves(at: usize): v128 {
  return enlarge(tinyHalves(at));
}
