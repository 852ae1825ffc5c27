import { quote } from './problem.js';

/** Edits between two words, where swapping neighbours counts as one (optimal string alignment). */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2]! + 1 : Infinity;
      row.push(Math.min(last[j]! + 1, row[j - 1]! + 1, last[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1), swap));
    }
    [older, last] = [last, row];
  }
  return last[b.length]!;
}

const LONGEST_WORD = 100;

/** Our keys and keywords, and what other tools call them. */
const OTHER_WORDS: Readonly<Record<string, readonly string[]>> = {
  bitmap: ['image', 'file', 'filename', 'texture', 'source', 'src', 'path', 'hdri'],
  output_image_format: ['format', 'file_format', 'image_format', 'extension'],
  yaw: ['rotation', 'rotate', 'azimuth', 'heading'],
  pitch: ['elevation', 'tilt'],
  mode: ['blend', 'blend_mode', 'blending'],
  opacity: ['alpha'],
  height: ['size', 'resolution'],
  sun_pitch: ['sun_elevation', 'sun_altitude', 'elevation'],
  sun_yaw: ['sun_azimuth', 'sun_rotation', 'azimuth'],
  extends: ['inherit', 'inherits', 'parent', 'base'],
  include: ['import'],
  addition: ['add', 'additive', 'plus', 'linear_dodge'],
  sphere_map: ['hdri', 'equirect', 'equirectangular', 'latlong', 'panorama', 'image'],
  cube_map: ['cube', 'skybox'],
  angular_map: ['fisheye', 'probe', 'light_probe', 'mirror_ball'],
};

/** Later rows are the more particular, such as `sun_pitch` after `pitch`. */
const translate = (word: string, candidates: readonly string[]): string | undefined =>
  Object.keys(OTHER_WORDS)
    .reverse()
    .find((ours) => OTHER_WORDS[ours]!.includes(word) && candidates.includes(ours));

/** ` Did you mean "x"?` for the candidate nearest to `word`, or nothing if none is plausible. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  if (word.length > LONGEST_WORD) return '';
  const known = [...candidates];
  let nearest = translate(word, known);
  if (nearest !== undefined) return ` Did you mean ${quote(nearest)}?`;
  let best = Math.max(1, Math.floor(word.length * 0.4)) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= best) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < best) [nearest, best] = [candidate, edits];
  }
  return nearest === undefined ? '' : ` Did you mean ${quote(nearest)}?`;
}

/** For a value that has been refused, and that seems to end in the comment of some other language. */
export const commentHint = (value: string): string =>
  /\S\s+(#|\/\/)\s/.test(value) ? ' A comment after a value starts with " ;".' : '';

/** For a value that has been refused, and in which a reference was left as it stood. */
export function referenceHint(value: string): string {
  const [reference] = /\$\{[^{}]{1,100}\}/.exec(value) ?? [];
  return reference === undefined ? '' : ` ${reference} names no key that the definition sets.`;
}
