/** The table of direct sunlight: the share of each band that reaches a height, by the sun's pitch there. */
import { AIR_SUNLIGHT, SPECTRUM_BYTES, SUNLIGHT_HEIGHTS, SUNLIGHT_PITCHES } from '../../layers/sky/codes';
import { sinPi } from '../math';
import { Address } from '../planes';
import { abs, above, add, clamp, counting, div, float, mad, max, min, mul, plus, saturate, splat, sub } from '../simd';
import { sumOfLanes, times, toFloat, where } from '../simd';
import { Air, between, decay, extinction, first, gasDensity, hazeDensity, ozoneDensity } from './medium';
import { cosineOf, degreesOf, DEPTH, distanceAt, heightAlong, horizonSine, rayLength } from './ray';

export const SUNLIGHT_ROW_BYTES = SUNLIGHT_PITCHES * SPECTRUM_BYTES;

/** Tables run from this pitch of the sun up to 90°. They are finest at dusk, where light changes fastest. */
const LOWEST_DEG: f32 = -22;
const FINEST_DEG: f32 = -3;
/** With these, entries at the zenith are fourteen times as far apart as at dusk. */
const SPREAD: f32 = 20;
const WIDENING: f32 = 0.6;
const LOWEST_PLACE: f32 = (LOWEST_DEG - FINEST_DEG) / (SPREAD + WIDENING * (FINEST_DEG - LOWEST_DEG));
const PLACES: f32 = (90 - FINEST_DEG) / (SPREAD + WIDENING * (90 - FINEST_DEG)) - LOWEST_PLACE;

const SUN_RADIUS_DEG: f32 = 0.267;
const STEPS = 48;

/** Where a pitch of the sun falls among `count` entries. It always has an entry after it. */
export function placeOfSun(pitchDeg: v128, count: i32): v128 {
  const fromFinest = plus(pitchDeg, -FINEST_DEG);
  const place = plus(div(fromFinest, plus(times(abs(fromFinest), WIDENING), SPREAD)), -LOWEST_PLACE);
  return clamp(times(place, float(count - 1) / PLACES), 0, float(count) - 1.001);
}

export function pitchOfSun(entry: i32, count: i32): f32 {
  const place = LOWEST_PLACE + (PLACES * float(entry)) / float(count - 1);
  return FINEST_DEG + (SPREAD * place) / (1 - WIDENING * f32.abs(place));
}

export function sineOfDegrees(degrees: f32): f32 {
  return first(sinPi(splat(degrees / 180)));
}

export function tabulateSunlight(out: Address, air: Air, row: i32): void {
  const root = float(row) / float(SUNLIGHT_HEIGHTS - 1);
  const height = DEPTH * root * root;
  const lowest = horizonSine(height);
  const horizonDeg = degreesOf(lowest, cosineOf(lowest));
  for (let column = 0; column < SUNLIGHT_PITCHES; column++, out += SPECTRUM_BYTES) {
    const pitchDeg = pitchOfSun(column, SUNLIGHT_PITCHES);
    const risen = saturate(splat(0.5 + (pitchDeg - horizonDeg) / (2 * SUN_RADIUS_DEG)));
    const sine = max(sineOfDegrees(pitchDeg), lowest);
    const length = rayLength(height, splat(sine), splat(0));
    let gas = splat(0);
    let haze = splat(0);
    let ozone = splat(0);
    for (let step = 0; step < STEPS && first(risen) > 0; step += 4) {
      const near = distanceAt(times(toFloat(counting(step)), 1 / float(STEPS)), height, splat(sine), length);
      const far = distanceAt(times(toFloat(counting(step + 1)), 1 / float(STEPS)), height, splat(sine), length);
      const middle = heightAlong(height, sine, times(add(near, far), 0.5));
      gas = mad(gasDensity(middle), sub(far, near), gas);
      haze = mad(hazeDensity(middle), sub(far, near), haze);
      ozone = mad(ozoneDensity(middle), sub(far, near), ozone);
    }
    for (let half: usize = 0; half < 32; half += 16) {
      const depth = extinction(air, half, splat(sumOfLanes(gas)), splat(sumOfLanes(haze)), splat(sumOfLanes(ozone)));
      const share = mul(decay(depth), risen);
      v128.store(out + half, where(above(share, 1e-12), share));
    }
  }
}

/** Where a height falls among the rows. */
export function sunlightRow(height: f32): f32 {
  return min<f32>(f32.sqrt(max<f32>(height, 0) / DEPTH), 0.99999) * float(SUNLIGHT_HEIGHTS - 1);
}

/** Four bands of the table, between its rows and its columns. */
export function sunlightAt(air: Air, half: usize, row: f32, column: f32): v128 {
  const entry = load<usize>(air, AIR_SUNLIGHT) + <i32>row * SUNLIGHT_ROW_BYTES + <i32>column * SPECTRUM_BYTES + half;
  const across = splat(column - f32.floor(column));
  const lower = between(v128.load(entry), v128.load(entry, SPECTRUM_BYTES), across);
  const upper = between(
    v128.load(entry + SUNLIGHT_ROW_BYTES),
    v128.load(entry + SUNLIGHT_ROW_BYTES, SPECTRUM_BYTES),
    across,
  );
  return between(lower, upper, splat(row - f32.floor(row)));
}

export function sunlightColumn(pitchDeg: f32): f32 {
  return first(placeOfSun(splat(pitchDeg), SUNLIGHT_PITCHES));
}
