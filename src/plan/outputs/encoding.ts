/** Settles what an output asks for against what its format can hold. */
import type { Report } from '../../definition/layers.js';
import type { Output } from '../../definition/sky.js';
import { LARGEST_HALF } from '../../formats/half-bits.js';
import type { EncodeOptions, Format, PixelLayout, WriteSupport } from '../../formats/image.js';
import { formatByExtension } from '../../formats/table.js';
import { COMPRESSIONS, type Compression } from '../../formats/texture/compressions.js';
import { CUBE_AXES } from '../../geometry/cube.js';
import { compressionOf } from './compression.js';

export interface Encoding {
  readonly extension: string;
  readonly format: Format;
  readonly support: WriteSupport;
  readonly options: EncodeOptions;
  readonly layout: PixelLayout;
  readonly mipmaps: boolean;
  /** The most that a pixel can hold. Light above a half float's is spread, and light above a lower one is dimmed. */
  readonly ceiling: number | undefined;
}

function defaultExtension({ compression, zstd, hdr }: Output['settings']): string {
  return (compression ?? 'none') !== 'none' || zstd ? 'ktx2' : hdr ? 'exr' : 'tga';
}

/** Whether it is written as floats, and with how many bits. */
function depthOf({ settings }: Output, { name, write }: Format, compression: Compression | undefined, report: Report) {
  const integerDepths = compression?.range === 'hdr' ? [] : write!.integerDepths;
  const floatDepths = compression?.range === 'display' ? [] : write!.floatDepths;
  const asked = settings.bit_depth === undefined ? undefined : Number(settings.bit_depth);
  const holdsAsked = (depths: readonly number[]): boolean => depths.some((depth) => depth === asked);
  const onlyAsFloat = holdsAsked(floatDepths) && !holdsAsked(integerDepths);
  const hdr = floatDepths.length > 0 && (settings.hdr || onlyAsFloat || integerDepths.length === 0);
  const depths = hdr ? floatDepths : integerDepths;
  const bitDepth = depths.find((depth) => depth === asked) ?? depths[0]!;

  if (asked !== undefined && asked !== bitDepth)
    report.warn('bit_depth', `${compression?.name ?? name} is written with ${bitDepth} bits, not ${asked}.`);
  if (settings.hdr && !hdr && !compression)
    report.warn('hdr', `${name} cannot hold hdr, so colours are clamped to 0..1.`);
  return { hdr, bitDepth };
}

export function encodingOf(output: Output, report: Report): Encoding {
  const { settings, shape } = output;
  const extension = settings.output_image_format ?? defaultExtension(settings);
  const format = formatByExtension(extension)!;
  const support = format.write!;
  const packing = compressionOf(output, format, report);
  const compression = packing.compression && COMPRESSIONS[packing.compression];
  const name = compression?.name ?? format.name;
  const { hdr, bitDepth } = depthOf(output, format, compression, report);

  const everHoldsAlpha = compression?.alpha ?? support.alpha;
  const holdsAlpha = everHoldsAlpha && !(hdr && (compression ?? support.opaqueFloats?.(bitDepth)));
  if (settings.alpha && !holdsAlpha) {
    const holder = everHoldsAlpha ? `${name} with hdr` : name;
    report.warn('alpha', `${holder} cannot hold alpha, so the image is laid over black.`);
  }
  if (settings.mipmaps && !support.mipmaps)
    report.warn('mipmaps', `${format.name} cannot hold mipmaps. DDS and KTX2 can.`);
  const takesQuality = support.lossy || packing.compression === 'etc1s';
  if (settings.quality !== undefined && !takesQuality)
    report.warn('quality', `${name} ${compression ? 'has one quality' : 'is lossless'}, so "quality" has no effect.`);

  const options = {
    alpha: settings.alpha && holdsAlpha,
    hdr,
    bitDepth,
    quality: takesQuality ? settings.quality : undefined,
    panorama: shape.kind === 'image' && shape.view.projection === 'sphere',
    ...(shape.kind === 'cube' && shape.axes === CUBE_AXES.filament && { mirrored: true }),
    ...packing,
  };
  const mipmaps = support.onlyFullCubes || (support.mipmaps && settings.mipmaps);
  const layout = support.layout(options);
  const ceiling = hdr ? (support.ceiling ?? (layout.sample === 'f16' ? LARGEST_HALF : undefined)) : undefined;
  return { extension, format, support, options, layout, mipmaps, ceiling };
}
