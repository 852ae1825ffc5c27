/** Looks up scattered light in what `scattering.ts` has worked out, and applies the phase functions, which are too sharp to look up. */
import { MIE_ASYMMETRY, PLANE_BYTES, SCATTERING_COLUMNS, SCATTERING_ROWS } from '../../codes';
import { planeBytes, pop, push } from '../block';
import { storeColor } from '../color';
import { PI, TAU, turnsOf } from '../math';
import { Address, Colors, Vectors, X, Y, Z } from '../planes';
import { above, div, float, highHalves, hypot, lowHalves, mad, max, min, mul, oneMinus, plus, saturate } from '../simd';
import { select, splat, sqrt, square, sub, times, toInt, zipHigh, zipLow } from '../simd';
import { toBearing } from './horizon';

/** The planes that `findEntries` writes: the two phase functions, and an entry's offset with the way to the next. */
const RAYLEIGH_PHASE: usize = 0;
const MIE_PHASE: usize = PLANE_BYTES;
const ENTRY: usize = 2 * PLANE_BYTES;
const COLUMN_FRACTION: usize = 3 * PLANE_BYTES;
const ROW_FRACTION: usize = 4 * PLANE_BYTES;

/** Rayleigh's RGB, then Mie's, each padded to a vector. */
const ENTRY_BYTES = 32;
const ROW_BYTES = SCATTERING_COLUMNS * ENTRY_BYTES;

/** The `directions` are in axes that have the sun ahead, at x = 0. */
function findEntries(out: usize, directions: Vectors, sunY: f32, sunZ: f32, horizonRad: f32, horizonY: f32): void {
  const g = <f32>MIE_ASYMMETRY;
  const horizonRing = f32.sqrt(1 - horizonY * horizonY);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const p = out + at;
    const y = v128.load(directions + at, Y);
    const z = v128.load(directions + at, Z);
    const ring = hypot(v128.load(directions + at, X), z);
    const ahead = mul(z, toBearing(y, ring));
    const inSky = above(y, horizonY);
    const mu = mad(max(y, splat(horizonY)), splat(sunY), times(select(inSky, z, times(ahead, horizonRing)), sunZ));
    const lobe = plus(times(mu, -2 * g), 1 + g * g);
    const spread = plus(square(mu), 1);
    v128.store(p, times(spread, 3 / (16 * PI)), RAYLEIGH_PHASE);
    v128.store(p, div(times(spread, (3 * (1 - g * g)) / (8 * PI * (2 + g * g))), mul(lobe, sqrt(lobe))), MIE_PHASE);

    const height = times(plus(times(turnsOf(y, ring), TAU), -horizonRad), 1 / (PI / 2 - horizonRad));
    const row = times(sqrt(saturate(height)), float(SCATTERING_ROWS - 1));
    const column = times(sqrt(saturate(times(oneMinus(ahead), 0.5))), float(SCATTERING_COLUMNS - 1));
    const top = min(f32x4.floor(row), splat(float(SCATTERING_ROWS - 2)));
    const left = min(f32x4.floor(column), splat(float(SCATTERING_COLUMNS - 2)));
    v128.store(p, sub(column, left), COLUMN_FRACTION);
    v128.store(p, sub(row, top), ROW_FRACTION);
    v128.store(p, toInt(mad(top, splat(float(ROW_BYTES)), times(left, float(ENTRY_BYTES)))), ENTRY);
  } while ((at += 16) < end);
}

function lightAt(entry: usize, p: usize): v128 {
  return mad(
    v128.load(entry),
    v128.load32_splat(p, RAYLEIGH_PHASE),
    mul(v128.load(entry, 16), v128.load32_splat(p, MIE_PHASE)),
  );
}

function between(a: v128, b: v128, t: v128): v128 {
  return mad(sub(b, a), t, a);
}

export function scatter(
  color: Colors,
  directions: Vectors,
  lookup: Address,
  gain: f32,
  sunY: f32,
  sunZ: f32,
  horizonRad: f32,
  horizonY: f32,
): void {
  const entries = push(5 * PLANE_BYTES);
  const lights = push(4 * PLANE_BYTES);
  findEntries(entries, directions, sunY, sunZ, horizonRad, horizonY);
  const end = entries + planeBytes;
  for (let p = entries, out = lights; p < end; p += 4, out += 16) {
    const entry = lookup + load<usize>(p, ENTRY);
    const across = v128.load32_splat(p, COLUMN_FRACTION);
    const lower = between(lightAt(entry, p), lightAt(entry + ENTRY_BYTES, p), across);
    const upper = between(lightAt(entry + ROW_BYTES, p), lightAt(entry + ROW_BYTES + ENTRY_BYTES, p), across);
    v128.store(out, times(between(lower, upper, v128.load32_splat(p, ROW_FRACTION)), gain));
  }
  // Each light is one vector, so four at a time are transposed into the colour planes.
  for (let p = entries, from = lights; p < end; p += 16, from += 64, color += 16) {
    const low01 = zipLow(v128.load(from), v128.load(from, 16));
    const low23 = zipLow(v128.load(from, 32), v128.load(from, 48));
    const blue = lowHalves(
      zipHigh(v128.load(from), v128.load(from, 16)),
      zipHigh(v128.load(from, 32), v128.load(from, 48)),
    );
    storeColor(color, lowHalves(low01, low23), highHalves(low01, low23), blue, splat(1));
  }
  pop(entries);
}
