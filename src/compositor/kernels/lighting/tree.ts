/**
 * A quadtree over the patches of a sky, which are its leaves. A node stands for all the light below it as one point.
 * With e the energy of a leaf, p its middle, and m the node's middle, a node is one cache line of four vectors:
 *
 *     MIDDLE   m, the mean of p weighted by light; and RADIUS, the largest |p − m|
 *     ENERGY   Σ e
 *     SPREAD   Σ |e| |p − m|²
 *     OFFSET   |Σ e (p − m)|, which is 0 where every channel has the same mean
 *
 * Every sum has four lanes: red, green, blue and solid angle. The levels lie one after another, finest first, and the
 * last has 4 × 2 nodes.
 */
import { NODE_BYTES } from '../../codes';
import { pop, push, resetStack } from '../block';
import { Address } from '../planes';
import { abs, add, div, dot2, mad, max, min, mul, splat, sqrt, square, sub, times } from '../simd';
import { ENERGY, FAINTEST, lane, MIDDLE, PATCH_BYTES, sumOfThree } from './patches';

export const RADIUS: usize = 12;
export const SPREAD: usize = 32;
export const OFFSET: usize = 48;

/** Σ e (p − m) along x, y and z. Only a node's parent needs it, so it stays on the stack. */
const MOMENT_BYTES: usize = 48;

/** For each level from the leaves up, its address and its width. */
export type Levels = usize;

/** Puts the levels on the stack. `leaves` is 2·`rows` × `rows` patches, where `rows` is a power of two. */
export function pushLevels(leaves: Address, tree: Address, rows: i32): Levels {
  const levels = push(8 * 32);
  for (let level = 0; level <= topLevel(rows); level++) {
    const width = (2 * rows) >> level;
    store<usize>(levels + 8 * level, level == 0 ? leaves : tree);
    store<i32>(levels + 8 * level, width, 4);
    if (level > 0) tree += ((width * width) / 2) * NODE_BYTES;
  }
  return levels;
}

export function topLevel(rows: i32): i32 {
  return ctz(rows) - 1;
}

export function nodeAt(levels: Levels, level: i32, x: i32, y: i32): usize {
  const index = <usize>(y * load<i32>(levels + 8 * level, 4) + x);
  return load<usize>(levels + 8 * level) + index * (level == 0 ? PATCH_BYTES : <usize>NODE_BYTES);
}

export function squaredLength(vector: v128): f32 {
  return lane(sumOfThree(square(vector)), 0);
}

/** One number for the four lanes of a sum, by which middles are averaged. */
function weightOf(sum: v128): f32 {
  return lane(sumOfThree(abs(sum)), 0) + FAINTEST * lane(sum, 3);
}

/** Of a node's light about its middle, which is also 1 − |m|². The bound is for lights that cancel each other. */
export function varianceOf(node: usize): f32 {
  const radius = load<f32>(node, RADIUS);
  return min(radius * radius, weightOf(v128.load(node, SPREAD)) / weightOf(v128.load(node, ENERGY)));
}

/** It scales before it squares, so that neither a sun nor a night sky leaves the range of a float. */
function lengthOf(x: v128, y: v128, z: v128): v128 {
  const size = max(max(max(abs(x), abs(y)), abs(z)), splat(1e-30));
  const unit = div(splat(1), size);
  return mul(size, sqrt(add(add(square(mul(x, unit)), square(mul(y, unit))), square(mul(z, unit)))));
}

/** Builds a node and all below it, and writes its `moment`. */
function buildNode(moment: usize, levels: Levels, level: i32, column: i32, row: i32): void {
  const moments = push(4 * MOMENT_BYTES);
  let middle = splat(0);
  let total: f32 = 0;
  for (let i = 0; i < 4; i++) {
    if (level > 1) buildNode(moments + i * MOMENT_BYTES, levels, level - 1, 2 * column + (i & 1), 2 * row + (i >> 1));
    const child = nodeAt(levels, level - 1, 2 * column + (i & 1), 2 * row + (i >> 1));
    const weight = weightOf(v128.load(child, ENERGY));
    middle = add(middle, times(v128.load(child, MIDDLE), weight));
    total += weight;
  }
  middle = times(middle, 1 / total);

  let energy = splat(0);
  let spread = splat(0);
  let x = splat(0);
  let y = splat(0);
  let z = splat(0);
  let radius: f32 = 0;
  for (let i = 0; i < 4; i++) {
    const child = nodeAt(levels, level - 1, 2 * column + (i & 1), 2 * row + (i >> 1));
    const own = v128.load(child, ENERGY);
    const step = sub(v128.load(child, MIDDLE), middle);
    const stepX = splat(lane(step, 0));
    const stepY = splat(lane(step, 1));
    const stepZ = splat(lane(step, 2));
    energy = add(energy, own);
    spread = add(spread, times(abs(own), squaredLength(step)));
    x = mad(own, stepX, x);
    y = mad(own, stepY, y);
    z = mad(own, stepZ, z);
    radius = max(radius, f32.sqrt(squaredLength(step)) + (level > 1 ? load<f32>(child, RADIUS) : 0));
    if (level == 1) continue;
    // The parallel axis theorem, about a point that need not be the channel's own mean.
    const ownX = v128.load(moments + i * MOMENT_BYTES);
    const ownY = v128.load(moments + i * MOMENT_BYTES, 16);
    const ownZ = v128.load(moments + i * MOMENT_BYTES, 32);
    spread = add(spread, add(v128.load(child, SPREAD), times(mad(ownZ, stepZ, dot2(ownX, ownY, stepX, stepY)), 2)));
    x = add(x, ownX);
    y = add(y, ownY);
    z = add(z, ownZ);
  }
  pop(moments);

  const node = nodeAt(levels, level, column, row);
  v128.store(node, f32x4.replace_lane(middle, 3, radius), MIDDLE);
  v128.store(node, energy, ENERGY);
  v128.store(node, abs(spread), SPREAD);
  v128.store(node, lengthOf(x, y, z), OFFSET);
  v128.store(moment, x);
  v128.store(moment, y, 16);
  v128.store(moment, z, 32);
}

export function buildTree(out: Address, leaves: Address, rows: i32): void {
  resetStack();
  const levels = pushLevels(leaves, out, rows);
  const moment = push(MOMENT_BYTES);
  for (let i = 0; i < 8; i++) buildNode(moment, levels, topLevel(rows), i & 3, i >> 2);
}
