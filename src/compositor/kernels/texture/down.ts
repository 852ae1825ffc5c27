/** The second half of the 6×6 filter: six rows become the colour of the sample at `p`. */
import { unitOf } from '../rgbe';
import { highHalves, max, mul, splat, toFloat } from '../simd';
import { HIGH, LOW, ROW_BYTES, weighSix } from './across';
import { contrastOf, highestOf, isFreeOfRinging, limitUndershoot, lowestOf, maxBits, smoothShare } from './contrast';
import { TAP_Y_WEIGHTS } from './taps';
import { floatWeights } from './weights';

function inRow(rows: usize, row: usize): v128 {
  return v128.load(rows + row * ROW_BYTES);
}

export function weighDown(p: usize, rows: usize): v128 {
  const weights = floatWeights(load<usize>(p, TAP_Y_WEIGHTS));
  return weighSix(
    weights,
    inRow(rows, 0),
    inRow(rows, 1),
    inRow(rows, 2),
    inRow(rows, 3),
    inRow(rows, 4),
    inRow(rows, 5),
  );
}

/** Stores a window's `sum` with its undershoot limited. Returns the share that the smooth filter must still take. */
export function storeWithoutRinging(out: usize, sum: v128, rows: usize, typicalBrightness: f32): f32 {
  const l = rows + LOW;
  const h = rows + HIGH;
  const low = lowestOf(inRow(l, 0), inRow(l, 1), inRow(l, 2), inRow(l, 3), inRow(l, 4), inRow(l, 5));
  const high = highestOf(inRow(h, 0), inRow(h, 1), inRow(h, 2), inRow(h, 3), inRow(h, 4), inRow(h, 5));
  const contrast = contrastOf(low, maxBits(high, splat(0)), typicalBrightness);
  v128.store(out, limitUndershoot(sum, low, contrast));
  return smoothShare(contrast);
}

function swapNeighbours(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 0, 3, 2);
}

/** Decodes the RGBE word in the first lane. */
function colorOf(words: v128): v128 {
  const unit = unitOf(words);
  const mantissas = toFloat(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(words)));
  return mul(mantissas, v128.shuffle<f32>(unit, unit, 0, 0, 0, 0));
}

function darkest(l: usize): v128 {
  let words = i32x4.min_u(i32x4.min_u(inRow(l, 0), inRow(l, 1)), i32x4.min_u(inRow(l, 2), inRow(l, 3)));
  words = i32x4.min_u(words, i32x4.min_u(inRow(l, 4), inRow(l, 5)));
  words = i32x4.min_u(words, highHalves(words, words));
  return colorOf(i32x4.min_u(words, swapNeighbours(words)));
}

function lightest(h: usize): v128 {
  let words = i32x4.max_u(i32x4.max_u(inRow(h, 0), inRow(h, 1)), i32x4.max_u(inRow(h, 2), inRow(h, 3)));
  words = i32x4.max_u(words, i32x4.max_u(inRow(h, 4), inRow(h, 5)));
  words = i32x4.max_u(words, highHalves(words, words));
  return colorOf(i32x4.max_u(words, swapNeighbours(words)));
}

/**
 * Stores the `sum` of a window of Radiance texels, and returns whether it is free of ringing. The window's extremes are
 * only known to within a factor of two, which is enough to tell, but not enough to limit an undershoot.
 */
export function storeRgbeSum(out: usize, sum: v128, rows: usize, typicalBrightness: f32): bool {
  v128.store(out, max(sum, splat(0)));
  const low = darkest(rows + LOW);
  return isFreeOfRinging(sum, low, contrastOf(low, lightest(rows + HIGH), typicalBrightness));
}
