/** Looks up each sample of a block in the tables of `view.ts`. Directions are in the layer's axes. */
import { PLANE_BYTES } from '../../codes';
import { AIR_HORIZON_COSINE, AIR_HORIZON_SINE, AIR_MOON, AIR_SUN, LAMP_BEARING } from '../../layers/sky/codes';
import { LAMP_DIRECTION, LAMP_SHARE, LAMP_VIEW, VIEW_CELL_BYTES, VIEW_COLUMNS } from '../../layers/sky/codes';
import { VIEW_GROUND_ROWS, VIEW_SKY_ROWS } from '../../layers/sky/codes';
import { planeBytes, pop, push } from '../block';
import { xIn } from '../matrix';
import { BLUE, Colors, GREEN, RED, Vectors, X, Y, Z } from '../planes';
import { above, abs, add, below, div, dot2, float, highHalves, hypot, lowHalves, mad, max, min, mul } from '../simd';
import { oneMinus, plus, saturate, select, splat, sqrt, sub, times, toInt, zipHigh, zipLow } from '../simd';
import { addTo, Air, between, hazePhase, Lamp } from './medium';
import { CLEARNESS, GROUND_LIGHT, HAZE_LIGHT, SMOOTH_LIGHT, widestTangent } from './view';

/** The planes that `findCells` writes: a cell's offset, the way to the next column and row, and haze's phase. */
export const CELL: usize = 0;
export const ACROSS: usize = PLANE_BYTES;
export const UP: usize = 2 * PLANE_BYTES;
export const PHASE: usize = 3 * PLANE_BYTES;
/** The tangent of half the angle above the horizon. */
export const RISE: usize = 4 * PLANE_BYTES;
export const CELLS_BYTES = 5 * PLANE_BYTES;

export const VIEW_ROW_BYTES = VIEW_COLUMNS * VIEW_CELL_BYTES;

/** A sample within half of `edgeRad` of the horizon is a blend of the last row of ground and the first of sky. */
export function findCells(
  cells: usize,
  directions: Vectors,
  air: Air,
  lamp: Lamp,
  columns: i32,
  groundRows: i32,
  skyRows: i32,
  rowBytes: i32,
  edgeRad: f32,
): void {
  const sine = v128.load32_splat(air, AIR_HORIZON_SINE);
  const cosine = v128.load32_splat(air, AIR_HORIZON_COSINE);
  const skyScale = splat(float(skyRows - 1) / f32.sqrt(widestTangent(air, 1)));
  const groundScale = splat(-float(groundRows - 1) / f32.sqrt(widestTangent(air, -1)));
  const end = planeBytes;
  let at: usize = 0;
  do {
    const x = v128.load(directions + at, X);
    const y = v128.load(directions + at, Y);
    const z = v128.load(directions + at, Z);
    const ring = hypot(x, z);
    const rise = div(sub(mul(y, cosine), mul(ring, sine)), plus(dot2(ring, y, cosine, sine), 1));
    const fromEdge = mul(sqrt(abs(rise)), select(below(rise, 0), groundScale, skyScale));
    const inSky = saturate(plus(times(rise, 2 / edgeRad), 0.5));
    const row = max(
      splat(0),
      add(plus(inSky, float(groundRows - 1)), v128.and(above(abs(rise), edgeRad / 4), fromEdge)),
    );
    const ahead = dot2(x, z, v128.load32_splat(lamp, LAMP_BEARING), v128.load32_splat(lamp, LAMP_BEARING + 4));
    const halfSine = sqrt(saturate(times(oneMinus(div(ahead, max(ring, splat(1e-20)))), 0.5)));
    const column = times(halfSine, float(columns - 1));
    const lower = min(f32x4.floor(row), splat(float(groundRows + skyRows - 2)));
    const left = min(f32x4.floor(column), splat(float(columns - 2)));
    v128.store(cells + at, toInt(mad(lower, splat(float(rowBytes)), times(left, float(VIEW_CELL_BYTES)))), CELL);
    v128.store(cells + at, sub(column, left), ACROSS);
    v128.store(cells + at, sub(row, lower), UP);
    v128.store(cells + at, hazePhase(xIn(lamp + LAMP_DIRECTION, directions + at)), PHASE);
    v128.store(cells + at, rise, RISE);
  } while ((at += 16) < end);
}

function litCell(cell: usize, phase: v128): v128 {
  return mad(v128.load(cell, HAZE_LIGHT), phase, v128.load(cell, SMOOTH_LIGHT));
}

