/** An output's layers → the files that they read, and the reasons why some cannot be read. */
import { basename, dirname, extname, resolve } from 'node:path';
import { LAYER_TYPES } from '../compositor/layers/table.js';
import { distinctLayers, type Layer, type Report } from '../definition/layers.js';
import type { Problems } from '../definition/problem.js';
import type { Output } from '../definition/sky.js';
import { commentHint, didYouMean } from '../definition/suggest.js';
import { namesIn, realPath, statOrNothing } from '../disk/paths.js';
import { shown } from '../report/explain.js';
import type { Sighting } from './outlook.js';
import type { Site } from './output-plan.js';
import { reportAt } from './report.js';
import { findCubeMap, findOne, type Hit, type Seeker } from './search.js';
import type { Bitmap } from './settle-faces.js';

export interface Located {
  readonly bitmaps: ReadonlyMap<Layer, Bitmap>;
  /** Every path that it reads or would read if it were there. One with no extension stands for any. */
  readonly wants: readonly string[];
  /** The project's own outputs that a `bitmap` would mean if they were not. What lies there may be an original. */
  readonly shadowed: readonly string[];
  readonly complete: boolean;
}

export type Reader = Site & Seeker;

export const withoutExtension = (path: string): string => path.slice(0, path.length - extname(path).length);

function refusalOf({ standing, path, writer }: Sighting, { guard }: Site): string | undefined {
  const refusal = guard(path);
  if (refusal !== undefined || standing === 'planned') return refusal;
  if (standing === 'leftover')
    return `it is left over from an earlier build of ${shown(writer!)}. To use it as it is, give it another name`;
  return statOrNothing(path)?.isFile() ? undefined : 'it is not a file';
}

/** The files where they are to be read, or nothing after an error. */
function admit(hit: Hit, reader: Reader, report: Report): Omit<Bitmap, 'settings'> | undefined {
  const sightings = hit.files.map((file) => reader.outlook.sight(file, reader.file));
  for (const sighting of sightings) {
    const refusal = refusalOf(sighting, reader);
    if (refusal === undefined) continue;
    report.error('bitmap', `Cannot read ${shown(sighting.path)}: ${refusal}.`);
    return undefined;
  }
  const old = sightings.find(({ standing }) => standing === 'ownLeftover');
  if (old) report.warn('bitmap', `${shown(old.path)} is left over from an earlier build of this project.`);
  if (hit.warning !== undefined) report.warn('bitmap', hit.warning);
  const files = sightings.map(({ path }) => path);
  return { files, faces: hit.faces, file: files.find((_, index) => hit.files[index] === hit.file) };
}

export function locate(output: Output, reader: Reader, problems: Problems): Located {
  const bitmaps = new Map<Layer, Bitmap>();
  const [wants, shadowed] = [new Array<string>(), new Array<string>()];
  const layers = distinctLayers(output.layers).filter(
    ({ settings: { bitmap } }) => typeof bitmap === 'string' && bitmap !== '',
  );
  for (const layer of layers) {
    const { settings } = layer;
    const report = reportAt(layer.origin, problems);
    const path = resolve(reader.folder, output.settings.input_path, settings.bitmap as string);
    const usual = LAYER_TYPES[layer.type]?.bitmap?.cube;
    const search = usual ? findCubeMap(path, usual, settings, reader) : findOne(path, reader);

    // What lies outside the guard is refused in the same words whether it exists or not.
    const outside = reader.guard(path) ?? reader.guard(dirname(search.wants[0]!));
    if (outside !== undefined) {
      report.error('bitmap', `Cannot read ${shown(path)}: ${outside}.`);
      continue;
    }
    wants.push(...search.wants);
    if ('missing' in search) {
      const hint = didYouMean(basename(search.missing), namesIn(dirname(search.missing))) || commentHint(path);
      report.error('bitmap', search.error ?? `Cannot find ${shown(search.missing)}.${hint}`);
      continue;
    }
    const bitmap = admit(search, reader, report);
    if (!bitmap) continue;
    wants.push(...bitmap.files.flatMap((file) => [file, realPath(file)]));
    shadowed.push(...(search.shadowed ?? []));
    bitmaps.set(layer, { ...bitmap, settings });
  }
  return { bitmaps, wants, shadowed, complete: bitmaps.size === layers.length };
}

export const sourcesOf = ({ bitmaps }: Located): string[] => [
  ...new Set([...bitmaps.values()].flatMap(({ files }) => files)),
];
