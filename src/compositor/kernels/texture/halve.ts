/** The filter between two levels of a pyramid, along one axis: Lanczos-3, widened to the smaller level. */
import { HALVING_TAPS, Ringing } from '../../codes';
import { normalize, sinc, tent } from '../math';
import {
  abs,
  add,
  below,
  counting,
  float,
  mad,
  max,
  mix,
  mul,
  plus,
  splat,
  times,
  toFloat,
  toInt,
  where,
} from '../simd';
import { cannotRing, contrastOf, limitUndershoot, maxBits, minBits, smoothShare } from './contrast';
import { INTEGER_ONE, weighBytes } from './texel';

/** Twelve Lanczos weights, twelve of a tent, the first twelve again in 16 bits, and a spare word for the caller. */
export const HALVING_WEIGHTS_BYTES: usize = 128;
const TENT: usize = 48;
const INTEGERS: usize = 96;

/** The first parent texel under the filter of texel `index`, where `ratio` parent texels make one. */
export function firstTap(index: i32, ratio: f64): i32 {
  return <i32>floor((index + 0.5) * ratio - 0.5) - (HALVING_TAPS / 2 - 1);
}

/** `firstOffset` is from the new texel's centre to the first tap's, in parent texels. */
export function weighHalving(weights: usize, firstOffset: f32, ratio: f32): void {
  for (let tap = 0; tap < HALVING_TAPS; tap += 4) {
    const x = times(plus(toFloat(counting(tap)), firstOffset), 1 / ratio);
    v128.store(weights + tap * 4, where(below(abs(x), 3), mul(sinc(x), sinc(times(x, 1.0 / 3)))));
    v128.store(weights + tap * 4, tent(x), TENT);
  }
  normalize(weights, 3);
  normalize(weights + TENT, 3);
  for (let tap = 0; tap < HALVING_TAPS; tap += 4) {
    const whole = toInt(times(v128.load(weights + tap * 4), float(INTEGER_ONE)));
    v128.store64_lane(weights + tap * 2, i16x8.narrow_i32x4_s(whole, whole), 0, INTEGERS);
  }
}

function fourTaps(at: usize, step: usize, weights: usize): v128 {
  return add(
    mad(v128.load(at), v128.load32_splat(weights), mul(v128.load(at + step), v128.load32_splat(weights, 4))),
    mad(
      v128.load(at + 2 * step),
      v128.load32_splat(weights, 8),
      mul(v128.load(at + 3 * step), v128.load32_splat(weights, 12)),
    ),
  );
}

function lowestOfFour(at: usize, step: usize): v128 {
  return minBits(
    minBits(v128.load(at), v128.load(at + step)),
    minBits(v128.load(at + 2 * step), v128.load(at + 3 * step)),
  );
}

function highestOfFour(at: usize, step: usize): v128 {
  return maxBits(
    maxBits(v128.load(at), v128.load(at + step)),
    maxBits(v128.load(at + 2 * step), v128.load(at + 3 * step)),
  );
}

/** Whether `count` colours have too little contrast for any twelve of them to ring. */
export function areCalm(at: usize, count: usize, typicalBrightness: f32): bool {
  const end = at + count * 16;
  let low = v128.load(at);
  let high = low;
  do {
    low = minBits(low, v128.load(at));
    high = maxBits(high, v128.load(at));
  } while ((at += 16) < end);
  return cannotRing(low, high, typicalBrightness);
}

/** Filters the twelve colours that start at `first` and lie `step` bytes apart. Knowing them to be `calm` only saves time. */
export function halve(
  first: usize,
  step: usize,
  weights: usize,
  ringing: Ringing,
  typicalBrightness: f32,
  calm: bool,
): v128 {
  const middle = first + 4 * step;
  if (ringing == Ringing.Avoid) return fourTaps(middle, step, weights + TENT + 16);
  const last = first + 8 * step;
  const sharp = add(
    add(fourTaps(first, step, weights), fourTaps(last, step, weights + 32)),
    fourTaps(middle, step, weights + 16),
  );
  if (ringing == Ringing.Allow) return sharp;
  if (calm) return max(sharp, splat(0));

  const low = minBits(minBits(lowestOfFour(first, step), lowestOfFour(middle, step)), lowestOfFour(last, step));
  const high = maxBits(maxBits(highestOfFour(first, step), highestOfFour(middle, step)), highestOfFour(last, step));
  const contrast = contrastOf(low, high, typicalBrightness);
  const share = smoothShare(contrast);
  const held = limitUndershoot(sharp, low, contrast);
  return share == 0 ? held : mix(held, fourTaps(middle, step, weights + TENT + 16), splat(share));
}

function sixBytes(at: usize, weights: usize): v128 {
  return weighBytes(at, v128.load32_splat(weights), v128.load32_splat(weights, 4), v128.load32_splat(weights, 8));
}

/** The same for twelve neighbouring RGB texels, straight from their bytes. */
export function halveBytes(first: usize, weights: usize): v128 {
  const sum = i32x4.add(sixBytes(first, weights + INTEGERS), sixBytes(first + 18, weights + INTEGERS + 12));
  return add(times(toFloat(sum), 1 / float(255 * INTEGER_ONE)), f32x4(0, 0, 0, 1));
}
