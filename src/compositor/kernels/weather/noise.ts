/** The two tables of noise that give every cloud its detail. Both repeat on each axis. */
import { NOISE_LEVELS, NOISE_SIDE } from '../../layers/weather/codes';
import { pop, push } from '../block';
import { Address } from '../planes';
import { add, float, fract, mad, min, mix, mul, plus, splat, splatInt, square, sub, times, toFloat } from '../simd';
import { toInt } from '../simd';
import { columnOf, levelsFrom, lookUp, packPatch, PATCH_SIDE, patchBytes } from './grid';

/** A table holds this many standard deviations, half on each side of the mean. */
const DEVIATIONS: f32 = 7;

/** Noise with a mean of 0 and a deviation of 1. The coordinates are in repeats of the table. */
export function noiseAt(table: v128, u: v128, v: v128, w: v128): v128 {
  const level = min(splat(float(NOISE_SIDE)), times(fract(v), float(NOISE_SIDE)));
  return plus(lookUp(table, NOISE_SIDE, NOISE_LEVELS, u, level, w, DEVIATIONS), -DEVIATIONS / 2);
}

/** Thirty random bits for a corner of a lattice that repeats after `period`. */
function hashOf(x: v128, y: v128, z: v128, period: i32, seed: i32): v128 {
  const index = mad(mad(inLattice(z, period), splat(64), inLattice(y, period)), splat(64), inLattice(x, period));
  let bits = i32x4.mul(i32x4.add(toInt(index), splatInt(seed << 18)), splatInt(0x21f0aaad));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), splatInt(0x735a2d97));
  return v128.xor(bits, i32x4.shr_u(bits, 15));
}

function inLattice(corner: v128, period: i32): v128 {
  return sub(corner, times(f32x4.floor(times(plus(corner, 0.5), 1 / float(period))), float(period)));
}

/** One of the three numbers from 0 to 1 in a hash. */
function partOf(bits: v128, part: i32): v128 {
  return times(toFloat(v128.and(i32x4.shr_u(bits, 10 * part), splatInt(1023))), 1.0 / 1023);
}

/** Worley's noise: the squared distance to the nearest of one random point in each cell. It is domes and creases. */
function worley(u: v128, v: v128, w: v128, period: i32, seed: i32): v128 {
  const x = times(u, float(period));
  const y = times(v, float(period));
  const z = times(w, float(period));
  let nearest = splat(9);
  for (let cell = 0; cell < 27; cell++) {
    const cx = plus(f32x4.floor(x), float((cell % 3) - 1));
    const cy = plus(f32x4.floor(y), float(((cell / 3) % 3) - 1));
    const cz = plus(f32x4.floor(z), float(cell / 9 - 1));
    const bits = hashOf(cx, cy, cz, period, seed);
    const level = add(square(sub(add(cx, partOf(bits, 0)), x)), square(sub(add(cz, partOf(bits, 2)), z)));
    nearest = min(nearest, add(level, square(sub(add(cy, partOf(bits, 1)), y))));
  }
  return nearest;
}

function eased(t: v128): v128 {
  return mul(square(t), plus(times(t, -2), 3));
}

/** Perlin's gradient noise, with a deviation of about 1. */
export function perlin(u: v128, v: v128, w: v128, period: i32, seed: i32): v128 {
  // The offset keeps the lattices of different octaves from sharing their corners, where each is 0.
  const x = plus(times(u, float(period)), 0.37 * float(seed & 15));
  const y = plus(times(v, float(period)), 0.61 * float(seed & 15));
  const z = plus(times(w, float(period)), 0.83 * float(seed & 15));
  let sum = splat(0);
  for (let corner = 0; corner < 8; corner++) {
    const cx = plus(f32x4.floor(x), float(corner & 1));
    const cy = plus(f32x4.floor(y), float((corner >> 1) & 1));
    const cz = plus(f32x4.floor(z), float(corner >> 2));
    const bits = hashOf(cx, cy, cz, period, seed);
    const level = mad(plus(partOf(bits, 0), -0.5), sub(x, cx), mul(plus(partOf(bits, 2), -0.5), sub(z, cz)));
    const slope = mad(plus(partOf(bits, 1), -0.5), sub(y, cy), level);
    sum = mad(mul(slope, shareOf(sub(x, cx))), mul(shareOf(sub(y, cy)), shareOf(sub(z, cz))), sum);
  }
  return times(sum, 11.5);
}

function shareOf(offset: v128): v128 {
  return mix(splat(1), splat(0), eased(f32x4.abs(offset)));
}

/** The cauliflower of rising air. */
function billowAt(u: v128, v: v128, w: v128): v128 {
  const sum = mad(worley(u, v, w, 16, 3), splat(0.22), mad(worley(u, v, w, 9, 2), splat(0.5), worley(u, v, w, 4, 1)));
  return times(plus(sum, -0.515), 1 / 0.208);
}

/** The shreds of evaporating cloud: octaves of noise, drawn out by eddies. */
function wispAt(u: v128, v: v128, w: v128): v128 {
  const x = mad(perlin(u, v, w, 4, 4), splat(0.035), u);
  const y = mad(perlin(u, v, w, 4, 5), splat(0.035), v);
  const z = mad(perlin(u, v, w, 4, 6), splat(0.035), w);
  const sum = mad(perlin(x, y, z, 13, 9), splat(0.36), mad(perlin(x, y, z, 7, 8), splat(0.6), perlin(x, y, z, 3, 7)));
  return times(sum, 1 / 1.29);
}

/** Fills the patch of a table that starts at column `left` of row `top`. */
export function fillNoise(out: Address, rowStep: i32, left: i32, top: i32, wispy: bool): void {
  const patch = push(patchBytes(NOISE_LEVELS));
  for (let z = 0; z < PATCH_SIDE; z++) {
    for (let x = 0; x < PATCH_SIDE; x++) {
      const u = splat(float(left + x) / float(NOISE_SIDE));
      const w = splat(float(top + z) / float(NOISE_SIDE));
      for (let level = 0; level < NOISE_LEVELS; level += 4) {
        const v = times(levelsFrom(level), 1 / float(NOISE_SIDE));
        const value = wispy ? wispAt(u, v, w) : billowAt(u, v, w);
        v128.store(columnOf(patch, NOISE_LEVELS, x, z) + level * 4, plus(times(value, 1 / DEVIATIONS), 0.5));
      }
    }
  }
  packPatch(out, rowStep, patch, NOISE_LEVELS);
  pop(patch);
}
