/** A three-way merge, key by key. Where both sides have changed one thing, theirs stands. */
import { encodingsOf, textOf, type TextEncoding } from './encoding.js';
import { Problems } from './problem.js';
import { BadEdit } from './spelling.js';
import { listedIn, parseSections, type Section, type Sections } from './syntax.js';
import { applyEdits, type Edit } from './writer.js';

/** A file as it was, and as each side has changed it. */
export interface Sides<T> {
  readonly base: T;
  readonly ours: T;
  readonly theirs: T;
}

export interface Merged {
  /** Their file, with our changes made to it. */
  readonly bytes: Buffer;
  /** Our changes that gave way, as `[section] key` or `[section]`. */
  readonly conflicts: readonly string[];
}

const mapSides = <T, U>({ base, ours, theirs }: Sides<T>, map: (side: T) => U): Sides<U> => ({
  base: map(base),
  ours: map(ours),
  theirs: map(theirs),
});

/** Their list of layers, with what we added and without what we removed. Nothing, if we also changed its order. */
function mergeLists(lists: Sides<string | undefined>): string | undefined {
  if (lists.ours === undefined || lists.theirs === undefined) return undefined;
  const { base, ours, theirs } = mapSides(lists, (list = '') => listedIn(list));
  const shared = (names: string[], others: string[]): string => names.filter((name) => others.includes(name)).join();
  if (shared(base, ours) !== shared(ours, base)) return undefined;
  const merged = theirs.filter((name) => ours.includes(name) || !base.includes(name));
  for (const [index, name] of ours.entries()) {
    if (base.includes(name) || merged.includes(name)) continue;
    const below = ours.slice(0, index).findLast((other) => merged.includes(other));
    merged.splice(below === undefined ? 0 : merged.indexOf(below) + 1, 0, name);
  }
  return merged.join(lists.theirs.includes(', ') ? ', ' : ',');
}

/** Each of our changes to one section, and whether it can be made to theirs. */
function* changesTo(sides: Sides<Section | undefined>): Generator<{ edit: Edit; fits: boolean }> {
  const { base, ours, theirs } = sides;
  const section = (ours ?? base)!.name;
  const keys = new Set([base, ours, theirs].flatMap((side) => [...(side?.entries.keys() ?? [])]));
  const values = [...keys].map((key) => ({ key, ...mapSides(sides, (side) => side?.entries.get(key)?.value) }));
  if (!ours) {
    if (theirs) yield { edit: { kind: 'remove', section }, fits: values.every((value) => value.base === value.theirs) };
    return;
  }
  // Keys must not go into a section that they have removed, or into another that they have given the same name.
  const isSameSection = Boolean(base) === Boolean(theirs);
  for (const { key, ...value } of values) {
    if (value.ours === value.base || value.ours === value.theirs) continue;
    const list = key === 'layers' && value.theirs !== value.base ? mergeLists(value) : undefined;
    const wanted = list ?? value.ours;
    const edit: Edit =
      wanted === undefined ? { kind: 'unset', section, key } : { kind: 'set', section, key, value: wanted };
    yield { edit, fits: isSameSection && (value.theirs === value.base || list !== undefined) };
  }
}

/** `preferred` settles the encoding of a file that could be in several. */
export function encodingFor(bytes: Buffer, preferred: TextEncoding | undefined): TextEncoding {
  const encodings = encodingsOf(bytes);
  return encodings.find((encoding) => encoding === preferred) ?? encodings[0]!;
}

export function merge(files: Sides<Buffer>, preferred?: TextEncoding): Merged {
  if (files.ours.equals(files.base)) return { bytes: files.theirs, conflicts: [] };
  if (files.theirs.equals(files.base)) return { bytes: files.ours, conflicts: [] };
  const parse = (file: Buffer): Sections => parseSections(textOf(file, encodingFor(file, preferred)), new Problems());
  const parsed = mapSides(files, parse);
  const conflicts: string[] = [];
  let bytes = files.theirs;
  for (const name of new Set([...parsed.base.keys(), ...parsed.ours.keys()])) {
    for (const { edit, fits } of changesTo(mapSides(parsed, (sections) => sections.get(name)))) {
      try {
        if (fits) bytes = applyEdits(bytes, [edit], encodingFor(bytes, preferred));
        if (fits) continue;
      } catch (error) {
        if (!(error instanceof BadEdit)) throw error;
      }
      conflicts.push(edit.kind === 'remove' ? `[${edit.section}]` : `[${edit.section}] ${edit.key}`);
    }
  }
  return { bytes, conflicts };
}