/** The air's light for the sample whose planes are at `p`. */
export function airAt(table: usize, rowBytes: i32, p: usize): v128 {
  const cell = table + load<usize>(p, CELL);
  const phase = v128.load32_splat(p, PHASE);
  const across = v128.load32_splat(p, ACROSS);
  const lower = between(litCell(cell, phase), litCell(cell + VIEW_CELL_BYTES, phase), across);
  const upper = between(litCell(cell + rowBytes, phase), litCell(cell + rowBytes + VIEW_CELL_BYTES, phase), across);
  return between(lower, upper, v128.load32_splat(p, UP));
}

function groundAt(table: usize, p: usize): v128 {
  const cell = table + GROUND_LIGHT + load<usize>(p, CELL);
  const across = v128.load32_splat(p, ACROSS);
  const lower = between(v128.load(cell), v128.load(cell, VIEW_CELL_BYTES), across);
  const upper = between(v128.load(cell, VIEW_ROW_BYTES), v128.load(cell, VIEW_ROW_BYTES + VIEW_CELL_BYTES), across);
  return between(lower, upper, v128.load32_splat(p, UP));
}

/** Clearness is the same at every bearing. */
export function clearnessAt(table: usize, rowBytes: i32, p: usize): v128 {
  const cell = table + CLEARNESS + load<usize>(p, CELL);
  return between(v128.load(cell), v128.load(cell + rowBytes), v128.load32_splat(p, UP));
}

/** Adds four RGB vectors to four samples of the planes, each channel times that sample of `gains`. */
export function addRgbs(color: Colors, a: v128, b: v128, c: v128, d: v128, red: v128, green: v128, blue: v128): void {
  addTo(color + RED, mul(lowHalves(zipLow(a, b), zipLow(c, d)), red));
  addTo(color + GREEN, mul(highHalves(zipLow(a, b), zipLow(c, d)), green));
  addTo(color + BLUE, mul(lowHalves(zipHigh(a, b), zipHigh(c, d)), blue));
}

export function addLampRgbs(color: Colors, lamp: Lamp, a: v128, b: v128, c: v128, d: v128): void {
  const share = lamp + LAMP_SHARE;
  addRgbs(color, a, b, c, d, v128.load32_splat(share), v128.load32_splat(share, 4), v128.load32_splat(share, 8));
}

function pushViewCells(directions: Vectors, air: Air, lamp: Lamp, sampleRad: f32): usize {
  const cells = push(CELLS_BYTES);
  findCells(cells, directions, air, lamp, VIEW_COLUMNS, VIEW_GROUND_ROWS, VIEW_SKY_ROWS, VIEW_ROW_BYTES, sampleRad);
  return cells;
}

function addLamp(color: Colors, ground: Colors, directions: Vectors, air: Air, lamp: Lamp, sampleRad: f32): void {
  const table = load<usize>(lamp, LAMP_VIEW);
  if (!table) return;
  const cells = pushViewCells(directions, air, lamp, sampleRad);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const p = cells + at;
    const a = airAt(table, VIEW_ROW_BYTES, p);
    const b = airAt(table, VIEW_ROW_BYTES, p + 4);
    addLampRgbs(color + at, lamp, a, b, airAt(table, VIEW_ROW_BYTES, p + 8), airAt(table, VIEW_ROW_BYTES, p + 12));
    if (v128.any_true(i32x4.lt_s(v128.load(p, CELL), i32x4.splat(VIEW_GROUND_ROWS * VIEW_ROW_BYTES))))
      addLampRgbs(
        ground + at,
        lamp,
        groundAt(table, p),
        groundAt(table, p + 4),
        groundAt(table, p + 8),
        groundAt(table, p + 12),
      );
  } while ((at += 16) < end);
  pop(cells);
}

/** Adds the air's own light to `color`, and the ground's to `ground`, which may be the same planes. */
export function addAir(color: Colors, ground: Colors, directions: Vectors, air: Air, sampleRad: f32): void {
  addLamp(color, ground, directions, air, air + AIR_SUN, sampleRad);
  addLamp(color, ground, directions, air, air + AIR_MOON, sampleRad);
}

/** Adds light from `space`, as the air dims and reddens it and the ground hides it. */
export function addThroughAir(color: Colors, space: Colors, directions: Vectors, air: Air, sampleRad: f32): void {
  const table = load<usize>(air + AIR_SUN, LAMP_VIEW);
  const cells = pushViewCells(directions, air, air + AIR_SUN, sampleRad);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const p = cells + at;
    addRgbs(
      color + at,
      clearnessAt(table, VIEW_ROW_BYTES, p),
      clearnessAt(table, VIEW_ROW_BYTES, p + 4),
      clearnessAt(table, VIEW_ROW_BYTES, p + 8),
      clearnessAt(table, VIEW_ROW_BYTES, p + 12),
      v128.load(space + at, RED),
      v128.load(space + at, GREEN),
      v128.load(space + at, BLUE),
    );
  } while ((at += 16) < end);
  pop(cells);
}
