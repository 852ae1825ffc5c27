/** Settles what an output asks for against what its format can hold. */
import type { Report } from '../definition/layers.js';
import type { Output } from '../definition/sky.js';
import type { EncodeOptions, Format, PixelLayout, WriteSupport } from '../formats/image.js';
import { formatByExtension } from '../formats/table.js';

export interface Encoding {
  readonly extension: string;
  readonly format: Format;
  readonly support: WriteSupport;
  readonly options: EncodeOptions;
  readonly layout: PixelLayout;
}

export function encodingOf({ settings, shape }: Output, report: Report): Encoding {
  const extension = settings.output_image_format ?? (settings.hdr ? 'exr' : 'tga');
  const format = formatByExtension(extension)!;
  const support = format.write!;
  const { name } = format;
  const integerDepths: readonly number[] = support.integerDepths;
  const floatDepths: readonly number[] = support.floatDepths;

  const asked = settings.bit_depth === undefined ? undefined : Number(settings.bit_depth);
  const onlyAsFloat = asked !== undefined && floatDepths.includes(asked) && !integerDepths.includes(asked);
  const hdr = floatDepths.length > 0 && (settings.hdr || onlyAsFloat || integerDepths.length === 0);
  const depths = hdr ? support.floatDepths : support.integerDepths;
  const bitDepth = depths.find((depth) => depth === asked) ?? depths[0]!;

  if (asked !== undefined && asked !== bitDepth)
    report.warn('bit_depth', `${name} is written with ${bitDepth} bits, not ${asked}.`);
  if (settings.hdr && !hdr) report.warn('hdr', `${name} cannot hold hdr, so colours are clamped to 0..1.`);
  if (settings.alpha && !support.alpha)
    report.warn('alpha', `${name} cannot hold alpha, so the image is laid over black.`);
  if (settings.mipmaps && !support.container) report.warn('mipmaps', `${name} cannot hold mipmaps. DDS and KTX2 can.`);
  if (settings.quality !== undefined && !support.lossy)
    report.warn('quality', `${name} is lossless, so "quality" has no effect.`);

  const options = {
    alpha: settings.alpha && support.alpha,
    hdr,
    bitDepth,
    quality: support.lossy ? settings.quality : undefined,
    panorama: shape.kind === 'image' && shape.view.projection === 'sphere',
  };
  return { extension, format, support, options, layout: support.layout(options) };
}
