/** Preetham, Shirley and Smits' daylight: Perez's formula for luminance and for each chromaticity. */
import { PLANE_BYTES } from '../../codes';
import { planeBytes, pop, push } from '../block';
import { storeColor } from '../color';
import { exp2, LOG2_E, TAU, turnsOf } from '../math';
import { Matrix, xIn, yIn, zIn } from '../matrix';
import { Colors, Plane, storeVector, Vectors, X, Y, Z } from '../planes';
import { above, div, hypot, mad, max, mul, oneMinus, plus, select, splat, sqrt, square, sub, times } from '../simd';
import { toBearing } from './horizon';

/** Three planes: 1 / cos θ from the zenith, the angle γ from the sun, and cos²γ. */
export type SunAngles = usize;
const SECANT: usize = 0;
const GAMMA: usize = PLANE_BYTES;
const COS2_GAMMA: usize = 2 * PLANE_BYTES;

export function measureFromSun(out: SunAngles, directions: Vectors, sunX: f32, sunY: f32, sunZ: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const x = v128.load(directions + at, X);
    const y = v128.load(directions + at, Y);
    const z = v128.load(directions + at, Z);
    const level = mad(x, splat(sunX), times(z, sunZ));
    const cos = select(above(y, 0), mad(y, splat(sunY), level), mul(level, toBearing(y, hypot(x, z))));
    v128.store(out + at, div(splat(1), max(y, splat(1e-6))), SECANT);
    v128.store(out + at, times(turnsOf(sqrt(max(oneMinus(square(cos)), splat(0))), cos), TAU), GAMMA);
    v128.store(out + at, square(cos), COS2_GAMMA);
  } while ((at += 16) < end);
}

/** scale · (1 + A·exp(B / cos θ)) · (1 + C·exp(D·γ) + E·cos²γ) */
export function perez(out: Plane, angles: SunAngles, scale: f32, a: f32, b: f32, c: f32, d: f32, e: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const gradation = plus(times(exp2(times(v128.load(angles + at, SECANT), b * LOG2_E)), a), 1);
    const aureole = plus(times(exp2(times(v128.load(angles + at, GAMMA), d * LOG2_E)), c), 1);
    v128.store(out + at, times(mul(gradation, mad(v128.load(angles + at, COS2_GAMMA), splat(e), aureole)), scale));
  } while ((at += 16) < end);
}

/** Turns a luminance and its chromaticity x and y into opaque colour, by way of CIE XYZ. */
export function chromaticityToRgb(out: Colors, luminance: Plane, xs: Plane, ys: Plane, fromXyz: Matrix): void {
  const xyz = push(3 * PLANE_BYTES);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const x = v128.load(xs + at);
    const y = v128.load(ys + at);
    const sum = div(v128.load(luminance + at), y);
    storeVector(xyz, mul(x, sum), v128.load(luminance + at), mul(sub(oneMinus(x), y), sum));
    const red = max(xIn(fromXyz, xyz), splat(0));
    const green = max(yIn(fromXyz, xyz), splat(0));
    storeColor(out + at, red, green, max(zIn(fromXyz, xyz), splat(0)), splat(1));
  } while ((at += 16) < end);
  pop(xyz);
}
