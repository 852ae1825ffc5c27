/**
 * Grids of bytes that repeat sideways, and are read between their cells. WebAssembly has no gather, so a cell holds
 * its four lower corners and the cell above it comes next: one load of eight bytes gets all that a look-up needs.
 */
import { PATCH } from '../../layers/weather/codes';
import { clamp, float, fract, joinBytes, mad, min, plus, splat, splatInt, sub, times, toFloat, toInt } from '../simd';

/** A patch is worked out as floats, a column at a time, with one more column each way for the far corners. */
export const PATCH_SIDE = PATCH + 1;

export function patchBytes(levels: i32): usize {
  return PATCH_SIDE * PATCH_SIDE * levels * 4;
}

export function columnOf(patch: usize, levels: i32, x: i32, z: i32): usize {
  return patch + (z * PATCH_SIDE + x) * levels * 4;
}

function byteAt(value: usize): v128 {
  return toInt(times(clamp(v128.load(value), 0, 1), 255));
}

/** Stores a patch of values from 0 to 1. `levels` is a multiple of four. */
export function packPatch(out: usize, rowStep: i32, patch: usize, levels: i32): void {
  const across = levels * 4;
  const ahead = PATCH_SIDE * across;
  for (let z = 0; z < PATCH; z++) {
    let from = columnOf(patch, levels, 0, z);
    for (let to = out + z * rowStep, end = to + PATCH * across; to < end; to += 16, from += 16) {
      v128.store(
        to,
        joinBytes(byteAt(from), byteAt(from + ahead), byteAt(from + across), byteAt(from + ahead + across)),
      );
    }
  }
}

/** A fraction in 15 bits, in both halves of each lane. Adding 256 leaves those bits at the bottom of the float. */
function weightOf(fraction: v128): v128 {
  const bits = mad(fraction, splat(0.99996), splat(256));
  return i8x16.shuffle(bits, bits, 0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13);
}

function between(a: v128, b: v128, weight: v128): v128 {
  return i16x8.add(a, i16x8.q15mulr_sat_s(i16x8.sub(b, a), weight));
}

/** The corners on the near and the far side in z, each widened to 15 bits. */
function nearCorners(cells: v128): v128 {
  return i16x8.shr_u(i16x8.shl(cells, 8), 1);
}
function farCorners(cells: v128): v128 {
  return i16x8.shl(i16x8.shr_u(cells, 8), 7);
}

/** Two words from each of two addresses. */
export function pairsAt(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** The cell that `turns` falls in, with its fraction. NaN falls in the last, so that no address is ever wild. */
function wrapped(turns: v128, side: i32): v128 {
  return min(splat(float(side) * 0.9999999), times(fract(turns), float(side)));
}

/**
 * The value at four places, from 0 to `range`. Each lane of `grid` is an address. `u` and `w` are in repeats of the grid. `level` must be at least 0, and
 * less than the top level.
 */
export function lookUp(grid: v128, side: i32, levels: i32, u: v128, level: v128, w: v128, range: f32): v128 {
  const x = wrapped(u, side);
  const z = wrapped(w, side);
  const column = f32x4.floor(x);
  const row = f32x4.floor(z);
  const floor = f32x4.floor(level);
  const cell = i32x4.add(i32x4.mul(toInt(mad(row, splat(float(side)), column)), splatInt(levels)), toInt(floor));
  const at = i32x4.add(i32x4.shl(cell, 2), grid);
  const first = pairsAt(i32x4.extract_lane(at, 0), i32x4.extract_lane(at, 1));
  const last = pairsAt(i32x4.extract_lane(at, 2), i32x4.extract_lane(at, 3));
  const lower = v128.shuffle<f32>(first, last, 0, 2, 4, 6);
  const upper = v128.shuffle<f32>(first, last, 1, 3, 5, 7);
  const up = weightOf(sub(level, floor));
  const near = between(nearCorners(lower), nearCorners(upper), up);
  const far = between(farCorners(lower), farCorners(upper), up);
  // Flipping the bits of the lower half makes the pair of weights 1 − f and f.
  const across = v128.xor(weightOf(sub(x, column)), splatInt(0x7fff));
  const sum = i32x4.dot_i16x8_s(between(near, far, weightOf(sub(z, row))), across);
  return times(toFloat(sum), range / (255.0 * 128 * 32767));
}

/** `level`, kept to where a grid of so many `levels` can be read. */
export function withinLevels(level: v128, levels: i32): v128 {
  return clamp(level, 0, float(levels) - 1.001);
}

/** The levels of four cells of a column. */
export function levelsFrom(first: i32): v128 {
  return plus(f32x4(0, 1, 2, 3), float(first));
}
