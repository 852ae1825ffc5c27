/** The writers that libvips does the compressing for. */
import type { Sharp } from 'sharp';
import type { EncodeOptions, Picture, Writer } from '../image.js';
import { DEFAULT_QUALITY } from '../limits.js';
import { markAvifAsSrgb } from '../metadata/avif.js';
import { writeGpano } from '../metadata/gpano.js';
import { sharp, uncached } from './sharp.js';

function rawImage({ width, height, surfaces }: Picture, { alpha, bitDepth }: EncodeOptions): Sharp {
  const bytes = surfaces[0]![0]!;
  const deep = bitDepth === 16;
  // sharp takes the depth of raw pixels from the class of their array.
  const samples = deep ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
  const image = sharp(samples, { raw: { width, height, channels: alpha ? 4 : 3 }, limitInputPixels: false });
  return deep ? image.toColourspace('rgb16') : image;
}

/** `mark` adds what sharp cannot: it states a colour space only by converting the pixels to an ICC profile. */
function writer(
  compress: (image: Sharp, quality: number) => Sharp,
  mark = (file: Buffer): Uint8Array[] => [file],
): Writer {
  return {
    async *encode(picture, options) {
      const image = compress(rawImage(picture, options), options.quality ?? DEFAULT_QUALITY);
      if (options.panorama) image.withXmp(writeGpano(options.panorama, picture));
      yield* mark(await uncached(() => image.toBuffer()));
    },
  };
}

export const tiff = writer((image) => image.tiff({ compression: 'deflate', predictor: 'horizontal' }));

export const webp = writer((image, quality) => image.webp({ quality, smartSubsample: true }));

export const avif = writer(
  (image, quality) => image.avif({ quality, effort: 2, chromaSubsampling: '4:4:4' }),
  markAvifAsSrgb,
);
