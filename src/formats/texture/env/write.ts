/** Writes Babylon's `.env`, from a cube of floats with every mip level. */
import type { EncodeOptions, Picture } from '../../image.js';
import { sharp, uncached } from '../../libvips/sharp.js';
import { CEILINGS } from '../../limits.js';
import { packUnder } from '../ceiling.js';
import { babylonPolynomial } from '../engine-harmonics.js';
import { harmonicsOf } from '../harmonics.js';
import { levelsOf } from '../levels.js';
import { packRgbd, SIGNATURE } from './rgbd.js';

/** How Babylon spreads roughness over the mip levels, which `roughness_map=babylon` follows. */
const LOD_GENERATION_SCALE = 0.8;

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
    irradiance: babylonPolynomial(harmonicsOf(picture, options)),
    specular: { lodGenerationScale: LOD_GENERATION_SCALE, mipmaps },
  };
  yield* [SIGNATURE, Buffer.from(`${JSON.stringify(manifest)}\0`), ...images];
}
