/**
 * Reads a table of diffuse light: the radiance that air sends on in each direction, for each unit that it scatters.
 * A ray is taken to keep its bearing from the sun, so that an arc round the Earth raises the sun by arc · cos(bearing).
 */
import { DIFFUSE_BEARINGS, DIFFUSE_HEIGHTS, DIFFUSE_PITCHES, DIFFUSE_SUNS } from '../../layers/sky/codes';
import { LEVEL_BYTES, SPECTRUM_BYTES } from '../../layers/sky/codes';
import { pop, push } from '../block';
import { cosPi, power } from '../math';
import { Address } from '../planes';
import { add, counting, div, float, mad, min, mul, plus, splat, sub, times, toFloat, toInt } from '../simd';
import { addTo, between, decay, first, Spectrum } from './medium';
import { DEPTH, GAS_WEIGHT, HAZE_WEIGHT, Step } from './ray';
import { placeOfSun } from './sunlight';

/** A fan is a spectrum for each bearing. A level has one for each pitch and sun. */
export const FAN_BYTES = DIFFUSE_BEARINGS * SPECTRUM_BYTES;
export const PITCH_BYTES = DIFFUSE_SUNS * FAN_BYTES;
export const FROM_ABOVE = DIFFUSE_PITCHES * PITCH_BYTES;
export const FROM_BELOW = FROM_ABOVE + DIFFUSE_SUNS * SPECTRUM_BYTES;
export const PITCH_STEP_DEG: f32 = 180 / <f32>(DIFFUSE_PITCHES - 1);

/** Levels crowd towards the ground, so that four of them fall within the haze. */
const CROWDING: f32 = 2.5;
const HIGHEST: f32 = 0.9 * DEPTH;

export function heightOfLevel(level: i32): f32 {
  return HIGHEST * first(power(splat(float(level) / float(DIFFUSE_HEIGHTS - 1)), CROWDING));
}

/** Where a height falls among the levels. Its fraction is linear in height. */
export function levelOf(height: f32): f32 {
  const level = min(
    <i32>(first(power(splat(height / HIGHEST), 1 / CROWDING)) * float(DIFFUSE_HEIGHTS - 1)),
    DIFFUSE_HEIGHTS - 2,
  );
  const lower = heightOfLevel(level);
  return float(level) + min<f32>(f32.abs(height - lower) / (heightOfLevel(level + 1) - lower), 0.9999);
}

/**
 * Twilight falls by a factor of 2.5 for each degree that the sun sinks, which no straight line between entries follows.
 * So the table holds light divided by this curve, which falls likewise.
 */
export function twilight(pitchDeg: v128): v128 {
  return div(splat(1), plus(decay(times(plus(pitchDeg, 2), 1 / 1.1)), 1));
}

/** Of four bearings from `from` on. They are the middles of equal parts of a half turn. */
export function bearingCosines(from: i32): v128 {
  return cosPi(times(plus(toFloat(counting(from)), 0.5), 1 / float(DIFFUSE_BEARINGS)));
}

/** The irradiance at a level, where `side` is `FROM_ABOVE` or `FROM_BELOW`. */
export function irradianceAt(table: Address, level: i32, side: i32, half: usize, sunDeg: f32): v128 {
  const place = first(placeOfSun(splat(sunDeg), DIFFUSE_SUNS));
  const entry = table + level * LEVEL_BYTES + side + <i32>place * SPECTRUM_BYTES + half;
  const stored = between(v128.load(entry), v128.load(entry, SPECTRUM_BYTES), splat(place - f32.floor(place)));
  return mul(stored, twilight(splat(sunDeg)));
}

/** Blends two levels and two pitches of the table, and weighs that by what the step scatters. */
function blendCorners(out: usize, corner: usize, bytes: i32, step: Step, up: f32, lower: f32, upper: f32): void {
  const low = add(v128.load(step, GAS_WEIGHT), v128.load(step, HAZE_WEIGHT));
  const high = add(v128.load(step + 16, GAS_WEIGHT), v128.load(step + 16, HAZE_WEIGHT));
  const a = splat((1 - up) * lower);
  const b = splat((1 - up) * upper);
  const c = splat(up * lower);
  const d = splat(up * upper);
  const end = out + bytes;
  do {
    v128.store(out, mul(low, fourCorners(corner, a, b, c, d)));
    v128.store(out, mul(high, fourCorners(corner + 16, a, b, c, d)), 16);
    corner += SPECTRUM_BYTES;
  } while ((out += SPECTRUM_BYTES) < end);
}

