/** Warns of outputs that their engine is known not to load. */
import type { Report } from '../definition/layers.js';
import type { Shape } from '../definition/output-types.js';
import type { Format } from '../formats/image.js';
import type { Encoding } from './encoding.js';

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

/** `existsAs` says whether the output's first file is already there with another extension. */
export function reviewForEngine(
  shape: Shape,
  encoding: Encoding,
  existsAs: (extension: string) => boolean,
  report: Report,
): void {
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
