/** What the air is made of, after Bruneton (2017), and its spectra. Lengths are in km. */
import { AIR_HAZE, AIR_OZONE, AIR_RAYLEIGH, AIR_TO_RGB } from '../../layers/sky/codes';
import { exp2, LOG2_E, PI, tent } from '../math';
import { add, below, div, mad, max, mul, plus, splat, sqrt, square, sub, times, where } from '../simd';

/** The records that `layers/sky/codes.ts` lays out. */
export type Air = usize;
export type Lamp = usize;
/** Eight floats. Code that works on one vector of them at a time calls its offset `half`. */
export type Spectrum = usize;

/** The share of the light that haze stops which it scatters, and how strongly it does so forwards. */
export const HAZE_ALBEDO: f32 = 0.8;
const HAZE_ASYMMETRY: f32 = 0.7;

export function first(a: v128): f32 {
  return f32x4.extract_lane(a, 0);
}

export function between(a: v128, b: v128, t: v128): v128 {
  return mad(sub(b, a), t, a);
}

/** e to the power of −depth. */
export function decay(depth: v128): v128 {
  return exp2(times(depth, -LOG2_E));
}

export function gasDensity(height: v128): v128 {
  return decay(times(height, 1 / 8.0));
}
export function hazeDensity(height: v128): v128 {
  // Above 40 km there is none to speak of, and products of so little would be slow denormal numbers.
  return where(below(height, 40), decay(times(height, 1 / 1.2)));
}
export function ozoneDensity(height: v128): v128 {
  return tent(times(plus(height, -25), 1 / 15.0));
}

/** Of four bands, for these amounts of each constituent. */
export function extinction(air: Air, half: usize, gas: v128, haze: v128, ozone: v128): v128 {
  const scattering = mad(v128.load(air + half, AIR_RAYLEIGH), gas, mul(v128.load(air + half, AIR_HAZE), haze));
  return mad(v128.load(air + half, AIR_OZONE), ozone, scattering);
}

export function gasPhase(cosine: v128): v128 {
  return times(plus(square(cosine), 1), 3 / (16 * PI));
}

/** Cornette and Shanks's. */
export function hazePhase(cosine: v128): v128 {
  const g = HAZE_ASYMMETRY;
  const lobe = plus(times(cosine, -2 * g), 1 + g * g);
  return div(times(plus(square(cosine), 1), (3 * (1 - g * g)) / (8 * PI * (2 + g * g))), mul(lobe, sqrt(lobe)));
}

function mixFourBands(rgbs: usize, bands: v128): v128 {
  const a = times(v128.load(rgbs), f32x4.extract_lane(bands, 0));
  const b = times(v128.load(rgbs, 16), f32x4.extract_lane(bands, 1));
  const c = times(v128.load(rgbs, 32), f32x4.extract_lane(bands, 2));
  return add(add(a, b), add(c, times(v128.load(rgbs, 48), f32x4.extract_lane(bands, 3))));
}

/** The colour of a share of sunlight. The deepest red of a sunset is outside sRGB, and is brought to its edge. */
export function toRgb(air: Air, low: v128, high: v128): v128 {
  return max(splat(0), add(mixFourBands(air + AIR_TO_RGB, low), mixFourBands(air + AIR_TO_RGB + 64, high)));
}

export function spectrumToRgb(air: Air, spectrum: Spectrum): v128 {
  return toRgb(air, v128.load(spectrum), v128.load(spectrum, 16));
}

export function addTo(address: usize, term: v128): void {
  v128.store(address, add(v128.load(address), term));
}
