import { planeBytes } from '../block';
import { ALPHA, Colors, GREEN, RED, Vectors, X, Y, Z } from '../planes';
import { dot2, mad, mix, plus, saturate, sqrt, times } from '../simd';

/** Replaces `color` with `fill` within the chord `inner` of an axis, and fades back to it by the chord `outer`. */
export function fillHole(
  color: Colors,
  fill: Colors,
  directions: Vectors,
  x: f32,
  y: f32,
  z: f32,
  inner: f32,
  outer: f32,
): void {
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const dx = plus(v128.load(directions + at, X), -x);
    const dy = plus(v128.load(directions + at, Y), -y);
    const dz = plus(v128.load(directions + at, Z), -z);
    const share = saturate(times(plus(sqrt(mad(dz, dz, dot2(dx, dy, dx, dy))), -outer), 1 / (inner - outer)));
    for (let channel = at + RED; channel <= at + ALPHA; channel += GREEN)
      v128.store(color + channel, mix(v128.load(color + channel), v128.load(fill + channel), share));
  }
}
