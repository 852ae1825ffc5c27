/** What the simulated skies share. Their `directions` are in the layer's own axes. */
import { planeBytes } from '../block';
import { storeColor } from '../color';
import { exp2, LOG2_E } from '../math';
import { BLUE, Colors, GREEN, RED, Vectors, X, Y, Z } from '../planes';
import { above, div, dot2, mad, max, mix, mul, oneMinus, plus, saturate, select, splat, square, sub } from '../simd';
import { times } from '../simd';

/**
 * What to multiply a ray's x and z by for its bearing, where `ring` is their length. Below the horizon a sky continues
 * the horizon's colours. Those would meet in a point at the nadir, so from 45° down the bearing shrinks to nothing.
 */
export function toBearing(y: v128, ring: v128): v128 {
  const kept = select(above(y, 0), splat(1), oneMinus(square(oneMinus(saturate(times(ring, 1.41421356))))));
  return div(kept, max(ring, splat(1e-12)));
}

export function distanceSquared(p: Vectors, x: f32, y: f32, z: f32): v128 {
  const dx = plus(v128.load(p, X), -x);
  const dy = plus(v128.load(p, Y), -y);
  const dz = plus(v128.load(p, Z), -z);
  return mad(dz, dz, dot2(dx, dy, dx, dy));
}

export function addLight(c: Colors, amount: v128, red: f32, green: f32, blue: f32): void {
  v128.store(c, mad(amount, splat(red), v128.load(c, RED)), RED);
  v128.store(c, mad(amount, splat(green), v128.load(c, GREEN)), GREEN);
  v128.store(c, mad(amount, splat(blue), v128.load(c, BLUE)), BLUE);
}

/** 1 above the horizon at height `horizonY`, and 0 below it, with an edge `softness` wide. */
function aboveHorizon(p: Vectors, horizonY: f32, softness: f32): v128 {
  return saturate(plus(times(plus(v128.load(p, Y), -horizonY), 1 / softness), 0.5));
}

/**
 * Adds a disc whose light ends at the squared chord `outer2`, and is full `edge2` inside that.
 * The edge is squared, which keeps it smooth even where a display clips most of it to white.
 */
export function addSun(
  color: Colors,
  directions: Vectors,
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
  const end = planeBytes;
  let at: usize = 0;
  do {
    const disc = square(saturate(times(sub(splat(outer2), distanceSquared(directions + at, x, y, z)), 1 / edge2)));
    addLight(color, mul(disc, aboveHorizon(directions + at, horizonY, softness)), red, green, blue);
    color += 16;
  } while ((at += 16) < end);
}

export function layGround(
  color: Colors,
  directions: Vectors,
  horizonY: f32,
  softness: f32,
  red: f32,
  green: f32,
  blue: f32,
  alpha: f32,
): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const t = times(oneMinus(aboveHorizon(directions + at, horizonY, softness)), alpha);
    v128.store(color, mix(v128.load(color, RED), splat(red), t), RED);
    v128.store(color, mix(v128.load(color, GREEN), splat(green), t), GREEN);
    v128.store(color, mix(v128.load(color, BLUE), splat(blue), t), BLUE);
    color += 16;
  } while ((at += 16) < end);
}

/** A level bank of fog: a ray's path through it is 1 / sin elevation. */
export function fog(
  color: Colors,
  directions: Vectors,
  density: f32,
  red: f32,
  green: f32,
  blue: f32,
  alpha: f32,
): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const y = v128.load(directions + at, Y);
    const passed = exp2(div(splat(-density * LOG2_E), max(y, splat(1e-20))));
    storeColor(
      color,
      splat(red),
      splat(green),
      splat(blue),
      times(select(above(y, 0), oneMinus(passed), splat(1)), alpha),
    );
    color += 16;
  } while ((at += 16) < end);
}
