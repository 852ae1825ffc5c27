/**
 * Lanczos has negative lobes, and beside a sun of 50,000 they dig a ring far below black. So a filter that suppresses
 * ringing also finds the darkest and brightest texels in its window, and gives way as their contrast rises: first it
 * may not undershoot, and then it hands over to a kernel with no negative lobes, which keeps the sun's energy.
 */
import { brightest, max, select, times } from '../simd';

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

/** Shadows count as no darker than `typicalBrightness`, so a branch against the sky stays sharp. */
export function contrastOf(low: v128, high: v128, typicalBrightness: f32): f32 {
  const floor = brightest(low);
  return brightest(high) / (floor > typicalBrightness ? floor : typicalBrightness);
}

/** Rises from 0 at `from` to 1 at twice that. */
function onset(contrast: f32, from: f32): f32 {
  return contrast <= from ? 0 : contrast >= 2 * from ? 1 : contrast / from - 1;
}

export function limitUndershoot(sharp: v128, low: v128, contrast: f32): v128 {
  // Where the bitmap itself goes below 0, so may the result.
  return select(i32x4.shr_s(low, 31), sharp, max(sharp, times(low, onset(contrast, UNDERSHOOT_FROM))));
}

/** Whether a result that was filtered without regard to rings can be kept, given rough values of `low` and `contrast`. */
export function isFreeOfRinging(sharp: v128, low: v128, contrast: f32): bool {
  return contrast <= UNDERSHOOT_FROM || (contrast <= SMOOTH_FROM / 2 && brightest(sharp) >= brightest(low));
}

/** The share of the result that comes from the smooth kernel. */
export function smoothShare(contrast: f32): f32 {
  return onset(contrast, SMOOTH_FROM);
}
