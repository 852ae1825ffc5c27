/** A layer's `bitmap` → the files on the disk that it means. */
import { basename, dirname, extname, join, resolve } from 'node:path';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { distinctLayers, type Layer, type Settings } from '../../definition/layers.js';
import type { Problems } from '../../definition/problem.js';
import type { Output } from '../../definition/sky.js';
import { commentHint, didYouMean } from '../../definition/suggest.js';
import type { CubeLayout } from '../../geometry/cube.js';
import type { ConventionName } from '../../recognition/conventions.js';
import { matchCase, namesIn, realPath, statOrNothing } from '../disk/paths.js';
import { shown } from '../explain.js';
import { findCube, missingFaces, presentFaces } from './find-cube.js';
import type { Site } from './output-plan.js';
import { reportAt } from './report.js';
import { cannotFind, lacksOnlyFloor, type Bitmap } from './settle-faces.js';

export interface Located {
  readonly bitmaps: ReadonlyMap<Layer, Bitmap>;
  /** Every path that it reads or would read if it were there. One with no extension stands for any. */
  readonly wants: readonly string[];
  readonly complete: boolean;
}

export const withoutExtension = (path: string): string => path.slice(0, path.length - extname(path).length);

type Search = { wants: readonly string[] } & (
  (Omit<Bitmap, 'settings'> & { warning?: string | undefined }) | { missing: string; error?: string | undefined }
);

function findOne(path: string): Search {
  const file = matchCase(path);
  return statOrNothing(file) ? { wants: [file], files: [file] } : { wants: [file], missing: file };
}

function findFaces(path: string, usual: CubeLayout, { layout }: Settings): Search {
  const folded = join(matchCase(dirname(path)), basename(path));
  const { file, faces, rival, inFolder, wants } = findCube(folded, usual, layout as ConventionName, namesIn);
  if (!faces) return file === undefined ? { wants, missing: folded } : { wants, files: [file] };
  const files = presentFaces(faces);
  if (file === undefined && faces.count < 6 && !lacksOnlyFloor(faces)) {
    return { wants, missing: missingFaces(faces)[0]!, error: cannotFind(faces) };
  }
  const [taken, other] = [basename(files[0]!), rival?.names[0]];
  if (other !== undefined && inFolder) {
    return {
      wants,
      missing: folded,
      error: `${shown(folded)} holds more than one cube map. Name ${taken} or ${other}.`,
    };
  }
  const isStated = layout !== undefined && layout === faces.writtenAs;
  const warning =
    other && !isStated ? `This reads ${taken} and its faces, not ${other}. Name a layout to choose.` : undefined;
  return { wants, files, faces, file: files.find((face) => face === file), warning };
}

function refusalOf(file: string, { guard }: Site): string | undefined {
  return guard(file) ?? (statOrNothing(file)?.isFile() ? undefined : 'it is not a file');
}

export function locate(output: Output, site: Site, problems: Problems): Located {
  const bitmaps = new Map<Layer, Bitmap>();
  const wants: string[] = [];
  let complete = true;
  for (const layer of distinctLayers(output.layers)) {
    const { bitmap } = layer.settings;
    if (typeof bitmap !== 'string' || bitmap === '') continue;
    const fail = (message: string): void => {
      complete = false;
      reportAt(layer.origin, problems).error('bitmap', message);
    };
    const path = resolve(site.folder, output.settings.input_path, bitmap);
    const usual = LAYER_TYPES[layer.type]?.bitmap?.cube;
    const search = usual ? findFaces(path, usual, layer.settings) : findOne(path);

    // What lies outside the guard is refused in the same words whether it exists or not.
    const outside = site.guard(path) ?? site.guard(dirname(search.wants[0]!));
    if (outside !== undefined) {
      fail(`Cannot read ${shown(path)}: ${outside}.`);
      continue;
    }
    wants.push(...search.wants);
    if ('missing' in search) {
      complete = false;
      if (site.expected && search.wants.some(site.expected)) continue;
      const hint = didYouMean(basename(search.missing), namesIn(dirname(search.missing))) || commentHint(path);
      fail(search.error ?? `Cannot find ${shown(search.missing)}.${hint}`);
      continue;
    }
    const refused = search.files.find((file) => refusalOf(file, site) !== undefined);
    if (refused !== undefined) {
      fail(`Cannot read ${shown(refused)}: ${refusalOf(refused, site) ?? ''}.`);
      continue;
    }
    if (search.warning !== undefined) reportAt(layer.origin, problems).warn('bitmap', search.warning);
    wants.push(...search.files.map((file) => realPath(file)));
    bitmaps.set(layer, { files: search.files, faces: search.faces, file: search.file, settings: layer.settings });
  }
  return { bitmaps, wants, complete };
}

export const sourcesOf = ({ bitmaps }: Located): string[] => [
  ...new Set([...bitmaps.values()].flatMap(({ files }) => files)),
];
