/**
 * What the air tells whatever floats in it. Places are in km in the layer's frame, with x and z measured from the eye,
 * and heights from the curved ground. A colour is one vector of red, green and blue, where 1 is 10,000 cd/m² or lux.
 */
import { PLANE_BYTES } from '../../codes';
import { AIR_DIFFUSE, AIR_EYE, AIR_GLOW, AIR_GROUND_RGB, AIR_KEY, AIR_MOON, AIR_SUN } from '../../layers/sky/codes';
import { LAMP_BEARING, LAMP_PITCH, LAMP_SHARE, LAMP_VEIL, LAMP_VIEW } from '../../layers/sky/codes';
import { VEIL_COLUMNS, VEIL_GROUND_ROWS, VEIL_SKY_ROWS, VEIL_STEPS, VIEW_CELL_BYTES } from '../../layers/sky/codes';
import { planeBytes, pop, push } from '../block';
import { fill } from '../color';
import { PI } from '../math';
import { Colors, Plane, Vectors, Y } from '../planes';
import { add, below, clamp, div, float, max, mul, plus, saturate, splat, sub, times, toInt } from '../simd';
import { FROM_ABOVE, FROM_BELOW, irradianceAt, levelOf } from './diffuse';
import { addLampRgbs, addRgbs, airAt, CELL, CELLS_BYTES, clearnessAt, findCells, RISE } from './look';
import { Air, between, Lamp, toRgb } from './medium';
import { distanceAt, RADIUS, rayLength, shareAt } from './ray';
import { sunlightAt, sunlightColumn, sunlightRow } from './sunlight';

const SLICE_BYTES = VEIL_COLUMNS * VIEW_CELL_BYTES;
const ROW_BYTES = (VEIL_STEPS + 1) * SLICE_BYTES;
/** A plane after those of `findCells`: the way to the next slice. */
const FURTHER = CELLS_BYTES;

/** A lamp stands higher over places that lie towards it. */
function pitchAt(lamp: Lamp, x: f32, z: f32): f32 {
  const towards = x * load<f32>(lamp, LAMP_BEARING) + z * load<f32>(lamp, LAMP_BEARING + 4);
  return load<f32>(lamp, LAMP_PITCH) + towards * (180 / (PI * RADIUS));
}

/** The key light's irradiance on a surface that faces it. It is 0 in Earth's shadow. */
export function keyLight(air: Air, x: f32, height: f32, z: f32): v128 {
  const row = sunlightRow(height);
  const column = sunlightColumn(pitchAt(air + AIR_KEY, x, z));
  const rgb = toRgb(air, sunlightAt(air, 0, row, column), sunlightAt(air, 16, row, column));
  return mul(rgb, v128.load(air + AIR_KEY, LAMP_SHARE));
}

function lampAmbient(air: Air, lamp: Lamp, side: i32, level: f32, x: f32, z: f32): v128 {
  if (!load<usize>(lamp, LAMP_VIEW)) return splat(0);
  const table = load<usize>(air, AIR_DIFFUSE);
  const pitchDeg = pitchAt(lamp, x, z);
  const lower = <i32>level;
  const up = splat(level - float(lower));
  const low = between(
    irradianceAt(table, lower, side, 0, pitchDeg),
    irradianceAt(table, lower + 1, side, 0, pitchDeg),
    up,
  );
  const high = between(
    irradianceAt(table, lower, side, 16, pitchDeg),
    irradianceAt(table, lower + 1, side, 16, pitchDeg),
    up,
  );
  return mul(times(toRgb(air, low, high), 1 / PI), v128.load(lamp, LAMP_SHARE));
}

function ambient(air: Air, side: i32, x: f32, height: f32, z: f32): v128 {
  const level = levelOf(max<f32>(height, 0));
  return add(lampAmbient(air, air + AIR_SUN, side, level, x, z), lampAmbient(air, air + AIR_MOON, side, level, x, z));
}

/** The mean radiance of the clear sky above a place: its irradiance over π. It is too slow to ask for each sample. */
export function skyAmbient(air: Air, x: f32, height: f32, z: f32): v128 {
  return add(ambient(air, FROM_ABOVE, x, height, z), v128.load(air, AIR_GLOW));
}

/** The same of the unshaded ground and the air below a place. */
export function groundAmbient(air: Air, x: f32, height: f32, z: f32): v128 {
  return add(ambient(air, FROM_BELOW, x, height, z), mul(v128.load(air, AIR_GLOW), v128.load(air, AIR_GROUND_RGB)));
}

function findSlices(cells: usize, directions: Vectors, distances: Plane, eye: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const sine = v128.load(directions + at, Y);
    const length = rayLength(eye, sine, below(v128.load(cells + at, RISE), 0));
    const distance = v128.load(distances + at);
    const slice = f32x4.floor(
      clamp(times(shareAt(distance, eye, sine, length), float(VEIL_STEPS)), 0, float(VEIL_STEPS - 1)),
    );
    const near = distanceAt(times(slice, 1 / float(VEIL_STEPS)), eye, sine, length);
    const far = distanceAt(times(plus(slice, 1), 1 / float(VEIL_STEPS)), eye, sine, length);
    v128.store(cells + at, saturate(div(sub(distance, near), sub(far, near))), FURTHER);
    v128.store(cells + at, i32x4.add(v128.load(cells + at, CELL), toInt(times(slice, float(SLICE_BYTES)))), CELL);
  } while ((at += 16) < end);
}

function veilAt(table: usize, p: usize): v128 {
  return between(airAt(table, ROW_BYTES, p), airAt(table + SLICE_BYTES, ROW_BYTES, p), v128.load32_splat(p, FURTHER));
}

function throughAt(table: usize, p: usize): v128 {
  const near = clearnessAt(table, ROW_BYTES, p);
  return between(near, clearnessAt(table + SLICE_BYTES, ROW_BYTES, p), v128.load32_splat(p, FURTHER));
}

/**
 * For each sample of the block, writes the light that the air adds between the eye and its distance, and the share of
 * light from there that gets through. The layer must have asked for the `veil` passes.
 */
export function veil(light: Colors, transmittance: Colors, directions: Vectors, distances: Plane, air: Air): void {
  fill(light, 0, 0, 0, 0);
  fill(transmittance, 0, 0, 0, 0);
  const cells = push(CELLS_BYTES + PLANE_BYTES);
  const one = splat(1);
  for (let lamp = air + AIR_SUN; lamp <= air + AIR_MOON; lamp += AIR_MOON - AIR_SUN) {
    const table = load<usize>(lamp, LAMP_VEIL);
    if (!table) continue;
    findCells(cells, directions, air, lamp, VEIL_COLUMNS, VEIL_GROUND_ROWS, VEIL_SKY_ROWS, ROW_BYTES, 1e-12);
    findSlices(cells, directions, distances, load<f32>(air, AIR_EYE));
    for (let at: usize = 0; at < planeBytes; at += 16) {
      const p = cells + at;
      addLampRgbs(
        light + at,
        lamp,
        veilAt(table, p),
        veilAt(table, p + 4),
        veilAt(table, p + 8),
        veilAt(table, p + 12),
      );
      if (lamp != air + AIR_SUN) continue;
      const a = throughAt(table, p);
      addRgbs(
        transmittance + at,
        a,
        throughAt(table, p + 4),
        throughAt(table, p + 8),
        throughAt(table, p + 12),
        one,
        one,
        one,
      );
    }
  }
  pop(cells);
}
