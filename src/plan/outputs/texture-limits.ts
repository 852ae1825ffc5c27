/** Refuses the shapes and sizes of GPU texture that cannot be written, before anything renders. */
import type { Report } from '../../definition/layers.js';
import { bytesPerPixel, type CompressionName } from '../../formats/image.js';
import { blockCount } from '../../formats/texture/band.js';
import { COMPRESSIONS, MAX_BASIS_TEXELS, MAX_ZSTANDARD_BYTES } from '../../formats/texture/compressions.js';
import type { Canvas } from '../../tiles/canvas.js';
import type { Encoding } from './encoding.js';

const isPowerOfTwo = (side: number): boolean => (side & (side - 1)) === 0;

function checkShape({ width, height, surfaces }: Canvas, { format, support }: Encoding, report: Report): void {
  const levels = 32 - Math.clz32(width);
  if (support.onlyFullCubes && surfaces.length !== 6) {
    report.error('type', `${format.name} holds only a cube map, in the layout "faces".`);
  } else if (support.onlyPowersOfTwo && ![width, height].every(isPowerOfTwo)) {
    const below = 2 ** (31 - Math.clz32(isPowerOfTwo(height) ? width : height));
    const rule = `The sides of ${format.name} must be powers of two, such as ${below} or ${2 * below}`;
    report.error('height', `${rule}, and this is ${width}×${height}.`);
  } else if (support.onlyFullCubes && surfaces[0]!.length !== levels) {
    report.error('levels', `${format.name} needs every mip level down to 1×1, which makes ${levels} here.`);
  }
}

function checkCompressedSize(canvas: Canvas, name: CompressionName, report: Report): void {
  const { width, height, surfaces } = canvas;
  const { maxSide = Infinity, blocks, ...compression } = COMPRESSIONS[name];
  const texels = surfaces.flat().reduce((sum, surface) => sum + 16 * blockCount(surface), 0);
  const size = `${width}×${height}`;
  if (Math.max(width, height) > maxSide) {
    report.error('height', `${size} is over the limit of ${compression.name}, which is ${maxSide} pixels a side.`);
  } else if (!blocks && texels > MAX_BASIS_TEXELS) {
    const limit = `${compression.name} holds ${MAX_BASIS_TEXELS} texels at most, counting all faces and mip levels`;
    report.error('compression', `${limit}, and this has ${texels}. Make it smaller, or use uastc.`);
  } else if (width % 4 !== 0 || height % 4 !== 0) {
    report.warn('height', `Direct3D and WebGL may refuse ${compression.name} of ${size}. Use multiples of 4.`);
  }
}

export function checkTexture(canvas: Canvas, encoding: Encoding, report: Report): void {
  const { compression, zstd } = encoding.options;
  checkShape(canvas, encoding, report);
  if (compression) checkCompressedSize(canvas, compression, report);
  const blocks = compression && COMPRESSIONS[compression].blocks;
  const faceBytes = blocks
    ? blockCount(canvas) * blocks.bytes
    : canvas.width * canvas.height * bytesPerPixel(encoding.layout);
  // KTX states the size of a face in 32 bits. Its depth of 32 packs a texel into half of what it takes in memory.
  if (encoding.extension === 'ktx' && encoding.options.bitDepth === 16 && faceBytes >= 2 ** 32) {
    report.error(
      'height',
      `${canvas.width}×${canvas.height} is over the limit of KTX, which is 4 GiB in a level. Use KTX2.`,
    );
  }
  if (zstd && canvas.surfaces.length * faceBytes > MAX_ZSTANDARD_BYTES) {
    report.error('zstd', `Its first level is over Zstandard's limit of ${MAX_ZSTANDARD_BYTES / 2 ** 20} MiB.`);
  }
}
