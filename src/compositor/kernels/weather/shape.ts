/** The coarse shape of a deck, as the signed distance to its surface, in cells. It is negative inside a cloud. */
import { SHAPE_SIDE } from '../../layers/weather/codes';
import { float, plus, times } from '../simd';
import { lookUp, packPatch, patchBytes, withinLevels } from './grid';

/** The distances that a byte spans. */
const DEEPEST: f32 = -3;
export const FARTHEST: f32 = 17;

/** `x` and `z` are in cells. */
export function distanceAt(shape: v128, levels: i32, x: v128, level: v128, z: v128): v128 {
  const u = times(x, 1 / float(SHAPE_SIDE));
  const w = times(z, 1 / float(SHAPE_SIDE));
  return plus(lookUp(shape, SHAPE_SIDE, levels, u, withinLevels(level, levels), w, FARTHEST - DEEPEST), DEEPEST);
}

/** Stores a patch of distances, and spoils it. */
export function packDistances(out: usize, rowStep: i32, patch: usize, levels: i32): void {
  for (let at = patch, end = patch + patchBytes(levels); at < end; at += 16) {
    v128.store(at, times(plus(v128.load(at), -DEEPEST), 1 / (FARTHEST - DEEPEST)));
  }
  packPatch(out, rowStep, patch, levels);
}
