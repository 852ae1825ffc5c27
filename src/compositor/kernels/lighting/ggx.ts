/**
 * Convolves a sky with the GGX lobe, as a sum over a tree of point lights. Nothing is sampled, so there is no noise.
 *
 * With the view along the normal n, a light at l has the half vector h with (n·h)² = (1 + c)/2, where c = n·l. Putting
 * that into D(h) = α² / π((α² − 1)(n·h)² + 1)², times c, and dropping constant factors, leaves the weight
 *
 *     w = max(c, 0) / u²,   u = 2α² + qt,   q = 1 − α²,   t = 1 − c.
 *
 * The result is Σ w·light / Σ w·(solid angle). At α = 1, u is constant, and this is irradiance over π.
 *
 * A node of the tree may stand in for its leaves. By Taylor's theorem about its middle, the error is at most about
 *
 *     OFFSET · |w′| · sin θ   +   SPREAD · |w″|/2 · sin²θ/2   +   a term for the kink, if the horizon cuts it,
 *
 * where |w′| = (1 + 2qc/u)/u², |w″|/2 = q(2 + 3qc/u)/u³, and sin²θ/2 is under both u and ½. A sun outweighs the rest
 * of its node and draws the middle onto itself, so it adds nothing to either term, however bright it is.
 *
 * Texels go in clusters of 8 × 8. For each, a rough pass over the tree gives a low estimate of the result. A second
 * opens each node whose error is over a share of that, and lists the rest, which are then summed for every texel.
 */
import { CLUSTER_SIDE } from '../../codes';
import { blockHeight, blockWidth, planeBytes, pop, push, rowStep } from '../block';
import { fill, storeColor } from '../color';
import { Address, ALPHA, BLUE, Colors, DIRECTION, GREEN, Rays, RED, X, Y, Z } from '../planes';
import { abs, add, div, dot2, mad, max, min, mul, oneMinus, plus, splat, sqrt, square, sub } from '../simd';
import { sumOfLanes, times } from '../simd';
import { ENERGY, lane, MIDDLE, sumOfThree } from './patches';
import { Levels, nodeAt, OFFSET, pushLevels, RADIUS, SPREAD, squaredLength, topLevel, varianceOf } from './tree';

/** The error allowed to one node, as a share of the estimate. The errors of a whole list then stay under 1%. */
const TOLERANCE: f32 = 3e-4;
/**
 * In a cluster that is wider than the lobe, both the estimate and the bound are far too cautious, since each takes the
 * worst normal. The tolerance grows with the square of that ratio, up to this, which leaves the same errors as elsewhere.
 */
const MOST_SLACK: f32 = 12;
/** Where the estimate is black, this share of the whole sky's light takes its place, so that the descent ends. */
const DARKEST: f32 = 1e-5;
/** The mean of max(c, 0) over a node that the horizon halves is about this many of its deviations. */
const KINK: f32 = 0.2;

/** A light is its middle less the cluster's axis, t at that axis, and its energy. */
const LIGHT_BYTES: usize = 32;
/** The list is summed and emptied whenever it is this long, so it stays in the first-level cache and rounds little. */
const LIST_BYTES: usize = 512 * LIGHT_BYTES;

// What the descent of the tree reads. `convolveBlock` sets it, and nothing is kept between calls.
let levels: Levels = 0;
let twoAlphaSquared: f32 = 0;
let q: f32 = 0;
let axis = splat(0);
/** No normal of the cluster is further than this from its axis, in a straight line. */
let clusterRadius: f32 = 0;
let allowed = splat(0);
let list: usize = 0;
let listEnd: usize = 0;
/** The cluster's first sample in the colours and in the rays, and its size there. */
let sums: usize = 0;
let normals: usize = 0;
let clusterRowBytes: usize = 0;
let clusterBytes: usize = 0;

