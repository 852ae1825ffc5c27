/**
 * Multiple scattering, an order at a time, with the directions kept. Light is gathered along a set of pitches and
 * bearings, and scattered into the table's. Scattering is a convolution in bearing, so it is done on cosine series.
 */
import { AIR_HAZE, AIR_RAYLEIGH, DIFFUSE_BEARINGS, DIFFUSE_PITCHES, DIFFUSE_SUNS } from '../../layers/sky/codes';
import { FALLING_RAYS, LEVEL_BYTES, RISING_RAYS, SPECTRUM_BYTES } from '../../layers/sky/codes';
import { pop, push } from '../block';
import { cosPi, TAU } from '../math';
import { Address } from '../planes';
import { add, counting, div, float, mad, max, min, mul, oneMinus, plus, splat, sumOfLanes, times } from '../simd';
import { toFloat } from '../simd';
import { FAN_BYTES, FROM_ABOVE, FROM_BELOW, heightOfLevel, PITCH_BYTES, PITCH_STEP_DEG, twilight } from './diffuse';
import { gather } from './gather';
import { addTo, Air, between, first, gasDensity, gasPhase, HAZE_ALBEDO, hazeDensity, hazePhase } from './medium';
import { cosineOf, horizonSine } from './ray';
import { pitchOfSun, sineOfDegrees } from './sunlight';

const RAYS = RISING_RAYS + FALLING_RAYS;
const TERMS = DIFFUSE_BEARINGS;
/** The phase functions are expanded from this many bearings. */
const PHASE_SAMPLES = 16;

/** Each order is at most this share of the one before, since haze absorbs and light escapes. */
const SLOWEST_FALL: f32 = 0.9;

function cosineTerm(term: i32, bearing: i32): f32 {
  return first(cosPi(splat((float(term) * (float(bearing) + 0.5)) / float(DIFFUSE_BEARINGS))));
}

/** Multiplies each of `count` fans by a square matrix, in place. */
function transformFans(fans: usize, count: i32, matrix: usize): void {
  const copy = push(FAN_BYTES);
  for (let fan = fans; fan < fans + count * FAN_BYTES; fan += FAN_BYTES) {
    for (let at = 0; at < FAN_BYTES; at += 16) v128.store(copy + at, v128.load(fan + at));
    for (let row = 0; row < TERMS; row++) {
      v128.store(fan + row * SPECTRUM_BYTES, dotFan(copy, matrix + 4 * TERMS * row));
      v128.store(fan + row * SPECTRUM_BYTES, dotFan(copy + 16, matrix + 4 * TERMS * row), 16);
    }
  }
  pop(copy);
}

function dotPair(fan: usize, row: usize): v128 {
  return mad(v128.load(fan), v128.load32_splat(row), mul(v128.load(fan, SPECTRUM_BYTES), v128.load32_splat(row, 4)));
}

/** The sum of eight vectors, a spectrum apart, each weighed by a float of `row`. */
export function dotFan(fan: usize, row: usize): v128 {
  return add(
    add(dotPair(fan, row), dotPair(fan + 64, row + 8)),
    add(dotPair(fan + 128, row + 16), dotPair(fan + 192, row + 24)),
  );
}

/** Writes a fan: the cosine series of the share of a ray's light that the air at `height` turns to another pitch. */
function expandPhase(fan: usize, air: Air, height: f32, fromSine: f32, toSine: f32, solidAngle: f32): void {
  for (let term = 0; term < TERMS; term++) {
    let gas = splat(0);
    let haze = splat(0);
    for (let sample = 0; sample < PHASE_SAMPLES; sample += 4) {
      const halfTurns = times(plus(toFloat(counting(sample)), 0.5), 1 / float(PHASE_SAMPLES));
      const cosine = plus(times(cosPi(halfTurns), cosineOf(fromSine) * cosineOf(toSine)), fromSine * toSine);
      const wave = times(cosPi(times(halfTurns, float(term))), solidAngle / float(PHASE_SAMPLES));
      gas = mad(gasPhase(cosine), wave, gas);
      haze = mad(hazePhase(cosine), wave, haze);
    }
    for (let half: usize = 0; half < 32; half += 16) {
      const ofGas = mul(v128.load(air + half, AIR_RAYLEIGH), gasDensity(splat(height)));
      const ofHaze = times(mul(v128.load(air + half, AIR_HAZE), hazeDensity(splat(height))), HAZE_ALBEDO);
      const mixed = between(splat(sumOfLanes(gas)), splat(sumOfLanes(haze)), div(ofHaze, add(ofGas, ofHaze)));
      v128.store(fan + term * SPECTRUM_BYTES + half, mixed);
    }
  }
}

