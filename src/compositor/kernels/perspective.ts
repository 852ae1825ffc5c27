/** Reads a camera's picture. */
import { planeBytes } from './block';
import { overlap } from './cover';
import { Matrix, xIn, yIn, zIn } from './matrix';
import { ACROSS, DIRECTION, DOWN, Places, Rays, storePlace } from './planes';
import { above, div, hypot, max, mul, splat, sub, times, where } from './simd';

/** Keeps the place of a ray finite if it runs along the picture's plane, or away from it. */
const LEAST_DEPTH: f32 = 1e-9;

/** How far x / z moves over a sample's two steps, times z. `slope` is x / z, and the others are the steps' x and z. */
function spanOfSlope(slope: v128, acrossX: v128, acrossZ: v128, downX: v128, downZ: v128): v128 {
  return hypot(sub(acrossX, mul(slope, acrossZ)), sub(downX, mul(slope, downZ)));
}

/**
 * A picture of `width` × `height` on the plane one unit forward. It is clear further than `reach` from its middle:
 * a ray that grazes the plane spans so much of it that it would otherwise seem to touch the picture.
 */
export function placeOnPlane(out: Places, rays: Rays, orientation: Matrix, width: f32, height: f32, reach: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const ray = rays + at;
    const z = zIn(orientation, ray + DIRECTION);
    const perZ = div(splat(1), max(z, splat(LEAST_DEPTH)));
    const x = mul(xIn(orientation, ray + DIRECTION), perZ);
    const y = mul(yIn(orientation, ray + DIRECTION), perZ);
    const acrossZ = zIn(orientation, ray + ACROSS);
    const downZ = zIn(orientation, ray + DOWN);
    const xSpan = spanOfSlope(x, xIn(orientation, ray + ACROSS), acrossZ, xIn(orientation, ray + DOWN), downZ);
    const ySpan = spanOfSlope(y, yIn(orientation, ray + ACROSS), acrossZ, yIn(orientation, ray + DOWN), downZ);

    const u = times(x, 1 / width);
    const v = times(y, -1 / height);
    const uSpan = times(mul(xSpan, perZ), 1 / width);
    const vSpan = times(mul(ySpan, perZ), 1 / height);
    const near = v128.and(above(z, LEAST_DEPTH), f32x4.lt(hypot(x, y), splat(reach)));
    storePlace(out + at, u, v, uSpan, vSpan, where(near, mul(overlap(u, uSpan), overlap(v, vSpan))));
  } while ((at += 16) < end);
}
