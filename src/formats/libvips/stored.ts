/** Gets a file's pixels out of libvips. */
import type { Metadata, Sharp, SharpOptions } from 'sharp';
import { bandsOf } from '../bands.js';
import { asFloats, copyBytes, readBytes, readHead } from '../bytes.js';
import { bytesPerPixel, ImageError, type ByteSource, type ImageInfo, type OpenImage, type Rows } from '../image.js';
import { checkLimits, checkRoom, DEFLATE_MAX_RATIO, MAX_WHOLE_BYTES } from '../limits.js';
import { spreadGrey } from '../unpack.js';
import { blamingFile, sharp } from './sharp.js';

/** Our own limits apply. Warnings are let through, as they are by every viewer; truncation is not. */
const INPUT: SharpOptions = { limitInputPixels: false, failOn: 'error', autoOrient: true };

/** How to get each kind of sample out of libvips unchanged. In any other colour space it rescales or clips them. */
const RAW = {
  u8: { space: 'srgb', greySpace: 'b-w', depth: 'uchar' },
  u16: { space: 'rgb16', greySpace: 'grey16', depth: 'ushort' },
  f32: { space: 'scrgb', greySpace: 'b-w', depth: 'float' },
} as const;

/** On Windows, libvips opens no path of this length or more, though Node does. */
const MAX_PATH = 260;

/** A TIFF of over this size is read from its path too, since a copy would take as much memory as its pixels. */
const LARGE_TIFF_BYTES = 2 ** 28;

/**
 * libvips streams JPEG and PNG from a path, which spares reading the whole file to see its header. It maps the others
 * into memory, and would crash if one shrank meanwhile; and an SVG that has a path can link to other files.
 */
export function streamablePath(source: ByteSource): string | undefined {
  const { path } = source;
  // To libvips, a name that ends in brackets carries options. Nor does it know Windows' prefix for long paths.
  if (!path || path.length >= MAX_PATH || path.endsWith(']') || path.startsWith('\\\\?\\')) return undefined;
  const signatures = ['255,216', '137,80', ...(source.size > LARGE_TIFF_BYTES ? ['73,73', '77,77'] : [])];
  return signatures.includes(readHead(source, 2).join()) ? path : undefined;
}

/** Up to this size, the allocator reuses freed memory instead of asking the system for more. */
const REUSED_BYTES = 32 * 2 ** 20;

/** sharp gives no rows as they come, so a band is a crop, for which a PNG or a JPEG is decoded again from the top. */
const BAND_BYTES = 2 ** 28;
const STREAMED_FORMATS = ['jpeg', 'png', 'tiff'];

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

/** Two ways to decode one file. */
export interface VipsFile {
  readonly metadata: Metadata;
  /** The numbers that the file holds. */
  readonly stored: OpenImage;
  /** Integers converted to sRGB by the file's ICC profile, if it has one. */
  readonly managed: OpenImage;
}

export async function openFile(source: ByteSource): Promise<VipsFile> {
  const path = streamablePath(source);
  if (!path && source.size > MAX_WHOLE_BYTES) throw new ImageError('the file is over the size limit for its format');
  const file = path ?? readBytes(source, 0, source.size);
  const metadata = await blamingFile(() => sharp(file, INPUT).metadata());
  const info = infoOf(metadata);
  checkRoom(info, leastFileSize(metadata), source.size);

  const decodeFrom = (input: Buffer | string, options: SharpOptions, pixels: Uint8Array) =>
    withPixels(toRaw(input, metadata, options), pixels.length, (raw) => {
      const greyFloats = info.sample === 'f32' && metadata.channels === 1;
      if (raw.length * (greyFloats ? 3 : 1) !== pixels.length) throw unsupportedChannels(metadata);
      copyBytes(pixels, 0, raw);
      if (greyFloats) spreadGrey(asFloats(pixels));
    });

  const rowBytes = info.width * bytesPerPixel(info);
  async function stream(options: SharpOptions, rows: Rows, take: (band: Uint8Array) => void): Promise<void> {
    for (const { first, end } of bandsOf(rows, Math.ceil(BAND_BYTES / rowBytes))) {
      const crop = toRaw(file, metadata, options).extract({
        left: 0,
        top: first,
        width: info.width,
        height: end - first,
      });
      const { data } = await blamingFile(() => crop.toUint8Array());
      if (data.length !== (end - first) * rowBytes) throw unsupportedChannels(metadata);
      take(data);
      drain.postMessage(undefined, [data.buffer]);
    }
  }
  const canStream = STREAMED_FORMATS.includes(metadata.format) && !(info.sample === 'f32' && metadata.channels === 1);

  const imageWith = (options: SharpOptions): OpenImage => ({
    info,
    threaded: true,
    stream: canStream ? (rows, take) => stream(options, rows, take) : undefined,
    decode: (pixels) =>
      decodeFrom(file, options, pixels).catch((error: unknown) => {
        if (metadata.format !== 'jpeg') throw error;
        // The JPEG may lack only its end marker. If it lacks pixels too, libjpeg warns when it meets that marker.
        const ended = Buffer.concat([readBytes(source, 0, source.size), Buffer.of(0xff, 0xd9)]);
        return decodeFrom(ended, { ...options, failOn: 'warning' }, pixels).catch(() => Promise.reject(error as Error));
      }),
  });
  return { metadata, stored: imageWith({ ...INPUT, ignoreIcc: true }), managed: imageWith(INPUT) };
}

const infoOf = (metadata: Metadata): ImageInfo =>
  checkLimits(
    {
      width: metadata.autoOrient.width,
      height: metadata.autoOrient.height,
      faces: 1,
      channels: metadata.hasAlpha ? 4 : 3,
      sample: sampleOf(metadata),
      premultiplied: false,
    },
    { canStream: STREAMED_FORMATS.includes(metadata.format) },
  );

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

function toRaw(file: Buffer | string, metadata: Metadata, options: SharpOptions): Sharp {
  const sample = sampleOf(metadata);
  const { space, greySpace, depth } = RAW[sample];
  const grey = metadata.channels < 3;
  const asStored = () =>
    sharp(file, { ...options, ignoreIcc: true })
      .toColourspace(grey ? greySpace : space)
      .raw({ depth });
  if (sample === 'f32') return asStored();
  // On the way in, sharp takes 16-bit colour to P3 and ignores the profile of a grey image. On the way out it does neither.
  if (metadata.hasProfile && !options.ignoreIcc && metadata.space !== 'cmyk' && (grey || sample === 'u16'))
    return asStored().withIccProfile('srgb');
  return sharp(file, options).toColourspace(space).raw({ depth });
}
