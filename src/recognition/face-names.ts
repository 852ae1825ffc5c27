/** Finds the six files of a cube map among the names in a folder. */
import { foldName } from '../definition/syntax.js';
import { formatByExtension } from '../formats/table.js';
import { CUBE_LAYOUT_NAMES, CUBE_LAYOUTS, type CubeLayout } from '../geometry/cube.js';
import { DIGITS, NAME_FAMILIES, type ConventionName, type NameFamily } from './conventions.js';

/** The place of the floor among front, right, back, left, up and down. */
export const FLOOR = 5;

/** Fewer files than this may share a pattern by chance. */
export const FEWEST_FACES = 4;

export interface FaceSet {
  /** The files called front, right, back, left, up and down. A missing one has the name that it would have. */
  readonly names: readonly string[];
  readonly found: readonly boolean[];
  readonly count: number;
  /** What the names suggest. */
  readonly convention: ConventionName;
  /** The layout in which Skyloom itself would write exactly these names, if there is one. */
  readonly writtenAs: CubeLayout | undefined;
  /** The names are numbers that go on past 5, as those of frames do. */
  readonly isSeries: boolean;
}

export function splitExtension(name: string): [stem: string, extension: string] {
  const extension = /\.[^.]+$/.exec(name)?.[0] ?? '';
  return formatByExtension(extension) ? [name.slice(0, -extension.length), extension] : [name, ''];
}

/** The images in a folder, by their folded names without extensions. */
export interface ImageIndex {
  get(stem: string): readonly string[] | undefined;
  values(): Iterable<readonly string[]>;
}

export function indexImages(names: Iterable<string>): ImageIndex {
  const index = new Map<string, string[]>();
  for (const name of names) {
    const [stem, extension] = splitExtension(name);
    if (extension !== '') index.set(foldName(stem), [...(index.get(foldName(stem)) ?? []), name]);
  }
  return index;
}

/** Names that differ only in their face word. */
interface Pattern {
  readonly family: NameFamily;
  readonly before: string;
  readonly after: string;
}

const SEPARATORS = ['_', '', '-', '.', ' '];

/** A separator ends any face word. One that is too long to be there by chance may end as in `FrontHD` or `(front)`. */
const endsWord = (word: string, after: string): boolean =>
  /^([\s_.-]|$)/.test(after) || (word.length > 1 && /^\P{Ll}/u.test(after));

/** The patterns in which `stem` is one of the faces. */
function* patternsAround(stem: string): Generator<Pattern> {
  const folded = stem.toLowerCase();
  for (const family of NAME_FAMILIES) {
    for (const word of family.words.flat()) {
      for (let at = folded.indexOf(word); at >= 0; at = folded.indexOf(word, at + 1)) {
        const [before, after] = [stem.slice(0, at), stem.slice(at + word.length)];
        const isLongerNumber = family === DIGITS && /\d$/.test(before);
        if (endsWord(word, after) && !isLongerNumber) yield { family, before, after };
      }
    }
  }
}

/** The patterns in which `stem` is what comes before the face word. */
const patternsAfter = (stem: string): Pattern[] =>
  NAME_FAMILIES.flatMap((family) =>
    SEPARATORS.map((gap) => ({ family, before: (gap === '_' ? stem.replace(/_$/, '') : stem) + gap, after: '' })),
  );

const SIX_FILE_LAYOUTS = CUBE_LAYOUT_NAMES.filter((layout) => CUBE_LAYOUTS[layout].length === 6);

function layoutThatWrites(names: readonly string[], before: string): CubeLayout | undefined {
  const folded = names.map(foldName);
  const [prefix, extension] = [foldName(before).replace(/_$/, ''), splitExtension(folded[0]!)[1]];
  return SIX_FILE_LAYOUTS.find((layout) =>
    CUBE_LAYOUTS[layout].every(({ suffix }) => folded.includes(prefix + suffix + extension)),
  );
}

/** A face with the extension that was asked for is preferred, but the others may have any. */
function gather({ family, before, after }: Pattern, extension: string, index: ImageIndex): FaceSet | undefined {
  const hasExtension = (name: string): boolean => foldName(name).endsWith(foldName(extension));
  const files = family.words.map((words) => {
    // Of `Bottom` and `Floor`, the commoner word is the face, and the other file is more likely a texture.
    const candidates = words.toReversed().flatMap((word) => index.get(foldName(before + word + after)) ?? []);
    const exact = candidates.find((name) => name === before + words[0]! + after + extension);
    return exact ?? candidates.findLast(hasExtension) ?? candidates.at(-1);
  });
  const model = files.find((name) => name !== undefined && hasExtension(name));
  if (model === undefined) return undefined;
  const names = files.map((name, face) => name ?? before + family.words[face]![0]! + after + splitExtension(model)[1]);
  const found = files.map((name) => name !== undefined);
  const writtenAs = layoutThatWrites(names, before);
  return {
    names,
    found,
    count: found.filter(Boolean).length,
    convention: writtenAs ?? family.usual,
    writtenAs,
    isSeries: family === DIGITS && index.get(foldName(`${before}6${after}`)) !== undefined,
  };
}

/** The fullest first, and then those that are named as `preferred` writes them. No two share a file. */
function distinctSets(sets: readonly (FaceSet | undefined)[], preferred: ConventionName): FaceSet[] {
  const rank = ({ count, writtenAs }: FaceSet): number => 4 * count + (writtenAs === preferred ? 2 : writtenAs ? 1 : 0);
  const taken = new Set<string>();
  return sets
    .filter((set) => set !== undefined)
    .sort((a, b) => rank(b) - rank(a))
    .filter(({ names }) => {
      if (names.some((name) => taken.has(name))) return false;
      for (const name of names) taken.add(name);
      return true;
    });
}

/** The sets of which `name` is one face. Its extension may be left out. */
export function setsAround(name: string, index: ImageIndex, preferred: ConventionName): FaceSet[] {
  const [stem, extension] = splitExtension(name);
  const sets = [...patternsAround(stem)].map((pattern) => gather(pattern, extension, index));
  return distinctSets(sets, preferred);
}

/** The sets whose names are `name` with a face word before the extension. */
export function setsAfter(name: string, index: ImageIndex, preferred: ConventionName): FaceSet[] {
  const [stem, extension] = splitExtension(name);
  const sets = patternsAfter(stem).map((pattern) => gather(pattern, extension, index));
  return distinctSets(sets, preferred);
}

/** Every set in a folder. */
export function setsIn(index: ImageIndex, preferred: ConventionName): FaceSet[] {
  const sets = [...index.values()].flatMap(([name]) => setsAround(splitExtension(name!)[0], index, preferred));
  return distinctSets(sets, preferred).filter(({ count, isSeries }) => count >= FEWEST_FACES && !isSeries);
}

/** Names at which a cube map called `name` may yet appear. Once one face has, the names of the others follow from it. */
export function likelyNames(name: string): string[] {
  const [stem, extension] = splitExtension(name);
  const patterns = [
    ...patternsAround(stem),
    ...patternsAfter(stem).filter(({ before }) => /^_?$/.test(before.slice(stem.length))),
  ];
  return patterns.map(({ family, before, after }) => before + family.words[0]![0]! + after + extension);
}
