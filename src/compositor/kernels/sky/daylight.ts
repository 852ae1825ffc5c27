/** Preetham, Shirley and Smits' daylight: Perez's formula for luminance and for each chromaticity. */
import { BLUE, CARRY, GREEN, LOCAL_X, LOCAL_Y, LOCAL_Z, planes, planesEnd, RED, U, V } from '../block';
import { storeColor } from '../color';
import { along, forwardX, forwardY, forwardZ, rightX, rightY, rightZ, upX, upY, upZ } from '../frame';
import { exp2, LOG2_E, TAU, turnsOf } from '../math';
import { above, all, div, hypot, mad, most, mul, oneMinus, pick, plus, root, square, sub, times } from '../simd';
import { toBearing } from './horizon';

const SECANT = U;
const GAMMA = V;
const COS2_GAMMA = CARRY;

/** Leaves 1 / cos θ from the zenith, and the angle γ from the sun with its squared cosine. */
export function measureFromSun(sunX: f32, sunY: f32, sunZ: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const x = v128.load(p, LOCAL_X);
    const y = v128.load(p, LOCAL_Y);
    const z = v128.load(p, LOCAL_Z);
    const level = mad(x, all(sunX), times(z, sunZ));
    const cos = pick(above(y, 0), mad(y, all(sunY), level), mul(level, toBearing(y, hypot(x, z))));
    v128.store(p, div(all(1), most(y, all(1e-6))), SECANT);
    v128.store(p, times(turnsOf(root(most(oneMinus(square(cos)), all(0))), cos), TAU), GAMMA);
    v128.store(p, square(cos), COS2_GAMMA);
  } while ((p += 16) < end);
}

/** scale · (1 + A·exp(B / cos θ)) · (1 + C·exp(D·γ) + E·cos²γ) */
export function perez(plane: usize, scale: f32, a: f32, b: f32, c: f32, d: f32, e: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const gradation = plus(times(exp2(times(v128.load(p, SECANT), b * LOG2_E)), a), 1);
    const aureole = plus(times(exp2(times(v128.load(p, GAMMA), d * LOG2_E)), c), 1);
    v128.store(plane, times(mul(gradation, mad(v128.load(p, COS2_GAMMA), all(e), aureole)), scale));
    plane += 16;
  } while ((p += 16) < end);
}

/** Planes of x, Y and y become RGB. The rows of the matrix from XYZ are given as the frame. */
export function chromaticityToRgb(color: usize): void {
  const end = color + (planesEnd - planes);
  do {
    const x = v128.load(color, RED);
    const y = v128.load(color, BLUE);
    const sum = div(v128.load(color, GREEN), y);
    v128.store(color, mul(x, sum), RED);
    v128.store(color, mul(sub(oneMinus(x), y), sum), BLUE);
    const red = most(along(color, rightX, rightY, rightZ), all(0));
    const green = most(along(color, upX, upY, upZ), all(0));
    storeColor(color, red, green, most(along(color, forwardX, forwardY, forwardZ), all(0)), all(1));
  } while ((color += 16) < end);
}
