/** Warns of outputs that their engine is known not to load. */
import { basename } from 'node:path';
import type { Report } from '../../definition/layers.js';
import type { Format } from '../../formats/image.js';
import { formatsForShape, formatsOf, formOf, type Preset } from '../engines/preset.js';
import type { SkyFiles } from '../engines/snippet-file.js';
import { PRESETS } from '../engines/table.js';

/** In the order that Quake 3 looks for them. */
const QUAKE_EXTENSIONS = ['tga', 'jpg', 'jpeg', 'png', 'pcx', 'bmp'];

/** With its default 24 MB zone, ioquake3 loads TGA faces of 2048 and crashes on PNG ones. */
function reviewQuake(size: number, extension: string, format: Format, report: Report): void {
  if (!QUAKE_EXTENSIONS.includes(extension)) {
    report.warn('output_image_format', `Quake 3 cannot load ${format.name}. It reads TGA, JPEG, PNG and BMP.`);
  } else if (size > 2048) {
    report.warn('height', `Faces of ${size} crash Quake 3, which has memory for 2048 at most.`);
  } else if (size === 2048 && extension === 'png') {
    report.warn('height', 'PNG faces of 2048 crash Quake 3. Use TGA, or a height of 1024.');
  }
}

/** Says whether the preset's engine loads this form in this format, after warning if it does not. */
function reviewPreset(preset: Preset, { output, encoding, stem }: SkyFiles, report: Report): boolean {
  const { title, keys, chain } = preset;
  const { shape, settings } = output;
  const { format, support } = encoding;
  const form = formOf(shape, support.container);
  const fitting = formatsForShape(preset, shape);
  if (fitting.length === 0) {
    const layout = keys.type === 'cube_map' ? ` with layout=${keys.layout ?? 'faces'}` : '';
    const key = form === 'welded' ? 'non_closed_horizontally' : shape.kind === 'cube' && layout ? 'layout' : 'type';
    const what = { non_closed_horizontally: 'a welded sphere map', layout: `the layout ${form}`, type: 'this type' }[
      key
    ];
    const usual = `type=${keys.type}${layout || ' with non_closed_horizontally=1'}`;
    report.warn(key, `${title} does not take ${what} as its sky. Its preset writes ${usual}.`);
    return false;
  }
  if (!formatsOf(preset, form).includes(encoding.extension.toLowerCase())) {
    report.warn(
      'output_image_format',
      `${title} cannot load this sky as ${format.name}. It takes ${fitting.join(', ')}.`,
    );
    return false;
  }
  if (chain && settings.roughness_map !== undefined && settings.roughness_map !== chain.map)
    report.warn('roughness_map', `${title} reads a chain by the map "${chain.map}", so its reflections will be wrong.`);
  if (shape.kind === 'cube' && shape.axes !== (keys.axes && preset.axes.cube))
    report.warn('axes', `${title} will show this cube turned or mirrored. It needs axes=${keys.axes ?? 'standard'}.`);
  preset.review?.({ name: basename(stem), form, shape, encoding }, report);
  return true;
}

/** `existsAs` says whether the output's first file is already there with another extension. */
export function reviewForEngine(sky: SkyFiles, existsAs: (extension: string) => boolean, report: Report): void {
  const {
    output: { shape, settings },
    encoding,
  } = sky;
  if (settings.engine && !reviewPreset(PRESETS[settings.engine], sky, report)) return;
  const { format, options } = encoding;
  const extension = encoding.extension.toLowerCase();
  const layout = shape.kind === 'cube' ? shape.layout : shape.view.projection;
  if (shape.kind === 'cube' && layout === 'quake') {
    reviewQuake(shape.size, extension, format, report);
    const hider = QUAKE_EXTENSIONS.slice(0, Math.max(0, QUAKE_EXTENSIONS.indexOf(extension))).find(existsAs);
    if (hider)
      report.warn('output_image_format', `Quake 3 will load the .${hider} faces that lie beside these instead.`);
  } else if ((layout === 'minecraft' || layout === 'optifine') && extension !== 'png') {
    report.warn('output_image_format', `Minecraft cannot load ${format.name}. Set output_image_format=png.`);
  } else if ((layout === 'gzdoom' || layout === 'dome') && options.hdr) {
    report.warn('output_image_format', 'GZDoom cannot load floating-point images. PNG and TGA are safe.');
  }
}
