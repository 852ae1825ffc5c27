/** The harmonics of radiance → the coefficients that Filament's and Babylon's shaders take. */
import { BASIS_CONSTANTS } from '../../geometry/harmonics.js';
import type { Harmonics } from '../image.js';

/** Seven digits are all that a GPU keeps. */
const rounded = (value: number): number => Number(value.toPrecision(7));

/** What a matt surface keeps of each band of harmonics, over π. */
const BAND_GAINS = [1, 2 / 3, 1 / 4];

/** Filament's shader multiplies these by the bare polynomials. */
export const filamentHarmonics = (harmonics: Harmonics): Harmonics =>
  harmonics.map((color, i) => {
    const scale = BASIS_CONSTANTS[i]! * BAND_GAINS[Math.floor(Math.sqrt(i))]!;
    return color.map((value) => rounded(value * scale));
  });

/**
 * Babylon's polynomial for matt light, as weights of the means over the sphere of the light times each harmonic's
 * polynomial. So xx is ⟨L⟩ + 15/32 ⟨L (x² − 1/3)⟩, in which x² − 1/3 = (x² − y²) / 2 − (3z² − 1) / 6.
 */
const TERMS: Record<string, Record<number, number>> = {
  x: { 3: 4 / 3 },
  y: { 1: 4 / 3 },
  z: { 2: 4 / 3 },
  xx: { 0: 1, 6: -15 / 32 / 6, 8: 15 / 32 / 2 },
  yy: { 0: 1, 6: -15 / 32 / 6, 8: -15 / 32 / 2 },
  zz: { 0: 1, 6: 15 / 32 / 3 },
  yz: { 5: 15 / 16 },
  zx: { 7: 15 / 16 },
  xy: { 4: 15 / 16 },
};

export function babylonPolynomial(harmonics: Harmonics): Record<string, number[]> {
  const means = harmonics.map((color, i) => color.map((value) => value / (4 * Math.PI * BASIS_CONSTANTS[i]!)));
  const term = (weights: Record<number, number>) =>
    [0, 1, 2].map((channel) => rounded(means.reduce((sum, mean, i) => sum + (weights[i] ?? 0) * mean[channel]!, 0)));
  return Object.fromEntries(Object.entries(TERMS).map(([name, weights]) => [name, term(weights)]));
}
