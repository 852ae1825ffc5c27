/** Refuses the GPU textures that cannot be written, before anything renders. */
import type { Report } from '../definition/layers.js';
import type { Output } from '../definition/sky.js';
import { bytesPerPixel, type CompressionName, type EncodeOptions, type Format } from '../formats/image.js';
import { FORMATS } from '../formats/table.js';
import { blockCount, COMPRESSIONS, MAX_BASIS_TEXELS, MAX_ZSTANDARD_BYTES } from '../formats/texture/compressions.js';
import type { Canvas } from '../tiles/canvas.js';
import type { Encoding } from './encoding.js';

const either = (words: readonly string[]): string => words.join(', ').replace(/, (?!.*, )/, ' or ');

/** What stands in the way of a compression, if anything. */
function objectionTo(compression: CompressionName, { settings, origin }: Output, format: Format): string | undefined {
  const { name, range } = COMPRESSIONS[compression];
  const held = format.write!.compressions;
  if (!held.includes(compression)) {
    const holders = FORMATS.filter(({ write }) => write?.compressions.includes(compression)).map((one) => one.name);
    return `${format.name} cannot hold ${name}. Write it as ${either(holders)}.`;
  }
  if (range === 'display' && settings.hdr) {
    const others = held.filter((other) => COMPRESSIONS[other].range !== 'display');
    return `${name} cannot hold hdr. Leave one of them out${others.length > 0 ? `, or use ${either(others)}` : ''}.`;
  }
  // Where `hdr` is not given, the compression implies it, as a format of floats does.
  if (range === 'hdr' && !settings.hdr && origin.entries.has('hdr')) {
    return `${name} holds only hdr, which is turned off here. For display colours, use bc7.`;
  }
  return undefined;
}

/** The compressions that an output asks for, less those that are reported as impossible. */
export function compressionOf(
  output: Output,
  format: Format,
  report: Report,
): Pick<EncodeOptions, 'compression' | 'zstd'> {
  const { compression: asked = 'none', zstd } = output.settings;
  const objection = asked === 'none' ? undefined : objectionTo(asked, output, format);
  if (objection) report.error('compression', objection);
  const compression = asked === 'none' || objection ? undefined : asked;
  if (zstd && !format.write!.zstd) report.error('zstd', `${format.name} cannot hold Zstandard. Write it as KTX2.`);
  else if (zstd && compression === 'etc1s') report.error('zstd', 'ETC1S is packed already, so it takes no Zstandard.');
  else if (zstd) return { compression, zstd };
  return { compression };
}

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
  if (zstd && canvas.surfaces.length * faceBytes > MAX_ZSTANDARD_BYTES) {
    report.error('zstd', `Its first level is over Zstandard's limit of ${MAX_ZSTANDARD_BYTES / 2 ** 20} MiB.`);
  }
}