function fourCorners(corner: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  const lower = mad(v128.load(corner), a, mul(v128.load(corner, PITCH_BYTES), b));
  return add(lower, mad(v128.load(corner, LEVEL_BYTES), c, mul(v128.load(corner, LEVEL_BYTES + PITCH_BYTES), d)));
}

function addBetweenSuns(sum: Spectrum, entry: Spectrum, before: f32, after: f32): void {
  addTo(sum, add(times(v128.load(entry), before), times(v128.load(entry, FAN_BYTES), after)));
  addTo(sum + 16, add(times(v128.load(entry, 16), before), times(v128.load(entry, FAN_BYTES + 16), after)));
}

/**
 * Adds what a step of a ray scatters of the table's light to a fan for each of `count` suns, whose pitches ascend.
 * It reads the table's pitches `pitch` and `pitch + 1`, with the weights `lower` and `upper`.
 */
export function addDiffuse(
  fans: usize,
  sunsDeg: usize,
  count: i32,
  table: Address,
  step: Step,
  arcDeg: f32,
  level: f32,
  pitch: i32,
  lower: f32,
  upper: f32,
): void {
  const from = <i32>first(placeOfSun(splat(load<f32>(sunsDeg) - arcDeg), DIFFUSE_SUNS));
  const to = <i32>first(placeOfSun(splat(load<f32>(sunsDeg + 4 * (count - 1)) + arcDeg), DIFFUSE_SUNS)) + 2;
  const blended = push(PITCH_BYTES);
  const corner = table + <i32>level * LEVEL_BYTES + pitch * PITCH_BYTES + from * FAN_BYTES;
  blendCorners(
    blended + from * FAN_BYTES,
    corner,
    (to - from) * FAN_BYTES,
    step,
    level - f32.floor(level),
    lower,
    upper,
  );

  for (let bearing = 0; bearing < DIFFUSE_BEARINGS; bearing += 4) {
    const rise = times(bearingCosines(bearing), arcDeg);
    const entries = blended + bearing * SPECTRUM_BYTES;
    for (let sun = 0; sun < count; sun++) {
      const sunDeg = add(v128.load32_splat(sunsDeg + 4 * sun), rise);
      const place = placeOfSun(sunDeg, DIFFUSE_SUNS);
      const scale = twilight(sunDeg);
      const after = mul(sub(place, f32x4.floor(place)), scale);
      const before = sub(scale, after);
      const at = toInt(times(f32x4.floor(place), float(FAN_BYTES)));
      const sum = fans + sun * FAN_BYTES + bearing * SPECTRUM_BYTES;
      addBetweenSuns(
        sum,
        entries + i32x4.extract_lane(at, 0),
        f32x4.extract_lane(before, 0),
        f32x4.extract_lane(after, 0),
      );
      addBetweenSuns(
        sum + 32,
        entries + 32 + i32x4.extract_lane(at, 1),
        f32x4.extract_lane(before, 1),
        f32x4.extract_lane(after, 1),
      );
      addBetweenSuns(
        sum + 64,
        entries + 64 + i32x4.extract_lane(at, 2),
        f32x4.extract_lane(before, 2),
        f32x4.extract_lane(after, 2),
      );
      addBetweenSuns(
        sum + 96,
        entries + 96 + i32x4.extract_lane(at, 3),
        f32x4.extract_lane(before, 3),
        f32x4.extract_lane(after, 3),
      );
    }
  }
  pop(blended);
}

/** Where a ray's pitch falls among the table's. */
export function placeOfPitch(pitchDeg: f32): f32 {
  return min<f32>(f32.abs(pitchDeg + 90) / PITCH_STEP_DEG, float(DIFFUSE_PITCHES) - 1.001);
}