function aimCluster(): void {
  let x = splat(0);
  let y = splat(0);
  let z = splat(0);
  for (let row = normals; row < normals + clusterBytes; row += rowStep()) {
    for (let n = row; n < row + clusterRowBytes; n += 16) {
      x = add(x, v128.load(n, X));
      y = add(y, v128.load(n, Y));
      z = add(z, v128.load(n, Z));
    }
  }
  const sum = f32x4(sumOfLanes(x), sumOfLanes(y), sumOfLanes(z), 0);
  // The normals of a tiny panorama cancel out, and then any axis will do.
  axis = squaredLength(sum) > 0.01 ? div(sum, sqrt(sumOfThree(square(sum)))) : f32x4(0, 1, 0, 0);
  let furthest = splat(0);
  for (let row = normals; row < normals + clusterBytes; row += rowStep()) {
    for (let n = row; n < row + clusterRowBytes; n += 16) {
      x = plus(v128.load(n, X), -lane(axis, 0));
      y = plus(v128.load(n, Y), -lane(axis, 1));
      z = plus(v128.load(n, Z), -lane(axis, 2));
      furthest = max(furthest, mad(z, z, dot2(x, y, x, y)));
    }
  }
  clusterRadius = f32.sqrt(max(max(lane(furthest, 0), lane(furthest, 1)), max(lane(furthest, 2), lane(furthest, 3))));
}

/** What a node gives to the normal of the cluster that is furthest from it. */
function estimate(level: i32, x: i32, y: i32): v128 {
  const node = nodeAt(levels, level, x, y);
  const distance = f32.sqrt(squaredLength(sub(v128.load(node, MIDDLE), axis)));
  if (level > 0 && load<f32>(node, RADIUS) > max(distance / 2, clusterRadius)) {
    let sum = splat(0);
    for (let i = 0; i < 4; i++) sum = add(sum, estimate(level - 1, 2 * x + (i & 1), 2 * y + (i >> 1)));
    return sum;
  }
  const t = min<f32>(1, ((distance + clusterRadius) * (distance + clusterRadius)) / 2);
  const u = twoAlphaSquared + q * t;
  return times(abs(v128.load(node, ENERGY)), (1 - t) / (u * u));
}

/**
 * Adds the listed lights to the cluster's sums. In floats, 1 − n·m would lose a narrow lobe to rounding. With both
 * measured from the axis, as δ and d, it is t(axis) + |δ|²/2 − δ·d, in which every term is small.
 */
function sumList(): void {
  const end = listEnd;
  const start = list;
  const atPeak = splat(twoAlphaSquared);
  const slope = splat(q);
  if (end == start) return;
  for (let row: usize = 0; row < clusterBytes; row += rowStep()) {
    for (let at = row; at < row + clusterRowBytes; at += 16) {
      const x = plus(v128.load(normals + at, X), -lane(axis, 0));
      const y = plus(v128.load(normals + at, Y), -lane(axis, 1));
      const z = plus(v128.load(normals + at, Z), -lane(axis, 2));
      const own = times(mad(z, z, dot2(x, y, x, y)), 0.5);
      let red = splat(0);
      let green = splat(0);
      let blue = splat(0);
      let total = splat(0);
      let light = start;
      do {
        const along = mad(
          z,
          v128.load32_splat(light, 8),
          dot2(x, y, v128.load32_splat(light), v128.load32_splat(light, 4)),
        );
        const t = sub(add(own, v128.load32_splat(light, 12)), along);
        const weight = div(max(oneMinus(t), splat(0)), square(mad(t, slope, atPeak)));
        red = mad(weight, v128.load32_splat(light, 16), red);
        green = mad(weight, v128.load32_splat(light, 20), green);
        blue = mad(weight, v128.load32_splat(light, 24), blue);
        total = mad(weight, v128.load32_splat(light, 28), total);
      } while ((light += LIGHT_BYTES) < end);
      const c = sums + at;
      red = add(red, v128.load(c, RED));
      green = add(green, v128.load(c, GREEN));
      blue = add(blue, v128.load(c, BLUE));
      storeColor(c, red, green, blue, add(total, v128.load(c, ALPHA)));
    }
  }
  listEnd = start;
}

function addLight(node: usize, variance: f32): void {
  const step = sub(v128.load(node, MIDDLE), axis);
  v128.store(listEnd, f32x4.replace_lane(step, 3, (squaredLength(step) + variance) / 2));
  v128.store(listEnd, v128.load(node, ENERGY), 16);
  listEnd += LIGHT_BYTES;
  if (listEnd == list + LIST_BYTES) sumList();
}

