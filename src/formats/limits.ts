import { damaged } from './bytes.js';
import { decodedBytes, ImageError, type ImageInfo } from './image.js';

export const MAX_SOURCE_SIDE = 65536;
export const MAX_SOURCE_PIXELS = 65536 * 32768;
const GIB = 2 ** 30;
/** The most that is decoded in one piece: exactly 16384 × 8192 RGBA floats. */
export const MAX_WHOLE_BYTES = 2 * GIB;

/** Deflate spends at least two bits on its longest match, of 258 bytes. */
export const DEFLATE_MAX_RATIO = 1032;

/** Every reader calls this as soon as it knows the size, so nothing later computes with an absurd one. */
export function checkLimits(info: ImageInfo, { canStream = false } = {}): ImageInfo {
  const size = `${info.width}×${info.height}`;
  if (!(info.width >= 1 && info.height >= 1)) throw damaged(`its size is given as ${size}`);
  if (Math.max(info.width, info.height) > MAX_SOURCE_SIDE) {
    throw new ImageError(`${size} is over the limit of ${MAX_SOURCE_SIDE} pixels a side`);
  }
  if (info.width * info.height > MAX_SOURCE_PIXELS)
    throw new ImageError(`${size} is over the limit of 65536×32768 pixels`);
  if (!canStream && decodedBytes(info) > MAX_WHOLE_BYTES) {
    throw new ImageError(
      `${size} is over the limit of ${MAX_WHOLE_BYTES / GIB} GiB of decoded pixels for this kind of file`,
    );
  }
  return info;
}

/** Refuses a header whose pixels would need at least `leastSize` bytes of file, even at the format's best compression. */
export function checkRoom({ width, height }: ImageInfo, leastSize: number, fileSize: number): void {
  if (leastSize > fileSize) {
    throw new ImageError(`the file is truncated: ${fileSize} bytes cannot hold ${width}×${height} pixels`);
  }
}

/** The most light in Source's compressed HDR, and in Babylon's RGBD. */
export const CEILINGS = { vtf: 8, env: 255 };

/** Of lossy formats. Skies are mostly slow gradients, where banding shows early. */
export const DEFAULT_QUALITY = 95;
