/** The grids of light: how much cloud lies between each cell and the sun, and how much of the sky each cell sees. */
import { LIGHT_SIDE, SHAPE_SIDE } from '../../layers/weather/codes';
import { pop, push } from '../block';
import { Address } from '../planes';
import { above, add, below, div, float, mad, max, mul, plus, saturate, splat, sqrt, square, times } from '../simd';
import { where } from '../simd';
import { columnOf, lookUp, packPatch, PATCH_SIDE, patchBytes, withinLevels } from './grid';
import { distanceAt } from './shape';

/** The most cells of cloud that the shadow grid counts. It stores a root, to be finest where the light is brightest. */
const LONGEST_PATH: f32 = 80;
/** A shadow fades out by this many cells from its cloud, which matters only under a low sun. */
const SHADOW_REACH: f32 = 150;
/** Clouds pass on much of the light that they stop, so under a low sun a neighbour this far off counts half. */
const HALF_SHADE_CELLS: f32 = 17;
const SKY_REACH: f32 = 26;
/** No cloud reads the light of a cell that is further from it than this. */
const NEEDED_WITHIN: f32 = 5;

/** Four cells of a column on their way to the light: x, z, level and place in the patch, and then three vectors. */
const WAY_BYTES = 48;
const TRAVELLED = 16;
const PATH = 32;

function lightAt(grid: v128, levels: i32, x: v128, level: v128, z: v128): v128 {
  const u = times(x, 1 / float(SHAPE_SIDE));
  const w = times(z, 1 / float(SHAPE_SIDE));
  return lookUp(grid, LIGHT_SIDE, levels / 2, u, withinLevels(times(level, 0.5), levels / 2), w, 1);
}

/** The cells of solid cloud between a place and the light. Places and `levels` are those of the shape. */
export function shadowAt(shadow: v128, levels: i32, x: v128, level: v128, z: v128): v128 {
  return times(square(lightAt(shadow, levels, x, level, z)), LONGEST_PATH);
}

/** The share of the sky's light that reaches a place. */
export function opennessAt(openness: v128, levels: i32, x: v128, level: v128, z: v128): v128 {
  return lightAt(openness, levels, x, level, z);
}

/** Lists the cells of a patch that are near a cloud and, for the `ground`'s sake, the lowest. Returns the list's end. */
function listWays(ways: usize, left: i32, top: i32, shape: v128, levels: i32, ground: bool): usize {
  for (let z = 0; z < PATCH_SIDE; z++) {
    for (let x = 0; x < PATCH_SIDE; x++) {
      for (let level = 0; level < levels / 2; level += 4) {
        const start = f32x4(float(2 * (left + x)), float(2 * (top + z)), float(2 * level), 0);
        v128.store(ways, i32x4.replace_lane(start, 3, <i32>columnOf(0, levels / 2, x, z) + level * 4));
        v128.store(ways, splat(0.5), TRAVELLED);
        v128.store(ways, splat(0), PATH);
        const distance = distanceAt(shape, levels, v128.load32_splat(ways), levelsOf(ways), v128.load32_splat(ways, 4));
        if ((ground && level === 0) || v128.any_true(below(distance, NEEDED_WITHIN))) ways += WAY_BYTES;
      }
    }
  }
  return ways;
}

function levelsOf(way: usize): v128 {
  return add(v128.load32_splat(way, 8), f32x4(0, 2, 4, 6));
}

/** Stores in `paths` how much cloud each of the ways meets. All take a step in turn, so that their look-ups overlap. */
function follow(paths: usize, ways: usize, end: usize, shape: v128, levels: i32, towards: v128, reach: f32): void {
  const dx = f32x4.extract_lane(towards, 0);
  const dy = f32x4.extract_lane(towards, 1);
  const dz = f32x4.extract_lane(towards, 2);
  while (end > ways) {
    let kept = ways;
    let way = ways;
    do {
      const travelled = v128.load(way, TRAVELLED);
      const level = mad(travelled, splat(dy), levelsOf(way));
      const x = mad(travelled, splat(dx), v128.load32_splat(way));
      const distance = distanceAt(shape, levels, x, level, mad(travelled, splat(dz), v128.load32_splat(way, 4)));
      const stride = plus(times(travelled, 0.11), 1.2);
      const aside = times(travelled, (1 - f32.abs(dy)) / HALF_SHADE_CELLS);
      const fade = div(saturate(plus(times(travelled, -3 / reach), 3)), plus(square(aside), 1));
      // The surface is as soft as the stride is long, so that a shadow changes smoothly as the light moves.
      const solid = mul(saturate(plus(div(times(distance, -0.8), stride), 0.3)), fade);
      const inside = v128.and(above(level, -1), below(level, float(levels)));
      const path = add(v128.load(way, PATH), where(inside, mul(solid, stride)));
      v128.store(paths + load<usize>(way, 12), path);
      v128.store(kept, v128.load(way));
      v128.store(kept, add(travelled, max(stride, distance)), TRAVELLED);
      v128.store(kept, path, PATH);
      const goes = v128.and(v128.and(inside, below(travelled, reach)), below(path, LONGEST_PATH));
      kept += <usize>v128.any_true(goes) * WAY_BYTES;
    } while ((way += WAY_BYTES) < end);
    end = kept;
  }
}

function tracePatch(paths: usize, left: i32, top: i32, shape: v128, levels: i32, towards: v128, reach: f32): void {
  const bytes = patchBytes(levels / 2);
  const ways = push((bytes / 16 + 1) * WAY_BYTES);
  memory.fill(paths, 0, bytes);
  follow(
    paths,
    ways,
    listWays(ways, left, top, shape, levels, reach === SHADOW_REACH && f32x4.extract_lane(towards, 1) > 0),
    shape,
    levels,
    towards,
    reach,
  );
  pop(ways);
}

/** The light's direction is in cells and levels. */
export function fillShadow(
  out: Address,
  rowStep: i32,
  left: i32,
  top: i32,
  shape: Address,
  levels: i32,
  x: f32,
  y: f32,
  z: f32,
): void {
  const bytes = patchBytes(levels / 2);
  const patch = push(bytes);
  tracePatch(patch, left, top, i32x4.splat(<i32>shape), levels, f32x4(x, y, z, 0), SHADOW_REACH);
  for (let at = patch; at < patch + bytes; at += 16) v128.store(at, sqrt(times(v128.load(at), 1 / LONGEST_PATH)));
  packPatch(out, rowStep, patch, levels / 2);
  pop(patch);
}

/** Looks straight up and four ways aslant. Light diffuses through cloud, so it falls off slowly with the path. */
export function fillOpenness(out: Address, rowStep: i32, left: i32, top: i32, shape: Address, levels: i32): void {
  const bytes = patchBytes(levels / 2);
  const patch = push(bytes);
  const paths = push(bytes);
  memory.fill(patch, 0, bytes);
  for (let way = 0; way < 5; way++) {
    const aslant = f32x4(way & 1 ? 0.63 : -0.63, 0.45, way & 2 ? 0.63 : -0.63, 0);
    tracePatch(paths, left, top, i32x4.splat(<i32>shape), levels, way < 4 ? aslant : f32x4(0, 1, 0, 0), SKY_REACH);
    for (let at: usize = 0; at < bytes; at += 16) {
      const share = div(splat(0.2), plus(times(v128.load(paths + at), 0.33), 1));
      v128.store(patch + at, add(v128.load(patch + at), share));
    }
  }
  packPatch(out, rowStep, patch, levels / 2);
  pop(patch);
}
