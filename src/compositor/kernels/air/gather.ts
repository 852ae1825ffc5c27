/** The light of one order of scattering that arrives at a height along one pitch, for every sun and bearing. */
import { AIR_ALBEDO, AIR_SUNLIGHT, DIFFUSE_BEARINGS, DIFFUSE_SUNS, SPECTRUM_BYTES } from '../../layers/sky/codes';
import { SUNLIGHT_PITCHES } from '../../layers/sky/codes';
import { pop, push } from '../block';
import { cosPi, PI, sinPi } from '../math';
import { Address } from '../planes';
import { float, fract, mad, max, mul, times, toInt } from '../simd';
import { addDiffuse, bearingCosines, FROM_ABOVE, irradianceAt, levelOf, PITCH_BYTES, placeOfPitch } from './diffuse';
import { addTo, Air, between, gasPhase, hazePhase } from './medium';
import { ARC, cosineOf, degreesOf, END_ARC, GAS_WEIGHT, HAZE_WEIGHT, HEIGHT, pushSteps, Step, STEP_BYTES } from './ray';
import { TRANSMITTANCE } from './ray';
import { placeOfSun, sineOfDegrees, SUNLIGHT_ROW_BYTES, sunlightAt, sunlightColumn, sunlightRow } from './sunlight';

/** Direct sunlight has the edge of Earth's shadow in it, and so takes more steps than diffuse light. */
const DIRECT_STEPS = 24;
const DIFFUSE_STEPS = 12;

const RAYS = DIFFUSE_SUNS * DIFFUSE_BEARINGS;

/** What is known of each sun and bearing: planes of one float each. */
const GAS_PHASE = 0;
const HAZE_PHASE = 4 * RAYS;
const SUN_DEG = 8 * RAYS;
const BEARING_COSINE = 12 * RAYS;
const ENTRY = 16 * RAYS;
const FRACTION = 20 * RAYS;

function describeRays(rays: usize, sunsDeg: usize, sine: f32): void {
  for (let ray = 0; ray < RAYS; ray += 4) {
    const sunDeg = v128.load32_splat(sunsDeg + 4 * (ray / DIFFUSE_BEARINGS));
    const bearing = bearingCosines(ray % DIFFUSE_BEARINGS);
    const halfTurns = times(sunDeg, 1 / 180.0);
    const cosine = mad(times(cosPi(halfTurns), cosineOf(sine)), bearing, times(sinPi(halfTurns), sine));
    v128.store(rays + 4 * ray, gasPhase(cosine), GAS_PHASE);
    v128.store(rays + 4 * ray, hazePhase(cosine), HAZE_PHASE);
    v128.store(rays + 4 * ray, sunDeg, SUN_DEG);
    v128.store(rays + 4 * ray, bearing, BEARING_COSINE);
  }
}

function scatteredOnce(step: Step, entry: usize, ray: usize): v128 {
  const gas = mul(v128.load(step, GAS_WEIGHT), v128.load32_splat(ray, GAS_PHASE));
  const sunlight = between(v128.load(entry), v128.load(entry, SPECTRUM_BYTES), v128.load32_splat(ray, FRACTION));
  return mul(mad(v128.load(step, HAZE_WEIGHT), v128.load32_splat(ray, HAZE_PHASE), gas), sunlight);
}

function addDirect(fans: usize, air: Air, rays: usize, step: Step): void {
  const row = load<usize>(air, AIR_SUNLIGHT) + <i32>(sunlightRow(load<f32>(step, HEIGHT)) + 0.5) * SUNLIGHT_ROW_BYTES;
  const end = rays + 4 * RAYS;
  let ray = rays;
  do {
    const sunDeg = mad(v128.load(ray, BEARING_COSINE), v128.load32_splat(step, ARC), v128.load(ray, SUN_DEG));
    const place = placeOfSun(sunDeg, SUNLIGHT_PITCHES);
    v128.store(ray, toInt(times(f32x4.floor(place), float(SPECTRUM_BYTES))), ENTRY);
    v128.store(ray, fract(place), FRACTION);
  } while ((ray += 16) < end);
  ray = rays;
  do {
    const entry = row + load<usize>(ray, ENTRY);
    addTo(fans, scatteredOnce(step, entry, ray));
    addTo(fans + 16, scatteredOnce(step + 16, entry + 16, ray));
    fans += SPECTRUM_BYTES;
  } while ((ray += 4) < end);
}

/** Four bands of the sun's irradiance on level ground. */
export function sunOnGround(air: Air, half: usize, sunDeg: f32): v128 {
  return times(sunlightAt(air, half, 0, sunlightColumn(sunDeg)), max<f32>(sineOfDegrees(sunDeg), 0));
}

function addGround(fans: usize, air: Air, rays: usize, last: Step, previous: Address): void {
  for (let ray = rays; ray < rays + 4 * RAYS; ray += 4, fans += SPECTRUM_BYTES) {
    const sunDeg = load<f32>(ray, SUN_DEG) + load<f32>(ray, BEARING_COSINE) * load<f32>(last, END_ARC);
    for (let half: usize = 0; half < 32; half += 16) {
      const light = previous ? irradianceAt(previous, 0, FROM_ABOVE, half, sunDeg) : sunOnGround(air, half, sunDeg);
      const reflected = times(mul(light, v128.load(air + half, AIR_ALBEDO)), 1 / PI);
      addTo(fans + half, mul(reflected, v128.load(last + half, TRANSMITTANCE)));
    }
  }
}

/** Writes a fan for each sun. `previous` is the table of the order before, or 0 for light straight from the sun. */
export function gather(
  fans: usize,
  air: Air,
  previous: Address,
  sunsDeg: usize,
  height: f32,
  sine: f32,
  lands: bool,
): void {
  const count = previous ? DIFFUSE_STEPS : DIRECT_STEPS;
  const rays = push(24 * RAYS);
  describeRays(rays, sunsDeg, sine);
  const steps = pushSteps(air, height, sine, lands, count);
  const pitchDeg = degreesOf(sine, cosineOf(sine));
  memory.fill(fans, 0, PITCH_BYTES);
  for (let step = steps; step < steps + count * STEP_BYTES; step += STEP_BYTES) {
    if (!previous) {
      addDirect(fans, air, rays, step);
      continue;
    }
    const arcDeg = load<f32>(step, ARC);
    const pitch = placeOfPitch(pitchDeg + arcDeg);
    const upper = pitch - f32.floor(pitch);
    const level = levelOf(load<f32>(step, HEIGHT));
    addDiffuse(fans, sunsDeg, DIFFUSE_SUNS, previous, step, arcDeg, level, <i32>pitch, 1 - upper, upper);
  }
  if (lands) addGround(fans, air, rays, steps + (count - 1) * STEP_BYTES, previous);
  pop(rays);
}
