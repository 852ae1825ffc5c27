/** Transfer functions: how a stored signal from 0 to 1 stands for light. */
import { srgbToLinear } from '../../definition/srgb.js';

/** From a signal to linear light, in which diffuse white is 1. */
export type Curve = (signal: number) => number;

/** The luminance of diffuse white in HDR pictures, in cd/m², from ITU-R BT.2408. */
const WHITE_NITS = 203;
const PQ_PEAK_NITS = 10000;
const HLG_PEAK_NITS = 1000;

/** SMPTE ST 2084. */
function pq(signal: number): number {
  const [m1, m2] = [2610 / 16384, 2523 / 32];
  const [c1, c2, c3] = [3424 / 4096, 2413 / 128, 2392 / 128];
  const power = Math.min(signal, 1) ** (1 / m2);
  return (PQ_PEAK_NITS / WHITE_NITS) * (Math.max(power - c1, 0) / (c2 - c3 * power)) ** (1 / m1);
}

/** ITU-R BT.2100. This is the scene's light, from 0 to 1, which `hlgGain` turns into a display's. */
function hlg(signal: number): number {
  const [a, b, c] = [0.17883277, 0.28466892, 0.55991073];
  return signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - c) / a) + b) / 12;
}

/** What HLG's reference display, with its system gamma of 1.2, multiplies a colour of this luminance by. */
export const hlgGain = (luminance: number) => (HLG_PEAK_NITS / WHITE_NITS) * luminance ** 0.2;

const gamma = (exponent: number) => (signal: number) => signal ** exponent;

export const TRANSFERS = {
  srgb: { name: 'sRGB', curve: srgbToLinear },
  linear: { name: 'linear', curve: (signal) => signal },
  gamma22: { name: 'gamma 2.2', curve: gamma(2.2) },
  gamma26: { name: 'gamma 2.6', curve: gamma(2.6) },
  gamma28: { name: 'gamma 2.8', curve: gamma(2.8) },
  // SMPTE ST 428-1, in which white is 48 cd/m² of a possible 52.37.
  cinema: { name: 'digital cinema', curve: (signal) => (52.37 / 48) * signal ** 2.6 },
  pq: { name: 'PQ', curve: pq },
  hlg: { name: 'HLG', curve: hlg },
} satisfies Record<string, { name: string; curve: Curve }>;

export type Transfer = keyof typeof TRANSFERS;
