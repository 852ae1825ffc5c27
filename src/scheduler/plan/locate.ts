/** A layer's `bitmap` → the files on the disk that it means. */
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { FileSet } from '../../compositor/layer-type.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { distinctLayers, type Layer, type Settings } from '../../definition/layers.js';
import type { Problems } from '../../definition/problem.js';
import type { Output } from '../../definition/sky.js';
import { commentHint, didYouMean } from '../../definition/suggest.js';
import { foldName } from '../../definition/syntax.js';
import { formatByExtension } from '../../formats/table.js';
import { matchCase, namesIn, realPath, statOrNothing } from '../disk/paths.js';
import { shown } from '../explain.js';
import type { Site } from './output-plan.js';
import { reportAt } from './report.js';

export interface Bitmap {
  readonly files: readonly string[];
  /** The layer's settings, with what the files' names imply. */
  readonly settings: Settings;
}

export interface Located {
  readonly bitmaps: ReadonlyMap<Layer, Bitmap>;
  /** Every path that it reads or would read if it were there. One with no extension stands for any. */
  readonly wants: readonly string[];
  readonly complete: boolean;
}

/** Looks for the files of a set under one name. */
interface Attempt {
  readonly set: FileSet;
  readonly names: readonly string[];
}

/** People name a cube map as `sky.tga`, as `sky`, or by one of its faces. */
function attemptsFor(name: string, sets: readonly FileSet[]): Attempt[] {
  const extension = formatByExtension(extname(name)) ? extname(name) : '';
  const stem = name.slice(0, name.length - extension.length);
  const attempt = (set: FileSet, base: string): Attempt => ({
    set,
    names: set.suffixes.map((suffix) => (suffix.startsWith('_') ? base.replace(/_$/, '') : base) + suffix + extension),
  });
  const byFace = sets.flatMap((set) => {
    const suffix = set.suffixes.find((end) => end !== '' && foldName(stem).endsWith(end));
    return suffix === undefined ? [] : [attempt(set, stem.slice(0, -suffix.length))];
  });
  return [...byFace, ...sets.map((set) => attempt(set, stem))];
}

export const withoutExtension = (path: string): string => path.slice(0, path.length - extname(path).length);

type Search = { wants: string[] } & (
  { files: string[]; implies: Settings | undefined; rival?: string | undefined } | { missing: string }
);

function findOne(path: string): Search {
  const file = matchCase(path);
  return statOrNothing(file) ? { wants: [file], files: [file], implies: undefined } : { wants: [file], missing: file };
}

function findSet(path: string, sets: readonly FileSet[]): Search {
  const folder = matchCase(dirname(path));
  const present = namesIn(folder);
  const byFoldedName = new Map<string, string>();
  for (const name of present)
    if (formatByExtension(extname(name))) byFoldedName.set(foldName(withoutExtension(name)), name);
  for (const name of present) {
    // A folder often has the name of the cube map beside it.
    if (extname(name) !== '') byFoldedName.set(foldName(name), name);
  }
  const find = (name: string): string | undefined =>
    extname(name) !== '' && present.includes(name) ? name : byFoldedName.get(foldName(name));

  const attempts = attemptsFor(basename(path), sets);
  const wants = attempts.flatMap(({ names }) => names.map((name) => join(folder, name)));
  const pathsOf = ({ names }: Attempt): string[] => names.map((name) => join(folder, find(name)!));
  const [whole, ...others] = attempts.filter(({ names }) => names.every(find));
  if (whole) {
    const files = pathsOf(whole);
    const rival = others.map(pathsOf).find((other) => files.length > 1 && other.length > 1 && other[0] !== files[0]);
    return { wants, files, implies: whole.set.implies, rival: rival?.[0] };
  }

  const found = ({ names }: Attempt): number => names.filter(find).length;
  const nearest = attempts.reduce((best, other) => (found(other) > found(best) ? other : best));
  return {
    wants,
    missing: join(
      folder,
      nearest.names.find((name) => !find(name))!,
    ),
  };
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
    const sets = LAYER_TYPES[layer.type]?.bitmap?.fileSets?.(layer.settings);
    const search = sets ? findSet(path, sets) : findOne(path);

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
      fail(`Cannot find ${shown(search.missing)}.${hint}`);
      continue;
    }
    const refused = search.files.find((file) => refusalOf(file, site) !== undefined);
    if (refused !== undefined) {
      fail(`Cannot read ${shown(refused)}: ${refusalOf(refused, site) ?? ''}.`);
      continue;
    }
    if (search.rival !== undefined) {
      const [taken, other] = [basename(search.files[0]!), basename(search.rival)];
      reportAt(layer.origin, problems).warn(
        'bitmap',
        `This reads ${taken} and its faces, not ${other}. Name a layout to choose.`,
      );
    }
    wants.push(...search.files.map((file) => realPath(file)));
    bitmaps.set(layer, { files: search.files, settings: { ...layer.settings, ...search.implies } });
  }
  return { bitmaps, wants, complete };
}

export const sourcesOf = ({ bitmaps }: Located): string[] => [
  ...new Set([...bitmaps.values()].flatMap(({ files }) => files)),
];
