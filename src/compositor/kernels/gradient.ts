/** Conical gradients: colour by the angle from the layer's forward. */
import { planeBytes } from './block';
import { storeColor } from './color';
import { power, TAU, turnsOf } from './math';
import { Matrix, xIn, yIn, zIn } from './matrix';
import { ALPHA, BLUE, Colors, DIRECTION, GREEN, Plane, Rays, RED } from './planes';
import { hypot, mix, plus, saturate, select, splat, times, where } from './simd';

/** Writes each ray's angle from the layer's forward. Unlike acos, atan2 keeps small angles. */
export function measureAngles(out: Plane, rays: Rays, orientation: Matrix): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const direction = rays + at + DIRECTION;
    v128.store(
      out + at,
      times(turnsOf(hypot(xIn(orientation, direction), yIn(orientation, direction)), zIn(orientation, direction)), TAU),
    );
  } while ((at += 16) < end);
}

/** Paints one stretch of a gradient: everywhere if it is the `first`, and otherwise from `startRad` outwards. */
export function ramp(
  color: Colors,
  angles: Plane,
  first: bool,
  startRad: f32,
  endRad: f32,
  exponent: f32,
  r0: f32,
  g0: f32,
  b0: f32,
  a0: f32,
  r1: f32,
  g1: f32,
  b1: f32,
  a1: f32,
): void {
  const slope: f32 = 1 / (endRad - startRad);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const c = color + at;
    const angle = v128.load(angles + at);
    const started = f32x4.ge(angle, splat(startRad));
    let t = startRad == endRad ? where(started, splat(1)) : saturate(times(plus(angle, -startRad), slope));
    if (exponent != 1) t = power(t, exponent);
    let red = mix(splat(r0), splat(r1), t);
    let green = mix(splat(g0), splat(g1), t);
    let blue = mix(splat(b0), splat(b1), t);
    let alpha = mix(splat(a0), splat(a1), t);
    if (!first) {
      red = select(started, red, v128.load(c, RED));
      green = select(started, green, v128.load(c, GREEN));
      blue = select(started, blue, v128.load(c, BLUE));
      alpha = select(started, alpha, v128.load(c, ALPHA));
    }
    storeColor(c, red, green, blue, alpha);
  } while ((at += 16) < end);
}
