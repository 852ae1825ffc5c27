/** Which files a `bitmap` means. A planned file wins over the disk, and a former output is no source. */
import { basename, dirname, join } from 'node:path';
import type { Settings } from '../../definition/layers.js';
import { foldName } from '../../definition/syntax.js';
import type { CubeLayout } from '../../geometry/cube.js';
import type { ConventionName } from '../../recognition/conventions.js';
import { matchCase, statOrNothing } from '../../disk/paths.js';
import { shown } from '../../report/explain.js';
import { findCube, missingFaces, presentFaces, type ListFolder } from './find-cube.js';
import type { Outlook, Standing } from './outlook.js';
import { cannotFind, lacksOnlyFloor, type BitmapFiles } from './settle-faces.js';

/** The project that is looking, by its definition, and what it has to look in. */
export interface Seeker {
  readonly file: string;
  readonly outlook: Outlook;
}

export interface Hit extends Omit<BitmapFiles, 'settings'> {
  readonly wants: readonly string[];
  readonly warning?: string | undefined;
  /** The project's own outputs that it would otherwise have been taken to mean. */
  readonly shadowed?: readonly string[] | undefined;
}

interface Miss {
  readonly wants: readonly string[];
  readonly missing: string;
  readonly error?: string | undefined;
}

export type Search = Hit | Miss;

export function findOne(path: string, { file: reader, outlook }: Seeker): Search {
  const file = matchCase(path);
  const isThere = statOrNothing(file) !== undefined || outlook.sight(file, reader).standing === 'planned';
  return isThere ? { wants: [file], files: [file] } : { wants: [file], missing: file };
}

function findFaces(path: string, usual: CubeLayout, { layout }: Settings, list: ListFolder): Search {
  const { file, faces, rival, inFolder, wants } = findCube(path, usual, layout as ConventionName, list);
  if (!faces) return file === undefined ? { wants, missing: path } : { wants, files: [file] };
  const files = presentFaces(faces);
  if (file === undefined && faces.count < 6 && !lacksOnlyFloor(faces)) {
    return { wants, missing: missingFaces(faces)[0]!, error: cannotFind(faces) };
  }
  const [taken, other] = [basename(files[0]!), rival?.names[0]];
  if (other !== undefined && inFolder) {
    return {
      wants,
      missing: path,
      error: `${shown(path)} holds more than one cube map. Name ${taken} or ${other}.`,
    };
  }
  const isStated = layout !== undefined && layout === faces.writtenAs;
  const warning =
    other && !isStated ? `This reads ${taken} and its faces, not ${other}. Name a layout to choose.` : undefined;
  return { wants, files, faces, file: files.find((face) => face === file), warning };
}

const hitOf = (search: Search): Hit | undefined => ('files' in search ? search : undefined);

function warnOfRival(hit: Hit, rival: Hit | undefined, { layout }: Settings): Hit {
  const isSettledByLayout =
    layout !== undefined && layout === hit.faces?.writtenAs && layout !== rival?.faces?.writtenAs;
  if (!rival || hit.warning !== undefined || isSettledByLayout) return hit;
  const [taken, other] = [hit, rival].map(
    ({ files }) => basename(files[0]!) + (files.length > 1 ? ' and its faces' : ''),
  );
  return {
    ...hit,
    warning: `This reads ${taken!}, but could also mean ${other!}. Name one in full, or remove the other.`,
  };
}

export function findCubeMap(
  path: string,
  usual: CubeLayout,
  settings: Settings,
  { file: reader, outlook }: Seeker,
): Search {
  const place = join(matchCase(dirname(path)), basename(path));
  const among = (admits: (standing: Standing, file: string) => boolean): Search =>
    findFaces(place, usual, settings, (folder) =>
      outlook.view(folder, (file) => admits(outlook.sight(file, reader).standing, file)),
    );

  const current = among((standing) => standing === 'planned' || standing === 'original');
  const found = hitOf(current);
  // A file that is named in full leaves no doubt.
  if (found?.files.some((file) => foldName(file) === foldName(place))) return found;
  const planned = hitOf(among((standing) => standing === 'planned'));
  const hit = planned && !planned.files.every((file) => found?.files.includes(file)) ? planned : found;
  if (!hit) {
    // Whatever else is there is found, so that it can be refused for what it is.
    const last = hitOf(among((standing, file) => standing === 'planned' || statOrNothing(file) !== undefined));
    return last ? { ...last, wants: [...current.wants, ...last.wants] } : current;
  }
  const rival = hitOf(among((standing, file) => !standing.startsWith('own') && !hit.files.includes(file)));
  const shadowed = hitOf(among((standing) => standing === 'ownOutput'))?.files;
  return { ...warnOfRival(hit, rival, settings), shadowed };
}
