/** Looks up scattered light in the table of `scattering.ts`, and applies the phase functions, which are too sharp for it. */
import { MIE_ASYMMETRY, SCATTERING_COLUMNS, SCATTERING_ROWS } from '../../codes';
import { CARRY, COVER, FILTERED, LOCAL_X, LOCAL_Y, LOCAL_Z, planes, planesEnd, TAP_ROWS, U, V } from '../block';
import { storeColor } from '../color';
import { PI, TAU, turnsOf } from '../math';
import {
  above,
  all,
  div,
  float,
  highHalves,
  hypot,
  least,
  lowHalves,
  mad,
  most,
  mul,
  oneMinus,
  pick,
  plus,
} from '../simd';
import { root, saturate, square, sub, times, toInt, zipHigh, zipLow } from '../simd';
import { toBearing } from './horizon';

const RAYLEIGH_PHASE = CARRY;
const MIE_PHASE = COVER;

/** Rayleigh's RGB, then Mie's, each padded to a vector. */
const ENTRY_BYTES = 32;
const ROW_BYTES = SCATTERING_COLUMNS * ENTRY_BYTES;

/** The frame is turned so that the sun is ahead. */
function findEntries(sunY: f32, sunZ: f32, horizonRad: f32, horizonY: f32): void {
  const g = <f32>MIE_ASYMMETRY;
  const horizonRing = sqrt<f32>(1 - horizonY * horizonY);
  const end = planesEnd;
  let p = planes;
  do {
    const y = v128.load(p, LOCAL_Y);
    const z = v128.load(p, LOCAL_Z);
    const ring = hypot(v128.load(p, LOCAL_X), z);
    const ahead = mul(z, toBearing(y, ring));
    const inSky = above(y, horizonY);
    const mu = mad(most(y, all(horizonY)), all(sunY), times(pick(inSky, z, times(ahead, horizonRing)), sunZ));
    const lobe = plus(times(mu, -2 * g), 1 + g * g);
    const spread = plus(square(mu), 1);
    v128.store(p, times(spread, 3 / (16 * PI)), RAYLEIGH_PHASE);
    v128.store(p, div(times(spread, (3 * (1 - g * g)) / (8 * PI * (2 + g * g))), mul(lobe, root(lobe))), MIE_PHASE);

    const height = times(plus(times(turnsOf(y, ring), TAU), -horizonRad), 1 / (PI / 2 - horizonRad));
    const row = times(root(saturate(height)), float(SCATTERING_ROWS - 1));
    const column = times(root(saturate(times(oneMinus(ahead), 0.5))), float(SCATTERING_COLUMNS - 1));
    const top = least(f32x4.floor(row), all(float(SCATTERING_ROWS - 2)));
    const left = least(f32x4.floor(column), all(float(SCATTERING_COLUMNS - 2)));
    v128.store(p, sub(column, left), U);
    v128.store(p, sub(row, top), V);
    v128.store(p, toInt(mad(top, all(float(ROW_BYTES)), times(left, float(ENTRY_BYTES)))), TAP_ROWS);
  } while ((p += 16) < end);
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
  color: usize,
  table: usize,
  gain: f32,
  sunY: f32,
  sunZ: f32,
  horizonRad: f32,
  horizonY: f32,
): void {
  findEntries(sunY, sunZ, horizonRad, horizonY);
  const end = planesEnd;
  for (let p = planes, out = planes + FILTERED; p < end; p += 4, out += 16) {
    const entry = table + load<usize>(p, TAP_ROWS);
    const across = v128.load32_splat(p, U);
    const lower = between(lightAt(entry, p), lightAt(entry + ENTRY_BYTES, p), across);
    const upper = between(lightAt(entry + ROW_BYTES, p), lightAt(entry + ROW_BYTES + ENTRY_BYTES, p), across);
    v128.store(out, times(between(lower, upper, v128.load32_splat(p, V)), gain));
  }
  for (let p = planes, from = planes + FILTERED; p < end; p += 16, from += 64, color += 16) {
    const low01 = zipLow(v128.load(from), v128.load(from, 16));
    const low23 = zipLow(v128.load(from, 32), v128.load(from, 48));
    const blue = lowHalves(
      zipHigh(v128.load(from), v128.load(from, 16)),
      zipHigh(v128.load(from, 32), v128.load(from, 48)),
    );
    storeColor(color, lowHalves(low01, low23), highHalves(low01, low23), blue, all(1));
  }
}
