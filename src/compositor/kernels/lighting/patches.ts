/**
 * Sums a sphere map over patches of its texels. A patch is two vectors:
 *
 *     MIDDLE   x, y, z of the mean direction of its light, which is not normalised; and its largest value
 *     ENERGY   red, green, blue and alpha, each times solid angle
 */
import { srgbToLinear } from '../math';
import { Matrix } from '../matrix';
import { Address } from '../planes';
import { abs, add, brightest, mad, max, mul, plus, splat, times } from '../simd';

export const MIDDLE: usize = 0;
export const ENERGY: usize = 16;
export const PATCH_BYTES: usize = 32;

/** Black counts as this much light, so that a black patch has a middle too. */
export const FAINTEST: f32 = 1e-12;

export function lane(vector: v128, index: i32): f32 {
  if (index == 0) return f32x4.extract_lane(vector, 0);
  if (index == 1) return f32x4.extract_lane(vector, 1);
  return index == 2 ? f32x4.extract_lane(vector, 2) : f32x4.extract_lane(vector, 3);
}

/** The sum of the first three lanes, in all four. */
export function sumOfThree(a: v128): v128 {
  const two = add(v128.shuffle<f32>(a, a, 0, 0, 0, 0), v128.shuffle<f32>(a, a, 1, 1, 1, 1));
  return add(two, v128.shuffle<f32>(a, a, 2, 2, 2, 2));
}

function toWorld(orientation: Matrix, local: v128): v128 {
  const xy = add(times(v128.load(orientation), lane(local, 0)), times(v128.load(orientation, 12), lane(local, 1)));
  return add(xy, times(v128.load(orientation, 24), lane(local, 2)));
}

/**
 * Writes `count` patches side by side, from `height` rows of RGBA `texels`. Patch i ends before column `ends[i]`.
 * `columns` holds (sin, 1, cos, 1) of each longitude, and `rows` holds (cos, sin, cos, 1) of each latitude times a
 * texel's solid angle. Their product is a direction in `orientation`, with its weight.
 */
export function sumPatches(
  out: Address,
  count: i32,
  ends: Address,
  texels: Address,
  rowBytes: usize,
  height: i32,
  columns: Address,
  rows: Address,
  orientation: Matrix,
  fromSrgb: bool,
): void {
  let start: usize = 0;
  for (let patch = 0; patch < count; patch++, out += PATCH_BYTES) {
    const end = load<usize>(ends + 4 * patch) * 16;
    let energy = splat(0);
    let moment = splat(0);
    let peak = splat(-Infinity);
    for (let row = 0, line = texels; row < height; row++, line += rowBytes) {
      let colors = splat(0);
      let bearings = splat(0);
      let at = start;
      do {
        let color = v128.load(line + at);
        if (fromSrgb) color = v128.shuffle<f32>(srgbToLinear(color), color, 0, 1, 2, 7);
        colors = add(colors, color);
        peak = max(peak, color);
        bearings = mad(plus(sumOfThree(abs(color)), FAINTEST), v128.load(columns + at), bearings);
      } while ((at += 16) < end);
      energy = mad(colors, v128.load32_splat(rows + 16 * row, 12), energy);
      moment = add(moment, mul(bearings, v128.load(rows + 16 * row)));
    }
    const middle = toWorld(orientation, times(moment, 1 / lane(moment, 3)));
    v128.store(out, f32x4.replace_lane(middle, 3, brightest(peak)), MIDDLE);
    v128.store(out, energy, ENERGY);
    start = end;
  }
}
