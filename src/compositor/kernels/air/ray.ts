/** Rays through the air of a round Earth. A ray starts at a height, and `sine` is that of its pitch there. */
import { AIR_DEPTH, AIR_HAZE, AIR_RAYLEIGH, EARTH_RADIUS } from '../../layers/sky/codes';
import { push } from '../block';
import { turnsOf } from '../math';
import { abs, add, below, div, float, mad, max, min, mul, oneMinus, plus, select, splat, sqrt, square } from '../simd';
import { sub, times } from '../simd';
import { Air, between, decay, extinction, first, gasDensity, HAZE_ALBEDO, hazeDensity, ozoneDensity } from './medium';

export const RADIUS = <f32>EARTH_RADIUS;
export const DEPTH = <f32>AIR_DEPTH;

/** The squared distance to the horizon. Floats would lose a metre of height in r² − R². */
function horizonSquared(height: f32): f32 {
  return height * (2 * RADIUS + height);
}

export function horizonSine(height: f32): f32 {
  return -f32.sqrt(horizonSquared(height)) / (RADIUS + height);
}

export function degreesOf(y: f32, x: f32): f32 {
  return 360 * first(turnsOf(splat(y), splat(x)));
}

export function cosineOf(sine: f32): f32 {
  return f32.sqrt(max<f32>(0, 1 - sine * sine));
}

/** To the ground where the mask `lands` is set, and to space elsewhere. */
export function rayLength(height: f32, sine: v128, lands: v128): v128 {
  const toLowest = times(sine, -(RADIUS + height));
  const chord2 = plus(square(toLowest), -horizonSquared(height));
  const toGround = div(splat(horizonSquared(height)), max(add(toLowest, sqrt(max(chord2, splat(0)))), splat(1e-9)));
  return select(lands, toGround, add(toLowest, sqrt(max(plus(chord2, horizonSquared(DEPTH)), splat(0)))));
}

export function heightAlong(height: f32, sine: f32, distance: v128): v128 {
  const horizon2 = mad(distance, plus(distance, 2 * (RADIUS + height) * sine), splat(horizonSquared(height)));
  return max(splat(0), div(horizon2, plus(sqrt(plus(horizon2, RADIUS * RADIUS)), RADIUS)));
}

function lowestPoint(height: f32, sine: v128, length: v128): v128 {
  return min(max(times(sine, -(RADIUS + height)), splat(0)), length);
}

/** The distance at a share of a ray's steps. They grow away from its lowest point, where the air is densest. */
export function distanceAt(share: v128, height: f32, sine: v128, length: v128): v128 {
  const lowest = lowestPoint(height, sine, length);
  const root = between(f32x4.neg(sqrt(lowest)), sqrt(sub(length, lowest)), share);
  return mad(root, abs(root), lowest);
}

/** The inverse of `distanceAt`. */
export function shareAt(distance: v128, height: f32, sine: v128, length: v128): v128 {
  const lowest = lowestPoint(height, sine, length);
  const past = sub(distance, lowest);
  const root = select(below(past, 0), f32x4.neg(sqrt(abs(past))), sqrt(abs(past)));
  return div(add(root, sqrt(lowest)), add(sqrt(lowest), sqrt(sub(length, lowest))));
}

/** A step of a ray. Its spectra come first: the share of what its gas and its haze scatter that reaches the start. */
export type Step = usize;
export const GAS_WEIGHT: usize = 0;
export const HAZE_WEIGHT: usize = 32;
/** From the start to the step's far end. */
export const TRANSMITTANCE: usize = 64;
/** At its middle: the height, and the degrees by which the ray has gone round the Earth. */
export const HEIGHT: usize = 96;
export const ARC: usize = 100;
/** The arc at its far end. */
export const END_ARC: usize = 104;
export const STEP_BYTES = 112;

function arcAlong(height: f32, sine: f32, distance: f32): f32 {
  return degreesOf(distance * cosineOf(sine), RADIUS + height + distance * sine);
}

/** Cuts a ray into steps, which it leaves on the stack. */
export function pushSteps(air: Air, height: f32, sine: f32, lands: bool, count: i32): Step {
  const steps = push(count * STEP_BYTES);
  const length = rayLength(height, splat(sine), i32x4.splat(lands ? -1 : 0));
  let near: f32 = 0;
  for (let i = 0; i < count; i++) {
    const step = steps + i * STEP_BYTES;
    const far = first(distanceAt(splat(float(i + 1) / float(count)), height, splat(sine), length));
    const middle = heightAlong(height, sine, splat((near + far) / 2));
    store<f32>(step, first(middle), HEIGHT);
    store<f32>(step, arcAlong(height, sine, (near + far) / 2), ARC);
    store<f32>(step, arcAlong(height, sine, far), END_ARC);
    const gas = times(gasDensity(middle), far - near);
    const haze = times(hazeDensity(middle), far - near);
    const ozone = times(ozoneDensity(middle), far - near);
    for (let half: usize = 0; half < 32; half += 16) {
      const before = i > 0 ? v128.load(step - STEP_BYTES + half, TRANSMITTANCE) : splat(1);
      const depth = extinction(air, half, gas, haze, ozone);
      // The mean transmittance within the step is (1 − e^−d)/d, which floats cannot work out for a small d.
      const mean = select(below(depth, 0.01), oneMinus(times(depth, 0.5)), div(oneMinus(decay(depth)), depth));
      const seen = mul(before, mean);
      v128.store(step + half, mul(seen, mul(gas, v128.load(air + half, AIR_RAYLEIGH))), GAS_WEIGHT);
      v128.store(step + half, mul(seen, mul(times(haze, HAZE_ALBEDO), v128.load(air + half, AIR_HAZE))), HAZE_WEIGHT);
      // What is left under a trillionth is nothing, and would go on to make slow denormal numbers.
      const after = mul(before, decay(depth));
      v128.store(step + half, select(below(after, 1e-12), splat(0), after), TRANSMITTANCE);
    }
    near = far;
  }
  return steps;
}
