/** Clouds from octaves of noise. */
import { PLANE_BYTES } from '../../codes';
import { planeBytes } from '../block';
import { storeColor } from '../color';
import { localDirections, Matrix, xIn, yIn, zIn } from '../matrix';
import { Colors, Plane, Rays, storeVector, Vectors, X, Y, Z } from '../planes';
import { add, div, mad, max, mix, mul, plus, saturate, splat, sqrt, square, sub, times } from '../simd';
import { simplex } from './noise';

/** Where the samples lie in the cloud, as `Vectors`, and then three more planes. */
export type CloudPoints = usize;
/** The distance between neighbouring points. */
const SPACING: usize = 3 * PLANE_BYTES;
/** How much of the cloud shows. */
const FADE: usize = 4 * PLANE_BYTES;
/** The variance of the octaves that have been added to the cloud's density. All of them together have 1. */
const VARIANCE: usize = 5 * PLANE_BYTES;

/** The planet's radius, in heights of the cloud deck. It is far too small, so that clouds sink behind the horizon. */
const PLANET: f32 = 40;
/** The deck fades in over this much of sin elevation, about 8°, below which its clouds are too small to make out. */
const HORIZON_FADE: f32 = 0.14;
/** How fast a cloud darkens with its density, and the darkness at which it is half way to its core colour. Set by eye. */
const SHADE_PER_DEPTH: f32 = 0.45;
const HALF_SHADE: f32 = 0.2;

function smoothstep(t: v128): v128 {
  const s = saturate(t);
  return mul(square(s), plus(times(s, -2), 3));
}

/** Puts each sample where its direction meets the unit sphere, or the `deck`. */
export function placeClouds(out: CloudPoints, rays: Rays, orientation: Matrix, sampleRad: f32, deck: bool): void {
  localDirections(out, rays, orientation);
  for (let p = out, end = out + planeBytes; p < end; p += 16) {
    v128.store(p, splat(sampleRad), SPACING);
    v128.store(p, splat(1), FADE);
    v128.store(p, splat(0), VARIANCE);
    if (!deck) continue;
    const y = max(v128.load(p, Y), splat(0));
    const chord = sqrt(plus(square(times(y, PLANET)), 2 * PLANET + 1));
    const distance = sub(chord, times(y, PLANET));
    // A ray meets the deck at a slant, which stretches a sample one way only. The root is the mean of the two ways.
    v128.store(p, mul(times(distance, sampleRad), sqrt(div(splat(PLANET + 1), chord))), SPACING);
    v128.store(p, smoothstep(times(y, 1 / HORIZON_FADE)), FADE);
    storeVector(p, mul(v128.load(p, X), distance), mul(y, distance), mul(v128.load(p, Z), distance));
  }
}

/**
 * Adds one octave to `sum`. `toNoise` turns and scales the points. The octave fades out between four samples to a
 * cell and two. If it is part of the cloud's density, its variance is added to that of the points.
 */
export function addOctave(
  sum: Plane,
  points: CloudPoints,
  toNoise: Matrix,
  frequency: f32,
  amplitude: f32,
  seed: i32,
  isDensity: bool,
): void {
  const end = points + planeBytes;
  let p = points;
  do {
    const weight = times(saturate(plus(times(v128.load(p, SPACING), -4 * frequency), 2)), amplitude);
    const noise = simplex(xIn(toNoise, p), yIn(toNoise, p), zIn(toNoise, p), seed);
    v128.store(sum, mad(noise, weight, v128.load(sum)));
    if (isDensity) v128.store(p, mad(weight, weight, v128.load(p, VARIANCE)), VARIANCE);
    sum += 16;
  } while ((p += 16) < end);
}

export function displace(points: CloudPoints, offsets: Vectors): void {
  for (let axis = X; axis <= Z; axis += PLANE_BYTES) {
    for (let p = points + axis, from = offsets + axis, end = p + planeBytes; p < end; p += 16, from += 16) {
      v128.store(p, add(v128.load(p), v128.load(from)));
    }
  }
}

/**
 * The density is the sum of the `coarse` and the `fine` octaves, and `towardsLight` has the coarse ones again, a little
 * way towards the light. A cloud takes its second colour where it is thick, and where more of it lies towards the light.
 */
export function shadeClouds(
  out: Colors,
  points: CloudPoints,
  coarse: Plane,
  fine: Plane,
  towardsLight: Plane,
  threshold: f32,
  edge: f32,
  relief: f32,
  r0: f32,
  g0: f32,
  b0: f32,
  a0: f32,
  r1: f32,
  g1: f32,
  b1: f32,
  a1: f32,
): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const body = v128.load(coarse + at);
    const depth = plus(add(body, v128.load(fine + at)), -threshold);
    const shade = square(
      max(mad(sub(v128.load(towardsLight + at), body), splat(relief), times(depth, SHADE_PER_DEPTH)), splat(0)),
    );
    // The core colour is never quite reached, so even the thickest cloud keeps some texture.
    const core = div(shade, plus(shade, HALF_SHADE));
    // Octaves that were too fine to add widen the edge instead, which keeps the coverage.
    // A smoothstep's variance is width² / 20.
    const lost = max(sub(splat(0.9999), v128.load(points + at, VARIANCE)), splat(0));
    const width = sqrt(plus(times(lost, 20), edge * edge));
    const alpha = mul(smoothstep(plus(div(depth, width), 0.5)), v128.load(points + at, FADE));
    storeColor(
      out + at,
      mix(splat(r0), splat(r1), core),
      mix(splat(g0), splat(g1), core),
      mix(splat(b0), splat(b1), core),
      mul(mix(splat(a0), splat(a1), core), alpha),
    );
  } while ((at += 16) < end);
}
