/** PNG, JPEG, TIFF, WebP, AVIF, GIF and SVG, through sharp. */
import { createRequire } from 'node:module';
import type { default as SharpFactory, Metadata, Sharp, SharpOptions } from 'sharp';
import { asFloats, damaged, readBytes } from './bytes.js';
import {
  ImageError,
  type ByteSource,
  type EncodeOptions,
  type ImageInfo,
  type OpenImage,
  type Writer,
} from './image.js';
import { checkLimits, checkRoom, DEFLATE_MAX_RATIO, MAX_SOURCE_BYTES } from './limits.js';
import { spreadGrey } from './unpack.js';

// Requiring sharp takes half as long as importing it.
const sharp = createRequire(import.meta.url)('sharp') as typeof SharpFactory;
// No image is decoded twice, so libvips' cache would only hold on to memory.
sharp.cache(false);

/** Our own limits apply. Warnings are let through, as they are by every viewer; truncation is not. */
const INPUT: SharpOptions = { limitInputPixels: false, failOn: 'error', autoOrient: true };

/** How to get each kind of sample out of libvips unchanged. In any other colour space it rescales or clips them. */
const RAW = {
  u8: { space: 'srgb', greySpace: 'b-w', depth: 'uchar' },
  u16: { space: 'rgb16', greySpace: 'grey16', depth: 'ushort' },
  f32: { space: 'scrgb', greySpace: 'b-w', depth: 'float' },
} as const;

export async function open(source: ByteSource): Promise<OpenImage> {
  if (source.size > MAX_SOURCE_BYTES) throw new ImageError('the file is over the size limit for its format');
  // Given bytes and no path, an SVG has no base to resolve links against, and libvips follows none.
  const file = readBytes(source, 0, source.size);
  const metadata = await blamingFile(() => sharp(file, INPUT).metadata());
  const info = checkLimits({
    width: metadata.autoOrient.width,
    height: metadata.autoOrient.height,
    faces: 1,
    channels: metadata.hasAlpha ? 4 : 3,
    sample: sampleOf(metadata),
    premultiplied: false,
  });
  checkRoom(info, leastFileSize(metadata), source.size);

  return {
    info,
    async decode(pixels) {
      const raw = await blamingFile(() => toRaw(file, metadata, info).toBuffer());
      const greyFloats = info.sample === 'f32' && metadata.channels === 1;
      if (raw.length * (greyFloats ? 3 : 1) !== pixels.length) throw unsupportedChannels(metadata);
      pixels.set(raw);
      if (greyFloats) spreadGrey(asFloats(pixels));
    },
  };
}

const unsupportedChannels = ({ channels, depth }: Metadata) =>
  new ImageError(`images of ${channels} ${depth} channels are not supported`);

function sampleOf({ depth }: Metadata): ImageInfo['sample'] {
  if (depth === 'uchar') return 'u8';
  if (depth === 'ushort') return 'u16';
  if (depth === 'float') return 'f32';
  throw new ImageError(`samples of type "${depth}" are not supported`);
}

/** The other formats can describe a plain picture of any size in a few bytes. */
function leastFileSize({ format, width, height, channels, isPalette, bitsPerSample = 1 }: Metadata): number {
  const pixels = width * height;
  // A transparent colour counts as a channel without being stored as one.
  const storedChannels = isPalette || channels < 3 ? 1 : 3;
  if (format === 'png') return (pixels * storedChannels * bitsPerSample) / 8 / DEFLATE_MAX_RATIO;
  // Huffman coding spends a bit on each block of 8 × 8.
  if (format === 'jpeg') return pixels / 64 / 8;
  return 0;
}

function toRaw(file: Buffer, metadata: Metadata, { sample }: ImageInfo): Sharp {
  const { space, greySpace, depth } = RAW[sample];
  const grey = metadata.channels < 3;
  const asStored = () =>
    sharp(file, { ...INPUT, ignoreIcc: true })
      .toColourspace(grey ? greySpace : space)
      .raw({ depth });
  if (sample === 'f32') return asStored();
  // On the way in, sharp takes 16-bit colour to P3 and ignores the profile of a grey image. On the way out it does neither.
  if (metadata.hasProfile && metadata.space !== 'cmyk' && (grey || sample === 'u16'))
    return asStored().withIccProfile('srgb');
  return sharp(file, INPUT).toColourspace(space).raw({ depth });
}

async function blamingFile<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const cause = (error as Error).message.split('\n')[0]!.replace(/^Input buffer (has|contains) /, '');
    throw damaged(cause.replace(/:\s*$/, ''));
  }
}

function writer(compress: (image: Sharp, options: EncodeOptions) => Sharp): Writer {
  return {
    async *encode({ width, height, surfaces }, options) {
      const bytes = surfaces[0]![0]!;
      const deep = options.bitDepth === 16;
      // sharp takes the depth of raw pixels from the class of their array.
      const samples = deep ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
      const image = sharp(samples, {
        raw: { width, height, channels: options.alpha ? 4 : 3 },
        limitInputPixels: false,
      });
      yield await compress(deep ? image.toColourspace('rgb16') : image, options).toBuffer();
    },
  };
}

/** Skies are mostly slow gradients, where banding shows early. */
const DEFAULT_QUALITY = 95;

// With adaptive filters, level 3 comes within a tenth of level 6's size in a third of its time.
export const png = writer((image) => image.png({ compressionLevel: 3, adaptiveFiltering: true }));

export const tiff = writer((image) => image.tiff({ compression: 'deflate', predictor: 'horizontal' }));

export const jpeg = writer((image, { quality = DEFAULT_QUALITY }) =>
  image.jpeg({ quality, chromaSubsampling: '4:4:4' }),
);

export const webp = writer((image, { quality = DEFAULT_QUALITY }) => image.webp({ quality, smartSubsample: true }));

export const avif = writer((image, { quality = DEFAULT_QUALITY }) =>
  image.avif({ quality, effort: 2, chromaSubsampling: '4:4:4' }),
);
