/**
 * The first half of the filter over Radiance texels, which stay as they are in the file: a third of the memory of floats.
 * Here a vector holds four texels, so three hold two rows: the first four of each, and the last two of both.
 */
import { unitOf } from '../rgbe';
import { add, highHalves, lowHalves, mul, splatInt, toFloat, zipHigh, zipLow } from '../simd';
import { HIGH, LOW, ROW_BYTES, SUM } from './across';
import { floatWeights } from './weights';

/** One channel of the upper row, the lower, the upper and the lower, each half summed. */
function weighChannel(mask: i32, a: v128, b: v128, tails: v128, wa: v128, wb: v128, wTails: v128): v128 {
  const bits = splatInt(mask);
  const upper = mul(toFloat(v128.and(a, bits)), wa);
  const lower = mul(toFloat(v128.and(b, bits)), wb);
  return add(add(zipLow(upper, lower), zipHigh(upper, lower)), mul(toFloat(v128.and(tails, bits)), wTails));
}

/** The exponent is the top byte, so words sort by brightness to within a factor of two. */
function storeExtremes(row: usize, head: v128, tail: v128): void {
  v128.store(row, i32x4.min_u(head, tail), LOW);
  v128.store(row, i32x4.max_u(head, tail), HIGH);
}

/** `LOW` and `HIGH` hold four words each. An odd last row is done twice. */
export function rgbeAcross(slot: usize, end: usize, offset: usize, entry: usize, rows: usize): void {
  const headWeights = v128.load(floatWeights(entry));
  const lastTwo = v128.load64_zero(floatWeights(entry), 16);
  const tailWeights = zipLow(lastTwo, lastTwo);
  do {
    const upper = load<usize>(slot) + offset;
    const lower = load<usize>(min(slot + 4, end - 4)) + offset;
    const a = v128.load(upper),
      aTail = v128.load64_splat(upper, 16);
    const b = v128.load(lower),
      bTail = v128.load64_splat(lower, 16);
    storeExtremes(rows, a, aTail);
    storeExtremes(rows + ROW_BYTES, b, bTail);

    const tails = zipLow(aTail, bTail);
    const wa = mul(unitOf(a), headWeights);
    const wb = mul(unitOf(b), headWeights);
    const wTails = mul(unitOf(tails), tailWeights);
    const red = weighChannel(0xff, a, b, tails, wa, wb, wTails);
    const green = weighChannel(0xff00, a, b, tails, wa, wb, wTails);
    const blue = weighChannel(0xff0000, a, b, tails, wa, wb, wTails);
    const redGreen = add(lowHalves(red, green), highHalves(red, green));
    const blues = add(blue, highHalves(blue, blue));
    v128.store(rows, v128.shuffle<f32>(redGreen, blues, 0, 2, 4, 4), SUM);
    v128.store(rows + ROW_BYTES, v128.shuffle<f32>(redGreen, blues, 1, 3, 5, 5), SUM);
    rows += 2 * ROW_BYTES;
  } while ((slot += 8) < end);
}
