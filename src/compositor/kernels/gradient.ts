/** Conical gradients: colour by the angle from the frame's forward. */
import { ALPHA, BLUE, CARRY, GREEN, planes, planesEnd, RAY, RED } from './block';
import { storeColor } from './color';
import { localX, localY, localZ } from './frame';
import { power, TAU, turnsOf } from './math';
import { all, hypot, mix, pick, plus, saturate, times, where } from './simd';

/** Leaves each sample's angle from forward for `ramp`. Unlike acos, atan2 keeps small angles. */
export function measureAngles(): void {
  const end = planesEnd;
  let p = planes;
  do {
    v128.store(p, times(turnsOf(hypot(localX(p + RAY), localY(p + RAY)), localZ(p + RAY)), TAU), CARRY);
  } while ((p += 16) < end);
}

/** Paints one stretch of a gradient: everywhere if it is the `first`, and otherwise from `startRad` outwards. */
export function ramp(
  color: usize,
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
  const end = planesEnd;
  let p = planes;
  let c = color;
  do {
    const angle = v128.load(p, CARRY);
    const started = f32x4.ge(angle, all(startRad));
    let t = startRad == endRad ? where(started, all(1)) : saturate(times(plus(angle, -startRad), slope));
    if (exponent != 1) t = power(t, exponent);
    let red = mix(all(r0), all(r1), t);
    let green = mix(all(g0), all(g1), t);
    let blue = mix(all(b0), all(b1), t);
    let alpha = mix(all(a0), all(a1), t);
    if (!first) {
      red = pick(started, red, v128.load(c, RED));
      green = pick(started, green, v128.load(c, GREEN));
      blue = pick(started, blue, v128.load(c, BLUE));
      alpha = pick(started, alpha, v128.load(c, ALPHA));
    }
    storeColor(c, red, green, blue, alpha);
    c += 16;
  } while ((p += 16) < end);
}
