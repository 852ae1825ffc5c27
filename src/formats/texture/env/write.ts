/** Writes Babylon's `.env`, from a cube of floats with every mip level. */
import type { EncodeOptions, Harmonics, Picture } from '../../image.js';
import { sharp, uncached } from '../../libvips/sharp.js';
import { CEILINGS } from '../../limits.js';
import { packUnder } from '../ceiling.js';
import { BASIS_CONSTANTS, harmonicsOf, rounded } from '../harmonics.js';
import { levelsOf } from '../levels.js';
import { packRgbd, SIGNATURE } from './rgbd.js';

/** How Babylon spreads roughness over the mip levels, which `roughness_map=babylon` follows. */
const LOD_GENERATION_SCALE = 0.8;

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

function polynomialOf(harmonics: Harmonics): Record<string, number[]> {
  const means = harmonics.map((color, i) => color.map((value) => value / (4 * Math.PI * BASIS_CONSTANTS[i]!)));
  const term = (weights: Record<number, number>) =>
    [0, 1, 2].map((channel) => rounded(means.reduce((sum, mean, i) => sum + (weights[i] ?? 0) * mean[channel]!, 0)));
  return Object.fromEntries(Object.entries(TERMS).map(([name, weights]) => [name, term(weights)]));
}

export async function* encode(picture: Picture, options: EncodeOptions): AsyncIterable<Uint8Array> {
  const images: Buffer[] = [];
  for (const { width, height, faces } of levelsOf(picture)) {
    const toPng = (face: Uint8Array) =>
      sharp(packUnder(CEILINGS.env, packRgbd, face), { raw: { width, height, channels: 4 }, limitInputPixels: false })
        .flip()
        .png({ adaptiveFiltering: true })
        .toBuffer();
    images.push(...(await uncached(() => Promise.all(faces.map(toPng)))));
  }

  let end = 0;
  const mipmaps = images.map(({ length }) => ({ length, position: (end += length) - length }));
  const manifest = {
    version: 2,
    width: picture.width,
    imageType: 'image/png',
    irradiance: polynomialOf(harmonicsOf(picture, options)),
    specular: { lodGenerationScale: LOD_GENERATION_SCALE, mipmaps },
  };
  yield* [SIGNATURE, Buffer.from(`${JSON.stringify(manifest)}\0`), ...images];
}
