/** An output's layers → the files that they read, and the reasons why some cannot be read. */
import { basename, dirname, extname, resolve } from 'node:path';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { distinctLayers, type Layer, type Report } from '../../definition/layers.js';
import type { Problems } from '../../definition/problem.js';
import type { Origin } from '../../definition/section-reader.js';
import type { Output } from '../../definition/sky.js';
import { commentHint, didYouMean } from '../../definition/suggest.js';
import { namesIn, realPath, statOrNothing } from '../../disk/paths.js';
import { isLutName } from '../../formats/cube-lut.js';
import { shown } from '../../report/explain.js';
import type { Sighting } from './outlook.js';
import type { Site } from '../outputs/output-plan.js';
import { reportAt } from '../report.js';
import { findCubeMap, findOne, type Hit, type Search, type Seeker } from './search.js';
import type { BitmapFiles } from './settle-faces.js';

export interface Located {
  readonly bitmaps: ReadonlyMap<Layer, BitmapFiles>;
  /** The file that each `lut` names, by its section. */
  readonly luts: ReadonlyMap<Origin, string>;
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
function admit(hit: Hit, reader: Reader, report: Report, key: string): Omit<BitmapFiles, 'settings'> | undefined {
  const sightings = hit.files.map((file) => reader.outlook.sight(file, reader.file));
  for (const sighting of sightings) {
    const refusal = refusalOf(sighting, reader);
    if (refusal === undefined) continue;
    report.error(key, `Cannot read ${shown(sighting.path)}: ${refusal}.`);
    return undefined;
  }
  const old = sightings.find(({ standing }) => standing === 'ownLeftover');
  if (old) report.warn(key, `${shown(old.path)} is left over from an earlier build of this project.`);
  if (hit.warning !== undefined) report.warn(key, hit.warning);
  const files = sightings.map(({ path }) => path);
  return { files, faces: hit.faces, file: files.find((_, index) => hit.files[index] === hit.file) };
}

export function locate(output: Output, reader: Reader, problems: Problems): Located {
  const [bitmaps, luts] = [new Map<Layer, BitmapFiles>(), new Map<Origin, string>()];
  const [wants, shadowed] = [new Array<string>(), new Array<string>()];
  let complete = true;

  function find(key: string, written: string, report: Report, seek: (path: string) => Search) {
    const path = resolve(reader.folder, output.settings.input_path, written);
    const search = seek(path);
    // What lies outside the guard is refused in the same words whether it exists or not.
    const outside = reader.guard(path) ?? reader.guard(dirname(search.wants[0]!));
    if (outside !== undefined) {
      report.error(key, `Cannot read ${shown(path)}: ${outside}.`);
      return undefined;
    }
    wants.push(...search.wants);
    if ('missing' in search) {
      const hint = didYouMean(basename(search.missing), namesIn(dirname(search.missing))) || commentHint(path);
      report.error(key, search.error ?? `Cannot find ${shown(search.missing)}.${hint}`);
      return undefined;
    }
    const found = admit(search, reader, report, key);
    if (!found) return undefined;
    wants.push(...found.files.flatMap((file) => [file, realPath(file)]));
    shadowed.push(...(search.shadowed ?? []));
    return found;
  }

  function findLut(written: string, origin: Origin): void {
    if (written === '') return;
    const report = reportAt(origin, problems);
    const found = find('lut', written, report, (path) => findOne(path, reader));
    if (found && isLutName(found.files[0]!)) return void luts.set(origin, found.files[0]!);
    if (found)
      report.error('lut', `${shown(found.files[0]!)} is not a .cube file, the only kind of LUT that Skyloom reads.`);
    complete = false;
  }

  findLut(output.settings.lut, output.origin);
  for (const layer of distinctLayers(output.layers)) {
    const { type, common, settings, origin } = layer;
    findLut(common.lut, origin);
    if (typeof settings.bitmap !== 'string' || settings.bitmap === '') continue;
    const usual = LAYER_TYPES[type]?.bitmap?.cube;
    const seek = (path: string): Search => (usual ? findCubeMap(path, usual, settings, reader) : findOne(path, reader));
    const found = find('bitmap', settings.bitmap, reportAt(origin, problems), seek);
    if (found) bitmaps.set(layer, { ...found, settings });
    else complete = false;
  }
  return { bitmaps, luts, wants, shadowed, complete };
}

export const sourcesOf = ({ bitmaps, luts }: Located): string[] => [
  ...new Set([...[...bitmaps.values()].flatMap(({ files }) => files), ...luts.values()]),
];
