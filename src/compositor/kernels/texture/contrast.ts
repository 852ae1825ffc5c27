/**
 * Lanczos has negative lobes, and beside a sun of 50,000 they dig a ring far below black. So a filter that suppresses
 * ringing also finds the darkest and brightest texels in its window, and gives way as their contrast rises: first it
 * may not undershoot, and then it hands over to a kernel with no negative lobes, which keeps the sun's energy.
 */
import { brightest, div, max, mul, plus, saturate, select, splat, times } from '../simd';

/** Below this contrast the lobes dip by a tenth of the darker side at most, which is ordinary sharpening. */
const UNDERSHOOT_FROM: f32 = 2;
/** From here the light that limiting the undershoot adds would show, and few edges but a sun's or a star's reach it. */
const SMOOTH_FROM: f32 = 16;

/** Positive floats sort as integers do, and a CPU can run more integer comparisons at once. */
export function minBits(a: v128, b: v128): v128 {
  return i32x4.min_s(a, b);
}

export function maxBits(a: v128, b: v128): v128 {
  return i32x4.max_s(a, b);
}

export function lowestOf(a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  return minBits(minBits(minBits(a, b), minBits(c, d)), minBits(e, f));
}

export function highestOf(a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  return maxBits(maxBits(maxBits(a, b), maxBits(c, d)), maxBits(e, f));
}

/**
 * Shadows count as no darker than `typicalBrightness`, so a branch against the sky stays sharp. The contrast is in every
 * lane: in rough ground, branches on it would go either way at random.
 */
export function contrastOf(low: v128, high: v128, typicalBrightness: f32): v128 {
  return div(splat(brightest(high)), max(splat(typicalBrightness), splat(brightest(low))));
}

/** Whether, among texels with these extremes, suppressing rings comes to no more than keeping a result from going below 0. */
export function cannotRing(low: v128, high: v128, typicalBrightness: f32): bool {
  return i32x4.bitmask(low) == 0 && f32x4.extract_lane(contrastOf(low, high, typicalBrightness), 0) <= UNDERSHOOT_FROM;
}

export function limitUndershoot(sharp: v128, low: v128, contrast: v128): v128 {
  // It rises from 0 to 1 as the contrast doubles.
  const onset = saturate(plus(times(contrast, 1 / UNDERSHOOT_FROM), -1));
  // Where the bitmap itself goes below 0, so may the result.
  return select(i32x4.shr_s(low, 31), sharp, max(sharp, mul(low, onset)));
}

/** Whether a result that was filtered without regard to rings can be kept, given rough values of `low` and `contrast`. */
export function isFreeOfRinging(sharp: v128, low: v128, contrast: v128): bool {
  const ratio = f32x4.extract_lane(contrast, 0);
  return ratio <= UNDERSHOOT_FROM || (ratio <= SMOOTH_FROM / 2 && brightest(sharp) >= brightest(low));
}

/** The share of the result that comes from the smooth kernel, which also rises as the contrast doubles. */
export function smoothShare(contrast: v128): f32 {
  const ratio = f32x4.extract_lane(contrast, 0);
  return ratio <= SMOOTH_FROM ? 0 : ratio >= 2 * SMOOTH_FROM ? 1 : ratio / SMOOTH_FROM - 1;
}
