/**
 * The window over Radiance texels, which stay as they are in the file: a third of the memory of floats.
 * Here a vector holds four texels, so nine hold the window: the first four of each row, and the last two of two rows.
 */
import { planesEnd, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y_WEIGHTS } from '../block';
import { unitOf } from '../rgbe';
import { add, all, allInt, highHalves, lowHalves, mad, most, mul, toFloat, zipHigh, zipLow } from '../simd';
import { contrastOf, isCalm } from './contrast';
import { floatWeights } from './weights';
import { hasRows, resultOf } from './window';

function reds(words: v128): v128 {
  return toFloat(v128.and(words, allInt(255)));
}

function greens(words: v128): v128 {
  return toFloat(i8x16.swizzle(words, i8x16(1, -1, -1, -1, 5, -1, -1, -1, 9, -1, -1, -1, 13, -1, -1, -1)));
}

function blues(words: v128): v128 {
  return toFloat(i8x16.swizzle(words, i8x16(2, -1, -1, -1, 6, -1, -1, -1, 10, -1, -1, -1, 14, -1, -1, -1)));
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
    let red = all(0),
      green = red,
      blue = red;
    // The exponent is the top byte, so words sort by brightness to within a factor of two.
    let low = allInt(-1),
      high = allInt(0);
    for (let row: usize = 0; row < 24; row += 8) {
      const upper = load<usize>(slots + row) + x;
      const lower = load<usize>(slots + row, 4) + x;
      const a = v128.load(upper);
      const b = v128.load(lower);
      const c = v128.load64_lane(lower, v128.load64_zero(upper, 16), 1, 16);
      const rows = v128.load64_zero(down + row);
      const wa = mul(unitOf(a), mul(v128.load(across), v128.load32_splat(down + row)));
      const wb = mul(unitOf(b), mul(v128.load(across), v128.load32_splat(down + row, 4)));
      const wc = mul(unitOf(c), mul(v128.load64_splat(across, 16), zipLow(rows, rows)));
      red = add(mad(reds(a), wa, red), mad(reds(b), wb, mul(reds(c), wc)));
      green = add(mad(greens(a), wa, green), mad(greens(b), wb, mul(greens(c), wc)));
      blue = add(mad(blues(a), wa, blue), mad(blues(b), wb, mul(blues(c), wc)));
      low = i32x4.min_u(i32x4.min_u(a, b), i32x4.min_u(c, low));
      high = i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, high));
    }
    const redGreen = add(zipLow(red, green), zipHigh(red, green));
    blue = add(zipLow(blue, blue), zipHigh(blue, blue));
    const sum = add(lowHalves(redGreen, blue), highHalves(redGreen, blue));
    v128.store(out, most(sum, all(0)));
    if (typical == 0) continue;

    low = i32x4.min_u(low, highHalves(low, low));
    high = i32x4.max_u(high, highHalves(high, high));
    const darkest = colorOf(i32x4.min_u(low, swapNeighbours(low)));
    if (!isCalm(sum, darkest, contrastOf(darkest, colorOf(i32x4.max_u(high, swapNeighbours(high))), typical))) break;
  }
  return p;
}
