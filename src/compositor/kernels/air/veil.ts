/** The air in front of whatever floats in it. Distances are in km. */
import { AIR_EYE, AIR_MOON, AIR_SUN, LAMP_VEIL, VEIL_COLUMNS, VEIL_GROUND_ROWS } from '../../layers/sky/codes';
import { VEIL_SKY_ROWS, VEIL_STEPS, VIEW_CELL_BYTES } from '../../layers/sky/codes';
import { planeBytes, pop, push } from '../block';
import { fill } from '../color';
import { Colors, Plane, Vectors } from '../planes';
import { below, clamp, div, float, plus, saturate, splat, splatInt, sub, times, toFloat, toInt } from '../simd';
import { ACROSS, addLampRgbs, addRgbs, airAt, CELL, CELLS_BYTES, clearnessAt, findCells, PHASE, UP } from './look';
import { Air, between } from './medium';
import { distanceAt, rayLength, shareAt } from './ray';
import { sineOfRow } from './view';

const SLICE_BYTES = VEIL_COLUMNS * VIEW_CELL_BYTES;
const ROW_BYTES = (VEIL_STEPS + 1) * SLICE_BYTES;
const ROWS = VEIL_GROUND_ROWS + VEIL_SKY_ROWS;

/** The planes of `findCells` are followed by those of the row below each sample, and of the row above. */
const LOWER: usize = CELLS_BYTES;
const UPPER: usize = 2 * CELLS_BYTES;

function gathered(values: usize, indices: v128): v128 {
  const at = i32x4.shl(indices, 2);
  let found = v128.load32_zero(values + i32x4.extract_lane(at, 0));
  found = v128.load32_lane(values + i32x4.extract_lane(at, 1), found, 1);
  found = v128.load32_lane(values + i32x4.extract_lane(at, 2), found, 2);
  return v128.load32_lane(values + i32x4.extract_lane(at, 3), found, 3);
}

/**
 * Writes cells in which `UP` is the way to the next slice of one row. Near the horizon, neighbouring rows are sliced at
 * quite different distances, so each is searched by itself.
 */
function findSlices(out: usize, cells: usize, rowsUp: i32, sines: usize, distances: Plane, eye: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const cell = i32x4.add(v128.load(cells + at, CELL), splatInt(rowsUp * ROW_BYTES));
    const row = toInt(times(toFloat(cell), 1 / float(ROW_BYTES)));
    const sine = gathered(sines, row);
    const length = rayLength(eye, sine, below(toFloat(row), float(VEIL_GROUND_ROWS)));
    const distance = v128.load(distances + at);
    const place = times(shareAt(distance, eye, sine, length), float(VEIL_STEPS));
    const slice = f32x4.floor(clamp(place, 0, float(VEIL_STEPS - 1)));
    const near = distanceAt(times(slice, 1 / float(VEIL_STEPS)), eye, sine, length);
    const far = distanceAt(times(plus(slice, 1), 1 / float(VEIL_STEPS)), eye, sine, length);
    v128.store(out + at, i32x4.add(cell, toInt(times(slice, float(SLICE_BYTES)))), CELL);
    v128.store(out + at, saturate(div(sub(distance, near), sub(far, near))), UP);
    v128.store(out + at, v128.load(cells + at, ACROSS), ACROSS);
    v128.store(out + at, v128.load(cells + at, PHASE), PHASE);
  } while ((at += 16) < end);
}

function veilAt(table: usize, p: usize): v128 {
  const lower = airAt(table, SLICE_BYTES, p + LOWER);
  return between(lower, airAt(table, SLICE_BYTES, p + UPPER), v128.load32_splat(p, UP));
}

function throughAt(table: usize, p: usize): v128 {
  const lower = clearnessAt(table, SLICE_BYTES, p + LOWER);
  return between(lower, clearnessAt(table, SLICE_BYTES, p + UPPER), v128.load32_splat(p, UP));
}

/**
 * For each sample of the block, writes the light that the air adds between the eye and its distance, and the share of
 * light from there that gets through. The layer must have asked for the `veil` passes.
 */
export function veil(light: Colors, transmittance: Colors, directions: Vectors, distances: Plane, air: Air): void {
  fill(light, 0, 0, 0, 0);
  fill(transmittance, 0, 0, 0, 0);
  const cells = push(3 * CELLS_BYTES);
  const sines = push(4 * ROWS);
  const one = splat(1);
  for (let row = 0; row < ROWS; row++)
    store<f32>(sines + 4 * row, sineOfRow(air, row, VEIL_GROUND_ROWS, VEIL_SKY_ROWS));
  for (let lamp = air + AIR_SUN; lamp <= air + AIR_MOON; lamp += AIR_MOON - AIR_SUN) {
    const table = load<usize>(lamp, LAMP_VEIL);
    if (!table) continue;
    findCells(cells, directions, air, lamp, VEIL_COLUMNS, VEIL_GROUND_ROWS, VEIL_SKY_ROWS, ROW_BYTES, 1e-12);
    findSlices(cells + LOWER, cells, 0, sines, distances, load<f32>(air, AIR_EYE));
    findSlices(cells + UPPER, cells, 1, sines, distances, load<f32>(air, AIR_EYE));
    for (let at: usize = 0; at < planeBytes; at += 16) {
      const p = cells + at;
      const first = veilAt(table, p);
      addLampRgbs(light + at, lamp, first, veilAt(table, p + 4), veilAt(table, p + 8), veilAt(table, p + 12));
      if (lamp != air + AIR_SUN) continue;
      const a = throughAt(table, p);
      const b = throughAt(table, p + 4);
      addRgbs(transmittance + at, a, b, throughAt(table, p + 8), throughAt(table, p + 12), one, one, one);
    }
  }
  pop(cells);
}