function addProducts(sums: usize, fans: usize, factors: usize): void {
  const end = sums + PITCH_BYTES;
  do {
    for (let at = 0; at < FAN_BYTES; at += 64) {
      addTo(sums + at, mul(v128.load(fans + at), v128.load(factors + at)));
      addTo(sums + at + 16, mul(v128.load(fans + at, 16), v128.load(factors + at, 16)));
      addTo(sums + at + 32, mul(v128.load(fans + at, 32), v128.load(factors + at, 32)));
      addTo(sums + at + 48, mul(v128.load(fans + at, 48), v128.load(factors + at, 48)));
    }
    fans += FAN_BYTES;
  } while ((sums += FAN_BYTES) < end);
}

/**
 * Writes one level of an order's table. `previous` is the table of the order before, or 0 for the first.
 * `rules` holds a place from 0 to 1 and a weight for each ray: the rising ones, and then the falling ones.
 */
export function scatterAgain(out: Address, air: Air, previous: Address, rules: Address, level: i32): void {
  const height = heightOfLevel(level);
  const horizon = horizonSine(height);
  const fans = push(PITCH_BYTES);
  const phase = push(FAN_BYTES);
  const sunsDeg = push(4 * DIFFUSE_SUNS);
  const toSeries = push(4 * TERMS * TERMS);
  const fromSeries = push(4 * TERMS * TERMS);
  for (let sun = 0; sun < DIFFUSE_SUNS; sun++) store<f32>(sunsDeg + 4 * sun, pitchOfSun(sun, DIFFUSE_SUNS));
  for (let i = 0; i < TERMS * TERMS; i++) {
    store<f32>(toSeries + 4 * i, cosineTerm(i / TERMS, i % TERMS) / float(DIFFUSE_BEARINGS));
    store<f32>(fromSeries + 4 * i, cosineTerm(i % TERMS, i / TERMS) * (i % TERMS ? <f32>2 : <f32>1));
  }

  memory.fill(out, 0, LEVEL_BYTES);
  for (let ray = 0; ray < RAYS; ray++) {
    const lands = ray >= RISING_RAYS;
    const span: f32 = (lands ? <f32>-1 : <f32>1) - horizon;
    const sine = horizon + span * load<f32>(rules + 8 * ray);
    const solidAngle = TAU * f32.abs(span) * load<f32>(rules + 8 * ray, 4);
    gather(fans, air, previous, sunsDeg, height, sine, lands);
    transformFans(fans, DIFFUSE_SUNS, toSeries);
    const irradiances = out + (sine > 0 ? FROM_ABOVE : FROM_BELOW);
    for (let sun = 0; sun < DIFFUSE_SUNS; sun++) {
      const fan = fans + sun * FAN_BYTES;
      const scale = div(splat(1), twilight(v128.load32_splat(sunsDeg + 4 * sun)));
      for (let at = 0; at < FAN_BYTES; at += 16) v128.store(fan + at, mul(v128.load(fan + at), scale));
      for (let half = 0; half < 32; half += 16)
        addTo(irradiances + sun * SPECTRUM_BYTES + half, times(v128.load(fan + half), solidAngle * f32.abs(sine)));
    }
    for (let pitch = 0; pitch < DIFFUSE_PITCHES; pitch++) {
      expandPhase(phase, air, height, sine, sineOfDegrees(float(pitch) * PITCH_STEP_DEG - 90), solidAngle);
      addProducts(out + pitch * PITCH_BYTES, fans, phase);
    }
  }
  transformFans(out, DIFFUSE_PITCHES * DIFFUSE_SUNS, fromSeries);
  pop(fans);
}

/**
 * Adds up one level of `count` orders, whose tables are listed at `tables`. Later orders are alike but for their
 * strength, so those that were not worked out are a geometric series.
 */
export function sumOrders(out: Address, tables: Address, count: i32, level: i32): void {
  const last = load<usize>(tables + 4 * (count - 1)) + level * LEVEL_BYTES;
  const before = load<usize>(tables + 4 * (count - 2)) + level * LEVEL_BYTES;
  for (let at = 0; at < LEVEL_BYTES; at += 16) {
    const latest = max(v128.load(last + at), splat(0));
    const fall = min(splat(SLOWEST_FALL), div(latest, max(v128.load(before + at), splat(1e-30))));
    v128.store(out + at, div(latest, oneMinus(fall)));
  }
  for (let order = 0; order < count - 1; order++) {
    const table = load<usize>(tables + 4 * order) + level * LEVEL_BYTES;
    for (let at = 0; at < LEVEL_BYTES; at += 16) addTo(out + at, v128.load(table + at));
  }
}
