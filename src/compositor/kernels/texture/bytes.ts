/**
 * Filters an 8-bit bitmap a sample at a time, to the same bits as `columns.ts`. A row of bytes is so
 * cheap to filter that storing it for other samples only pays when the view is upright.
 */
import { Texel } from '../../codes';
import { planeBytes } from '../block';
import { NULL_ROWS } from '../heap';
import { Places } from '../planes';
import { add, mul, toFloat } from '../simd';
import { unitsOf, weighTwo } from './across';
import { filterGathered } from './gather';
import { ensureRows } from './pyramid';
import { resultOf, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y, TAP_Y_WEIGHTS, tapLevelX, tapLevelY } from './taps';
import { weighBytes } from './texel';
import { hasRows, Texture } from './texture';
import { floatWeights, integerWeights } from './weights';

function twoRows(slots: usize, x: usize, w01: v128, w23: v128, w45: v128, down: usize): v128 {
  const upper = toFloat(weighBytes(load<usize>(slots) + x, w01, w23, w45));
  return weighTwo(down, upper, toFloat(weighBytes(load<usize>(slots, 4) + x, w01, w23, w45)));
}

/** Filters the samples from `p` on, and returns the first whose rows have not all been built, or cross an edge. */
function filterUntilGap(places: Places, p: usize): usize {
  for (let out = resultOf(places, p), end = places + planeBytes; p < end; p += 4, out += 16) {
    const slots = load<usize>(p, TAP_ROWS);
    if (slots == 0) continue;
    if (!hasRows(slots)) break;
    const x = load<usize>(p, TAP_X) * 3;
    const across = integerWeights(load<usize>(p, TAP_X_WEIGHTS));
    const down = floatWeights(load<usize>(p, TAP_Y_WEIGHTS));
    const w01 = v128.load32_splat(across);
    const w23 = v128.load32_splat(across, 4);
    const w45 = v128.load32_splat(across, 8);
    // The stores in between stop V8 from doing all the loads first, which would not fit the registers.
    let sum = twoRows(slots, x, w01, w23, w45, down);
    v128.store(out, sum);
    sum = add(sum, twoRows(slots + 8, x, w01, w23, w45, down + 8));
    v128.store(out, sum);
    sum = add(sum, twoRows(slots + 16, x, w01, w23, w45, down + 16));
    v128.store(out, mul(sum, unitsOf(Texel.Rgb8)));
  }
  return p;
}

export function filterBytes(places: Places, texture: Texture): void {
  for (let p = filterUntilGap(places, places); p != places + planeBytes; p = filterUntilGap(places, p)) {
    if (load<usize>(p, TAP_ROWS) != NULL_ROWS) {
      ensureRows(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_Y), load<i32>(p, TAP_Y) + 5);
    } else {
      filterGathered(resultOf(places, p), p, texture, false);
      p += 4;
    }
  }
}