/** The bound of the derivation, at the normal of the cluster that is nearest to the node. */
function errorOf(node: usize, reach: f32, isOnHorizon: bool): v128 {
  const nearest = max<f32>(0, f32.sqrt(squaredLength(sub(v128.load(node, MIDDLE), axis))) - reach);
  const t = min<f32>(1, (nearest * nearest) / 2);
  const u = twoAlphaSquared + q * t;
  const k: f32 = 1 / u;
  const steepness = q * (1 - t) * k;
  const sideways = min<f32>(0.5, u);
  const spread = v128.load(node, SPREAD);
  const second = times(spread, sideways * q * k * (2 + 3 * steepness));
  const error = times(add(second, times(v128.load(node, OFFSET), (1 + 2 * steepness) * f32.sqrt(sideways))), k * k);
  if (!isOnHorizon) return error;
  const atHorizon = twoAlphaSquared + q;
  return add(error, times(mul(sqrt(spread), sqrt(abs(v128.load(node, ENERGY)))), KINK / (atHorizon * atHorizon)));
}

function listLights(level: i32, x: i32, y: i32): void {
  const node = nodeAt(levels, level, x, y);
  const reach = clusterRadius + load<f32>(node, RADIUS);
  const height = lane(sumOfThree(mul(v128.load(node, MIDDLE), axis)), 0);
  if (height < -reach) return;
  if (!v128.any_true(f32x4.gt(errorOf(node, reach, height < reach), allowed))) {
    addLight(node, varianceOf(node));
  } else if (level > 1) {
    for (let i = 0; i < 4; i++) listLights(level - 1, 2 * x + (i & 1), 2 * y + (i >> 1));
  } else {
    for (let i = 0; i < 4; i++) addLight(nodeAt(levels, 0, 2 * x + (i & 1), 2 * y + (i >> 1)), 0);
  }
}

function convolveCluster(top: i32): void {
  aimCluster();
  let low = splat(0);
  for (let i = 0; i < 8; i++) {
    low = add(low, estimate(top, i & 3, i >> 2));
    low = add(low, times(abs(v128.load(nodeAt(levels, top, i & 3, i >> 2), ENERGY)), DARKEST / twoAlphaSquared));
  }
  const slack = min(1 + (3 * clusterRadius * clusterRadius) / twoAlphaSquared, MOST_SLACK);
  allowed = times(low, TOLERANCE * slack);
  for (let i = 0; i < 8; i++) listLights(top, i & 3, i >> 2);
  sumList();
}

/**
 * Writes the prefiltered light along each of the block's rays. The block must start at a multiple of a cluster's
 * side. `leaves` and `rows` are what `tree` was built from.
 */
export function convolveBlock(out: Colors, rays: Rays, leaves: Address, tree: Address, rows: i32, alpha: f32): void {
  fill(out, 0, 0, 0, 0);
  levels = pushLevels(leaves, tree, rows);
  listEnd = list = push(LIST_BYTES);
  twoAlphaSquared = 2 * alpha * alpha;
  q = 1 - alpha * alpha;
  for (let y = 0; y < blockHeight; y += CLUSTER_SIDE) {
    for (let x = 0; x < blockWidth; x += CLUSTER_SIDE) {
      sums = out + y * rowStep() + 4 * x;
      normals = rays + DIRECTION + y * rowStep() + 4 * x;
      clusterRowBytes = 4 * min(CLUSTER_SIDE, blockWidth - x);
      clusterBytes = rowStep() * min(CLUSTER_SIDE, blockHeight - y);
      convolveCluster(topLevel(rows));
    }
  }
  for (let c = out; c < out + planeBytes; c += 16) {
    const scale = div(splat(1), v128.load(c, ALPHA));
    storeColor(
      c,
      mul(v128.load(c, RED), scale),
      mul(v128.load(c, GREEN), scale),
      mul(v128.load(c, BLUE), scale),
      splat(1),
    );
  }
  pop(levels);
}
