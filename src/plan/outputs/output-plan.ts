/** An output → the files that it will write. */
import { dirname, join, resolve } from 'node:path';
import type { Report } from '../../definition/layers.js';
import type { Problems } from '../../definition/problem.js';
import type { Output } from '../../definition/sky.js';
import { needsWholePicture } from '../../formats/encode/band-writer.js';
import { canvasBytes, canvasesOf, type Canvas } from '../../tiles/canvas.js';
import { matchCase, statOrNothing, type Guard } from '../../disk/paths.js';
import { shown } from '../../report/explain.js';
import { encodingOf, type Encoding } from './encoding.js';
import { engineFiles } from './engine-files.js';
import { reviewForEngine } from './engine-limits.js';
import { reviewForWindows, reviewGivenFolder } from './file-names.js';
import { lightingFile, type TextFile } from './lighting-file.js';
import { roughnessesOf } from './prefilter.js';
import { reportAt } from '../report.js';
import { checkTexture } from './texture-limits.js';

/** Where the pixels of one file lie in memory together, they must leave room for the sources. */
const MOST_CANVAS_BYTES = 3 * 2 ** 30;

export interface PlannedImage {
  readonly path: string;
  /** Where it would be without `--out`, which is where other projects look for it. */
  readonly usualPath: string;
  readonly canvas: Canvas;
}

export interface OutputPlan {
  readonly output: Output;
  /** False if `--only` leaves it out. */
  readonly selected: boolean;
  readonly encoding: Encoding;
  /** See `CanvasOptions`. */
  readonly roughnesses: readonly number[];
  /** Where all of its files go. */
  readonly folder: string;
  readonly images: readonly PlannedImage[];
  readonly texts: readonly TextFile[];
}

export interface Site {
  /** The definition's folder. */
  readonly folder: string;
  /** Takes the place of every `output_path`. */
  readonly out: string | undefined;
  readonly guard: Guard;
}

export const filesOf = ({ images, texts }: OutputPlan): string[] => [...images, ...texts].map(({ path }) => path);

function checkSize(canvas: Canvas, { format, support, options, layout }: Encoding, report: Report): void {
  const size = `${canvas.width}×${canvas.height}`;
  if (Math.max(canvas.width, canvas.height) > support.maxSide) {
    report.error('height', `${size} is over the limit of ${format.name}, which is ${support.maxSide} pixels a side.`);
  } else if (needsWholePicture(support, options) && canvasBytes(canvas, layout) > MOST_CANVAS_BYTES) {
    const kind = options.zstd ? `${format.name} with zstd` : format.name;
    report.error('height', `${size} as ${kind} is over the limit of 3 GiB of pixels in one file.`);
  }
}

function checkPaths(paths: readonly string[], guard: Guard, report: Report): void {
  for (const path of paths) {
    const refusal = guard(path);
    if (refusal !== undefined) return report.error('output_path', `Cannot write ${shown(path)}: ${refusal}.`);
  }
}

export function planOutput(output: Output, site: Site, selected: boolean, problems: Problems): OutputPlan {
  const { shape, settings } = output;
  const report = reportAt(output.origin, problems);
  const encoding = encodingOf(output, report);
  const roughnesses = roughnessesOf(output, encoding.support, report);
  const mipmaps = encoding.mipmaps || (roughnesses.length > 1 && encoding.support.mipmaps);
  const canvases = canvasesOf(shape, {
    samples: settings.supersampling,
    container: encoding.support.container,
    mipmaps,
    srgb: !encoding.options.hdr,
    roughnesses,
  });
  checkSize(canvases[0]!, encoding, report);
  checkTexture(canvases[0]!, encoding, report);
  if (encoding.mipmaps && canvases[0]!.surfaces[0]![0]!.placements.length > 1) {
    report.warn(
      'mipmaps',
      'A sheet of faces has no mipmaps. With layout=faces the whole cube and its mipmaps go in one file.',
    );
  }

  const usualFolder = matchCase(resolve(site.folder, settings.output_path));
  const stemIn = (folder: string): string => join(folder, output.name.replaceAll('\\', '/'));
  const [stem, usualStem] = [stemIn(site.out ?? usualFolder), stemIn(usualFolder)];
  const pathOf = (canvas: Canvas, extension: string, start = stem): string => `${start}${canvas.suffix}.${extension}`;
  const images = canvases.map((canvas) => ({
    path: pathOf(canvas, encoding.extension),
    usualPath: pathOf(canvas, encoding.extension, usualStem),
    canvas,
  }));
  const paths = images.map(({ path }) => path);
  const isNumbered = roughnesses.length > 1 && canvases[0]!.surfaces[0]!.length === 1;
  if (settings.engine_files && isNumbered)
    report.error(
      'engine_files',
      'An engine file names one sky, but this chain is a numbered set of files for each level.',
    );
  const sky = { output, encoding, stem, images: paths };
  const texts = [
    ...(settings.engine_files ? engineFiles(sky, report) : []),
    ...(settings.lighting_file ? [lightingFile(output, stem, report)] : []),
  ];
  const plan = { output, selected, encoding, roughnesses, folder: dirname(paths[0]!), images, texts };
  checkPaths(filesOf(plan), site.guard, report);
  if (site.out !== undefined) reviewGivenFolder(site.out, problems);
  canvases.every(({ suffix }) =>
    reviewForWindows(`${output.name}${suffix}.${encoding.extension}`, output.origin.line, problems),
  );
  reviewForEngine(sky, (other) => !!statOrNothing(pathOf(canvases[0]!, other)), report);
  return plan;
}
