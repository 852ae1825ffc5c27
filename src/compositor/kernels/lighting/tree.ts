/**
 * A quadtree over the patches of a sky, which are its leaves. A node stands for all the light below it as one point.
 * With e the energy of a leaf, p its middle, and m the node's middle, a node holds:
 *
 *     MIDDLE       m, the mean of p weighted by light; and the variance about it, which is 1 − |m|²
 *     ENERGY       Σ e
 *     SPREAD       Σ |e| |p − m|²
 *     OFFSET       |Σ e (p − m)|, which is 0 where every channel has the same mean
 *     RADIUS       the largest |p − m|
 *     MOMENT_X..Z  Σ e (p − m), from which the level above is built
 *
 * Every sum has four lanes: red, green, blue and solid angle. The levels lie one after another, finest first, and the
 * last has 4 × 2 nodes.
 */
import { NODE_BYTES } from '../../codes';
import { Address } from '../planes';
import { abs, add, dot2, mad, max, mul, splat, sqrt, square, sub, times } from '../simd';
import { ENERGY, FAINTEST, lane, MIDDLE, PATCH_BYTES, sumOfThree } from './patches';

export const SPREAD: usize = 32;
export const OFFSET: usize = 48;
export const RADIUS: usize = 64;
const MOMENT_X: usize = 80;
const MOMENT_Y: usize = 96;
const MOMENT_Z: usize = 112;

export function squaredLength(vector: v128): f32 {
  return lane(sumOfThree(square(vector)), 0);
}

function weightOf(node: usize): f32 {
  const energy = v128.load(node, ENERGY);
  return lane(sumOfThree(abs(energy)), 0) + FAINTEST * lane(energy, 3);
}

/** The children are `first`, the one after it, and the two that are `rowBytes` further on. */
function merge(node: usize, first: usize, rowBytes: usize, areLeaves: bool): void {
  const childBytes = areLeaves ? PATCH_BYTES : <usize>NODE_BYTES;
  let middle = splat(0);
  let total: f32 = 0;
  for (let i: usize = 0; i < 4; i++) {
    const child = first + (i & 1) * childBytes + (i >> 1) * rowBytes;
    middle = add(middle, times(v128.load(child, MIDDLE), weightOf(child)));
    total += weightOf(child);
  }
  middle = times(middle, 1 / total);

  let energy = splat(0);
  let spread = splat(0);
  let x = splat(0);
  let y = splat(0);
  let z = splat(0);
  let variance: f32 = 0;
  let radius: f32 = 0;
  for (let i: usize = 0; i < 4; i++) {
    const child = first + (i & 1) * childBytes + (i >> 1) * rowBytes;
    const own = v128.load(child, ENERGY);
    const step = sub(v128.load(child, MIDDLE), middle);
    const stepX = splat(lane(step, 0));
    const stepY = splat(lane(step, 1));
    const stepZ = splat(lane(step, 2));
    const squared = squaredLength(step);
    energy = add(energy, own);
    spread = add(spread, times(abs(own), squared));
    x = mad(own, stepX, x);
    y = mad(own, stepY, y);
    z = mad(own, stepZ, z);
    variance += weightOf(child) * (areLeaves ? squared : squared + load<f32>(child, MIDDLE + 12));
    radius = max(radius, f32.sqrt(squared) + (areLeaves ? 0 : load<f32>(child, RADIUS)));
    if (areLeaves) continue;
    // The parallel axis theorem, about a point that need not be the channel's own mean.
    const ownX = v128.load(child, MOMENT_X);
    const ownY = v128.load(child, MOMENT_Y);
    const ownZ = v128.load(child, MOMENT_Z);
    spread = add(spread, add(v128.load(child, SPREAD), times(mad(ownZ, stepZ, dot2(ownX, ownY, stepX, stepY)), 2)));
    x = add(x, ownX);
    y = add(y, ownY);
    z = add(z, ownZ);
  }
  // Moments are scaled before they are squared, so that neither a sun nor a night sky leaves the range of a float.
  const size = max(max(max(abs(x), abs(y)), abs(z)), splat(1e-30));
  const unit = f32x4.div(splat(1), size);
  const length = sqrt(add(add(square(mul(x, unit)), square(mul(y, unit))), square(mul(z, unit))));
  v128.store(node, f32x4.replace_lane(middle, 3, variance / total), MIDDLE);
  v128.store(node, energy, ENERGY);
  v128.store(node, abs(spread), SPREAD);
  v128.store(node, mul(length, size), OFFSET);
  v128.store(node, splat(radius), RADIUS);
  v128.store(node, x, MOMENT_X);
  v128.store(node, y, MOMENT_Y);
  v128.store(node, z, MOMENT_Z);
}

/** `leaves` is 2·`rows` × `rows` patches, where `rows` is a power of two. */
export function buildTree(out: Address, leaves: Address, rows: i32): void {
  let below = leaves;
  for (let height = rows >> 1; height >= 2; height >>= 1) {
    const areLeaves = below == leaves;
    const pairBytes = 2 * (areLeaves ? PATCH_BYTES : <usize>NODE_BYTES);
    const rowBytes = 2 * height * pairBytes;
    const level = out;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < 2 * height; x++, out += NODE_BYTES)
        merge(out, below + 2 * y * rowBytes + x * pairBytes, rowBytes, areLeaves);
    }
    below = level;
  }
}
