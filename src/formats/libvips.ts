/** PNG, JPEG, TIFF, WebP, AVIF, GIF and SVG, through sharp. */
import { createRequire } from 'node:module';
import type { default as SharpFactory, Metadata, Sharp, SharpOptions } from 'sharp';
import { asFloats, damaged, readBytes, readHead } from './bytes.js';
import { ImageError, type ByteSource, type EncodeOptions, type OpenImage, type Writer } from './image.js';
import { checkLimits, checkRoom, DEFLATE_MAX_RATIO, MAX_SOURCE_BYTES } from './limits.js';
import { readGpano } from './metadata/gpano.js';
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

/**
 * libvips streams JPEG and PNG from a path, which spares reading the whole file to see its header. It maps the others
 * into memory, and would crash if one shrank meanwhile; and an SVG that has a path can link to other files.
 */
function streamablePath(source: ByteSource): string | undefined {
  const signature = readHead(source, 2).join();
  // To libvips, a name that ends in brackets carries options.
  return (signature === '255,216' || signature === '137,80') && !source.path?.endsWith(']') ? source.path : undefined;
}

/** Up to this size, the allocator reuses freed memory instead of asking the system for more. */
const REUSED_BYTES = 32 * 2 ** 20;

const drain = new MessageChannel().port1;
drain.close();

/** Lends the pixels to `use`. A small image's are freed at once, so that the next one lands on pages already touched. */
async function withPixels(image: Sharp, bytes: number, use: (raw: Uint8Array) => void): Promise<void> {
  if (bytes > REUSED_BYTES) return blamingFile(() => image.toBuffer()).then(use);
  const { data } = await blamingFile(() => image.toUint8Array());
  use(data);
  // Node 20 has no other way to free a buffer without waiting for the garbage collector.
  drain.postMessage(undefined, [data.buffer]);
}

export async function open(source: ByteSource): Promise<OpenImage> {
  if (source.size > MAX_SOURCE_BYTES) throw new ImageError('the file is over the size limit for its format');
  const file = streamablePath(source) ?? readBytes(source, 0, source.size);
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
    tags: readGpano(metadata.xmp?.toString(), info),
    threaded: true,
    decode: (pixels) =>
      withPixels(toRaw(file, metadata), pixels.length, (raw) => {
        const greyFloats = info.sample === 'f32' && metadata.channels === 1;
        if (raw.length * (greyFloats ? 3 : 1) !== pixels.length) throw unsupportedChannels(metadata);
        pixels.set(raw);
        if (greyFloats) spreadGrey(asFloats(pixels));
      }),
  };
}

const unsupportedChannels = ({ channels, depth }: Metadata) =>
  new ImageError(`images of ${channels} ${depth} channels are not supported`);

function sampleOf({ depth }: Metadata): keyof typeof RAW {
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

function toRaw(file: Buffer | string, metadata: Metadata): Sharp {
  const sample = sampleOf(metadata);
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
    const cause = (error as Error).message.split('\n')[0]!.replace(/^Input (buffer|file) (has|contains) /, '');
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
