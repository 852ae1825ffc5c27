/** The coarse shape of stratus: a sheet whose depth is noise. */
import { MARGIN, SHAPE_SIDE } from '../../layers/weather/codes';
import { pop, push } from '../block';
import { Address } from '../planes';
import { abs, add, float, mad, max, min, plus, splat, sub, times } from '../simd';
import { columnOf, levelsFrom, PATCH_SIDE, patchBytes } from './grid';
import { noiseAt, perlin } from './noise';
import { packDistances } from './shape';

/** How much cloud a sheet has at four places, with a deviation of 1: banks, broken into rounded cells. */
function sheetAt(u: v128, w: v128, billows: v128, seed: i32): v128 {
  const v = splat(float(seed & 1023) * 0.618);
  const banks = mad(perlin(u, v, w, 13, seed + 1), splat(0.42), times(perlin(u, v, w, 5, seed), 0.45));
  const bent = mad(perlin(u, v, w, 23, seed + 2), splat(0.004), u);
  const cells = mad(noiseAt(billows, times(w, 11), v, times(bent, 9)), splat(-0.5), banks);
  return mad(noiseAt(billows, times(add(bent, w), 3), plus(v, 0.5), times(sub(bent, w), 4)), splat(-0.6), cells);
}

/** A sheet that is `thickness` deep at most, wherever there is more cloud than `threshold`. */
export function fillSheet(
  out: Address,
  rowStep: i32,
  left: i32,
  top: i32,
  levels: i32,
  billows: Address,
  thickness: f32,
  threshold: f32,
  seed: i32,
): void {
  const patch = push(patchBytes(levels));
  const lanes = push(32);
  // An overcast is thicker by as much as the noise could wear away, so that it has no holes.
  const closed = min<f32>(1.6, max<f32>(0, -2.2 - threshold));
  for (let z = 0; z < PATCH_SIDE; z++) {
    for (let x = 0; x < PATCH_SIDE; x++) {
      if ((x & 3) === 0) {
        const u = times(levelsFrom(left + x), 1 / float(SHAPE_SIDE));
        v128.store(lanes, sheetAt(u, splat(float(top + z) / float(SHAPE_SIDE)), i32x4.splat(<i32>billows), seed));
      }
      const amount = load<f32>(lanes + (x & 3) * 4);
      const excess = amount - threshold;
      // Even a closed sheet has thick places, which hang low, and thin ones, which glow.
      const swell = min<f32>(1.15, max<f32>(0.4, amount * 0.2 + 0.8 + max<f32>(threshold + 1, 0) * 0.1));
      // The depth levels off towards the whole thickness. In a gap it is negative, and says how far the edge is.
      const half: f32 =
        excess > 0 ? (0.5 * thickness * swell * excess) / (excess + 0.8) + closed * min<f32>(excess, 1) : 2 * excess;
      // A cloud grows more upwards than downwards.
      const middle = float(MARGIN) + 0.27 * thickness + 0.4 * max<f32>(half, 0);
      for (let level = 0; level < levels; level += 4) {
        const distance = plus(abs(plus(levelsFrom(level), -middle)), -half);
        v128.store(columnOf(patch, levels, x, z) + level * 4, distance);
      }
    }
  }
  packDistances(out, rowStep, patch, levels);
  pop(patch);
}
