/**
 * The window over Radiance texels, which stay as they are in the file: a third of the memory of floats.
 * Here a vector holds four texels, so three hold two rows: the first four of each, and the last two of both.
 */
import { planesEnd, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y_WEIGHTS } from '../block';
import { unitOf } from '../rgbe';
import { add, all, allInt, highHalves, lowHalves, mad, most, mul, toFloat, zipHigh, zipLow } from '../simd';
import { contrastOf, isCalm } from './contrast';
import { floatWeights } from './weights';
import { hasRows, resultOf } from './window';

/** The first four texels of a row. */
function head(slots: usize, x: usize): v128 {
  return v128.load(load<usize>(slots) + x);
}

/** The last two of a row and of the next. */
function tails(slots: usize, x: usize): v128 {
  return v128.load64_lane(load<usize>(slots, 4) + x + 16, v128.load64_zero(load<usize>(slots) + x, 16), 1);
}

/** Weighs the mantissas that `mask` picks, and leaves them as far up the word as they were. */
function weighChannel(mask: i32, a: v128, b: v128, c: v128, wa: v128, wb: v128, wc: v128): v128 {
  const bits = allInt(mask);
  return mad(toFloat(v128.and(a, bits)), wa, mad(toFloat(v128.and(b, bits)), wb, mul(toFloat(v128.and(c, bits)), wc)));
}

/** The share of two rows in the colour. */
function weighRows(a: v128, b: v128, c: v128, across: usize, down: usize): v128 {
  const rows = v128.load64_zero(down);
  const wa = mul(unitOf(a), mul(v128.load(across), v128.load32_splat(down)));
  const wb = mul(unitOf(b), mul(v128.load(across), v128.load32_splat(down, 4)));
  const wc = mul(unitOf(c), mul(v128.load64_splat(across, 16), zipLow(rows, rows)));
  const red = weighChannel(0xff, a, b, c, wa, wb, wc);
  const green = weighChannel(0xff00, a, b, c, wa, wb, wc);
  const blue = weighChannel(0xff0000, a, b, c, wa, wb, wc);
  const redGreen = add(zipLow(red, green), zipHigh(red, green));
  const blues = add(zipLow(blue, blue), zipHigh(blue, blue));
  return add(lowHalves(redGreen, blues), highHalves(redGreen, blues));
}

function swapNeighbours(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 1, 0, 3, 2);
}

/** The colour in the first lane. */
function colorOf(words: v128): v128 {
  const unit = unitOf(words);
  return mul(
    toFloat(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(words))),
    v128.shuffle<f32>(unit, unit, 0, 0, 0, 0),
  );
}

export function runRgbe(p: usize, typical: f32): usize {
  for (let out = resultOf(p), end = planesEnd; p < end; p += 4, out += 16) {
    const slots = load<usize>(p, TAP_ROWS);
    if (slots == 0) continue;
    if (!hasRows(slots)) break;
    const x = load<usize>(p, TAP_X) * 4;
    const across = floatWeights(load<usize>(p, TAP_X_WEIGHTS));
    const down = floatWeights(load<usize>(p, TAP_Y_WEIGHTS));
    let a = head(slots, x),
      b = head(slots + 4, x),
      c = tails(slots, x);
    let low = i32x4.min_u(i32x4.min_u(a, b), c);
    let high = i32x4.max_u(i32x4.max_u(a, b), c);
    let sum = weighRows(a, b, c, across, down);
    v128.store(out, sum);
    a = head(slots + 8, x);
    b = head(slots + 12, x);
    c = tails(slots + 8, x);
    low = i32x4.min_u(i32x4.min_u(a, b), i32x4.min_u(c, low));
    high = i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, high));
    sum = add(sum, weighRows(a, b, c, across, down + 8));
    v128.store(out, sum);
    a = head(slots + 16, x);
    b = head(slots + 20, x);
    c = tails(slots + 16, x);
    low = i32x4.min_u(i32x4.min_u(a, b), i32x4.min_u(c, low));
    high = i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, high));
    sum = mul(add(sum, weighRows(a, b, c, across, down + 16)), f32x4(1, 1.0 / 256, 1.0 / 65536, 0));
    v128.store(out, most(sum, all(0)));
    if (typical == 0) continue;

    low = i32x4.min_u(low, highHalves(low, low));
    high = i32x4.max_u(high, highHalves(high, high));
    const darkest = colorOf(i32x4.min_u(low, swapNeighbours(low)));
    if (!isCalm(sum, darkest, contrastOf(darkest, colorOf(i32x4.max_u(high, swapNeighbours(high))), typical))) break;
  }
  return p;
}
