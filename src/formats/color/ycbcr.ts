/** Luma and chroma to red, green and blue, as section 21 of TIFF 6.0 defines them. */
import { ImageError, type OpenImage } from '../image.js';
import type { Triple } from './primaries.js';

export interface YCbCr {
  /** How much red, green and blue each add to luma. */
  readonly weights: Triple;
  /** Two codes for each channel: black and white for luma, and grey and full colour for chroma. */
  readonly references: readonly number[];
}

export function fromYCbCr(image: OpenImage, { weights: [red, green, blue], references }: YCbCr): OpenImage {
  const { sample, channels } = image.info;
  if (sample === 'f32') throw new ImageError('YCbCr in floats is not supported');
  const white = sample === 'u8' ? 255 : 65535;
  const [lumaZero = 0, lumaTop = 0, blueZero = 0, blueTop = 0, redZero = 0, redTop = 0] = references;
  const lumaScale = white / (lumaTop - lumaZero);
  const blueScale = ((white >> 1) / (blueTop - blueZero)) * (2 - 2 * blue);
  const redScale = ((white >> 1) / (redTop - redZero)) * (2 - 2 * red);
  const rounded = (value: number) => Math.min(white, Math.max(0, value + 0.5));

  async function decode(pixels: Uint8Array): Promise<void> {
    await image.decode(pixels);
    const samples = sample === 'u8' ? pixels : new Uint16Array(pixels.buffer, pixels.byteOffset, pixels.length / 2);
    for (let at = 0; at < samples.length; at += channels) {
      const luma = (samples[at]! - lumaZero) * lumaScale;
      const b = luma + (samples[at + 1]! - blueZero) * blueScale;
      const r = luma + (samples[at + 2]! - redZero) * redScale;
      samples[at] = rounded(r);
      samples[at + 1] = rounded((luma - red * r - blue * b) / green);
      samples[at + 2] = rounded(b);
    }
  }
  return { ...image, decode, stream: undefined };
}
