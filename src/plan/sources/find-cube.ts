/** A cube map's `bitmap` → its files. People name one by a face, by what comes before the face word, or by its folder. */
import { basename, dirname, extname, join } from 'node:path';
import { foldName } from '../../definition/syntax.js';
import { CUBE_LAYOUTS, type CubeLayout } from '../../geometry/cube.js';
import { gridOf, type ConventionName } from '../../recognition/conventions.js';
import { FEWEST_FACES, likelyNames, setsAfter, setsAround } from '../../recognition/face-names.js';
import { setsIn, splitExtension, type FaceSet, type ImageIndex } from '../../recognition/face-names.js';

export interface FolderView {
  /** The names in the folder that are `name` in some letter case. */
  spellings(name: string): readonly string[];
  readonly images: ImageIndex;
}

/** What is in a folder, which is nothing if it is no folder. */
export type ListFolder = (folder: string) => FolderView;

/** Files that are named like faces. Their headers will tell whether they are. */
export interface FoundFaces extends FaceSet {
  readonly folder: string;
}

export interface CubeSearch {
  /** The one file that has this very name, if there is one. */
  readonly file: string | undefined;
  readonly faces: FoundFaces | undefined;
  /** Another set that could be meant. */
  readonly rival: FoundFaces | undefined;
  /** Whether the faces were found in a folder of this name. */
  readonly inFolder: boolean;
  /** The paths at which a new file could change the answer. */
  readonly wants: readonly string[];
}

export const presentFaces = ({ folder, names, found }: FoundFaces): string[] =>
  names.filter((_, face) => found[face]).map((name) => join(folder, name));

export const missingFaces = ({ folder, names, found }: FoundFaces): string[] =>
  names.filter((_, face) => !found[face]).map((name) => join(folder, name));

/** The names that another project would give its faces if it wrote a cube map called `name`. */
function writtenNames(name: string): string[] {
  const [stem, extension] = splitExtension(name);
  const suffixes = Object.values(CUBE_LAYOUTS).flatMap((sheets) => sheets.map(({ suffix }) => suffix));
  return suffixes.map((suffix) => (suffix.startsWith('_') ? stem.replace(/_$/, '') : stem) + suffix + extension);
}

/** `usual` is the layout whose names are looked for first, unless one is `stated`. */
export function findCube(
  path: string,
  usual: CubeLayout,
  stated: ConventionName | undefined,
  list: ListFolder,
): CubeSearch {
  const [folder, name] = [dirname(path), basename(path)];
  const view = list(folder);
  const [present, index] = [view.spellings(name), view.images];
  // A folder often has the name of the cube map beside it, so a name without an extension is not taken as it stands.
  const exact = extname(name) === '' ? [] : present;
  const own = exact.find((other) => other === name) ?? exact.at(-1) ?? index.get(foldName(name))?.at(-1);
  const file = own === undefined ? undefined : join(folder, own);
  const search = (sets: readonly FaceSet[], where = folder): CubeSearch => {
    const [faces, rival] = sets.map((set) => ({ ...set, folder: where }));
    const paths = faces?.names.map((face) => join(where, face)) ?? [];
    const hopes =
      file === undefined && !faces ? [...likelyNames(name), ...likelyNames('').map((face) => join(name, face))] : [];
    const wants = [...new Set([...paths, ...[...writtenNames(name), ...hopes].map((other) => join(folder, other))])];
    return { file, faces, rival: rival?.count === 6 ? rival : undefined, inFolder: where !== folder, wants };
  };
  if (stated && gridOf(stated)) return search([]);

  const preferred = stated ?? usual;
  const around = setsAround(name, index, preferred);
  if ((around[0]?.count ?? 0) >= FEWEST_FACES) return search(around);
  const after = setsAfter(name, index, preferred);
  if (file !== undefined) return search(stated && after[0]?.count === 6 ? after : around);
  const fullest = [...around, ...after].sort((a, b) => b.count - a.count);
  if ((fullest[0]?.count ?? 0) >= FEWEST_FACES) return search(fullest);

  const subfolder = join(folder, present.find((other) => other === name) ?? present[0] ?? name);
  const inside = setsIn(list(subfolder).images, preferred);
  return inside.length > 0 ? search(inside, subfolder) : search(fullest);
}
