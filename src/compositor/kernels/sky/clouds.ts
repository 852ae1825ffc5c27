/** Clouds from octaves of noise, at points that start as the rays which `localiseRays` has left. */
import { PLANE_BYTES } from '../../codes';
import { BLUE, CARRY, COVER, GREEN, LOCAL_X, LOCAL_Y, LOCAL_Z, planes, planesEnd, RED, U_SPAN } from '../block';
import { storeColor } from '../color';
import { localX, localY, localZ } from '../frame';
import { add, all, div, mad, mix, most, mul, plus, root, saturate, square, sub, times } from '../simd';
import { simplex } from './noise';

/** The planet's radius, in heights of the cloud deck. It is far too small, so that clouds sink behind the horizon. */
const PLANET: f32 = 40;
/** The variance of the octaves that have been added to the cloud. All of them together have 1. */
const VARIANCE = CARRY;
/** The deck fades in over this much of sin elevation. */
const HORIZON_FADE: f32 = 0.14;

function smoothstep(t: v128): v128 {
  const s = saturate(t);
  return mul(square(s), plus(times(s, -2), 3));
}

/** Leaves the distance between neighbouring points, and how much of the cloud shows. On a `deck`, moves the points to it. */
export function placeClouds(sampleRad: f32, deck: bool): void {
  for (let p = planes; p < planesEnd; p += 16) {
    v128.store(p, all(sampleRad), U_SPAN);
    v128.store(p, all(1), COVER);
    v128.store(p, all(0), VARIANCE);
    if (!deck) continue;
    const y = most(v128.load(p, LOCAL_Y), all(0));
    const chord = root(plus(square(times(y, PLANET)), 2 * PLANET + 1));
    const distance = sub(chord, times(y, PLANET));
    // A ray meets the deck at a slant, which stretches a sample one way only: the root splits the difference.
    v128.store(p, mul(times(distance, sampleRad), root(div(all(PLANET + 1), chord))), U_SPAN);
    v128.store(p, smoothstep(times(y, 1 / HORIZON_FADE)), COVER);
    v128.store(p, mul(v128.load(p, LOCAL_X), distance), LOCAL_X);
    v128.store(p, mul(y, distance), LOCAL_Y);
    v128.store(p, mul(v128.load(p, LOCAL_Z), distance), LOCAL_Z);
  }
}

/** Adds one octave to a plane. The frame turns and scales it, and it fades out as it gets too fine for the samples. */
export function addOctave(plane: usize, frequency: f32, amplitude: f32, seed: i32, ofCloud: bool): void {
  const end = planesEnd;
  let p = planes;
  do {
    const weight = times(saturate(plus(times(v128.load(p, U_SPAN), -4 * frequency), 2)), amplitude);
    const noise = simplex(localX(p + LOCAL_X), localY(p + LOCAL_X), localZ(p + LOCAL_X), seed);
    v128.store(plane, mad(noise, weight, v128.load(plane)));
    if (ofCloud) v128.store(p, mad(weight, weight, v128.load(p, VARIANCE)), VARIANCE);
    plane += 16;
  } while ((p += 16) < end);
}

/** Moves the points by the first three planes of `color`. */
export function displace(color: usize): void {
  for (let axis: usize = 0; axis < 3 * PLANE_BYTES; axis += PLANE_BYTES) {
    for (let p = planes + axis, c = color + axis; p < planesEnd + axis; p += 16, c += 16) {
      v128.store(p, add(v128.load(p, LOCAL_X), v128.load(c)), LOCAL_X);
    }
  }
}

/**
 * Red holds the coarse octaves, green the fine ones, and blue the coarse ones a little way towards the light.
 * A cloud takes its second colour where it is thick, and where more of it lies towards the light.
 */
export function shadeClouds(
  color: usize,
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
  const end = planesEnd;
  let p = planes;
  do {
    const coarse = v128.load(color, RED);
    const depth = plus(add(coarse, v128.load(color, GREEN)), -threshold);
    const shade = square(most(mad(sub(v128.load(color, BLUE), coarse), all(relief), times(depth, 0.45)), all(0)));
    // It never quite gets there, so even the thickest cloud keeps some texture.
    const core = div(shade, plus(shade, 0.2));
    // What was too fine to add softens the edge instead, so the cover stays. A smoothstep's variance is width² / 20.
    const lost = most(sub(all(0.9999), v128.load(p, VARIANCE)), all(0));
    const width = root(plus(times(lost, 20), edge * edge));
    const alpha = mul(smoothstep(plus(div(depth, width), 0.5)), v128.load(p, COVER));
    storeColor(
      color,
      mix(all(r0), all(r1), core),
      mix(all(g0), all(g1), core),
      mix(all(b0), all(b1), core),
      mul(mix(all(a0), all(a1), core), alpha),
    );
    color += 16;
  } while ((p += 16) < end);
}
