/** What the simulated skies share. They work in the layer's frame, on the rays that `localiseRays` has left. */
import { BLUE, GREEN, LOCAL_X, LOCAL_Y, LOCAL_Z, planes, planesEnd, RED } from '../block';
import { storeColor } from '../color';
import { exp2, LOG2_E } from '../math';
import {
  above,
  all,
  div,
  dot2,
  mad,
  mix,
  most,
  mul,
  oneMinus,
  pick,
  plus,
  saturate,
  square,
  sub,
  times,
} from '../simd';

/**
 * What to multiply a ray's x and z by for its bearing, where `ring` is their length. Below the horizon a sky continues
 * the horizon's colours. Those would meet in a point at the nadir, so from 45° down the bearing shrinks to nothing.
 */
export function toBearing(y: v128, ring: v128): v128 {
  const kept = pick(above(y, 0), all(1), oneMinus(square(oneMinus(saturate(times(ring, 1.41421356))))));
  return div(kept, most(ring, all(1e-12)));
}

export function distanceSquared(p: usize, x: f32, y: f32, z: f32): v128 {
  const dx = plus(v128.load(p, LOCAL_X), -x);
  const dy = plus(v128.load(p, LOCAL_Y), -y);
  const dz = plus(v128.load(p, LOCAL_Z), -z);
  return mad(dz, dz, dot2(dx, dy, dx, dy));
}

export function addLight(c: usize, amount: v128, red: f32, green: f32, blue: f32): void {
  v128.store(c, mad(amount, all(red), v128.load(c, RED)), RED);
  v128.store(c, mad(amount, all(green), v128.load(c, GREEN)), GREEN);
  v128.store(c, mad(amount, all(blue), v128.load(c, BLUE)), BLUE);
}

/** 1 above the horizon at height `horizonY`, and 0 below it, with an edge `softness` wide. */
function aboveHorizon(p: usize, horizonY: f32, softness: f32): v128 {
  return saturate(plus(times(plus(v128.load(p, LOCAL_Y), -horizonY), 1 / softness), 0.5));
}

/**
 * Adds a disc whose light ends at the squared chord `outer2`, and is full `edge2` inside that.
 * The edge is squared, which keeps it smooth even where a display clips most of it to white.
 */
export function addSun(
  color: usize,
  x: f32,
  y: f32,
  z: f32,
  outer2: f32,
  edge2: f32,
  horizonY: f32,
  softness: f32,
  red: f32,
  green: f32,
  blue: f32,
): void {
  const end = planesEnd;
  let p = planes;
  do {
    const disc = square(saturate(times(sub(all(outer2), distanceSquared(p, x, y, z)), 1 / edge2)));
    addLight(color, mul(disc, aboveHorizon(p, horizonY, softness)), red, green, blue);
    color += 16;
  } while ((p += 16) < end);
}

export function layGround(
  color: usize,
  horizonY: f32,
  softness: f32,
  red: f32,
  green: f32,
  blue: f32,
  alpha: f32,
): void {
  const end = planesEnd;
  let p = planes;
  do {
    const t = times(oneMinus(aboveHorizon(p, horizonY, softness)), alpha);
    v128.store(color, mix(v128.load(color, RED), all(red), t), RED);
    v128.store(color, mix(v128.load(color, GREEN), all(green), t), GREEN);
    v128.store(color, mix(v128.load(color, BLUE), all(blue), t), BLUE);
    color += 16;
  } while ((p += 16) < end);
}

/** A level bank of fog: a ray's path through it is 1 / sin elevation. */
export function fog(color: usize, density: f32, red: f32, green: f32, blue: f32, alpha: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const y = v128.load(p, LOCAL_Y);
    const clear = exp2(div(all(-density * LOG2_E), most(y, all(1e-20))));
    storeColor(color, all(red), all(green), all(blue), times(pick(above(y, 0), oneMinus(clear), all(1)), alpha));
    color += 16;
  } while ((p += 16) < end);
}
