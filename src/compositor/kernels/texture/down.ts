/** The second half of the 6×6 filter: six rows become the colour of the sample at `p`. */
import { resultOf, TAP_Y_WEIGHTS } from '../block';
import { unitOf } from '../rgbe';
import { all, highHalves, most, mul, toFloat } from '../simd';
import { HIGH, LOW, ROW_BYTES, weighSix } from './across';
import { contrastOf, higher, isCalm, lower, smoothShare, withoutRing } from './contrast';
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

/** Stores the `sum` of a float window without its ring. Returns the share that the smooth filter must still take. */
export function settleFloats(p: usize, sum: v128, rows: usize, typical: f32): f32 {
  const l = rows + LOW;
  const h = rows + HIGH;
  const low = lower(
    lower(lower(inRow(l, 0), inRow(l, 1)), lower(inRow(l, 2), inRow(l, 3))),
    lower(inRow(l, 4), inRow(l, 5)),
  );
  const high = higher(
    higher(higher(inRow(h, 0), inRow(h, 1)), higher(inRow(h, 2), inRow(h, 3))),
    higher(inRow(h, 4), inRow(h, 5)),
  );
  const contrast = contrastOf(low, higher(high, all(0)), typical);
  v128.store(resultOf(p), withoutRing(sum, low, contrast));
  return smoothShare(contrast);
}

function swapNeighbours(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 0, 3, 2);
}

/** The colour of the first word. */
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

/** Radiance's extremes are too rough to hold back a ring, so this says whether the sum can stand as it is. */
export function settleRgbe(p: usize, sum: v128, rows: usize, typical: f32): bool {
  v128.store(resultOf(p), most(sum, all(0)));
  const low = darkest(rows + LOW);
  return isCalm(sum, low, contrastOf(low, lightest(rows + HIGH), typical));
}
