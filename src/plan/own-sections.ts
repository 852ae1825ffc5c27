/** An entry → its own sections, before anything is included. */
import { readings } from '../definition/encoding.js';
import { Problems } from '../definition/problem.js';
import { didYouMean } from '../definition/suggest.js';
import { parseSections, type Sections } from '../definition/syntax.js';
import type { ProjectEntry } from './discover.js';

/**
 * Other programs keep .ini files too, and a file with no `output` may be there to be included.
 * One with a slip in the words [project] or output is still a project, and must not pass in silence.
 */
function looksLikeSky(sections: Sections, text: string): boolean {
  const keys = [...(sections.get('project')?.entries.keys() ?? [])];
  if (keys.includes('output')) return true;
  const hasSlip = /^[ \t]*output\b/im.test(text) || keys.some((key) => didYouMean(key, ['output']));
  return hasSlip && [...sections.values()].some(({ entries }) => entries.has('type') && entries.has('layers'));
}

/** A definition's own sections under one way to decode it, or nothing if it is no project. */
export type Parse = (reading: number, problems: Problems) => Sections | undefined;

/** Each reading gets sections of its own, as overrides and includes are written into them. */
export function parserOf(
  { file, named, object }: ProjectEntry,
  read: (file: string) => Buffer,
): { parse: Parse; count: number } {
  if (object) return { parse: () => structuredClone(object.sections), count: 1 };
  const texts = readings(read(file));
  const parse: Parse = (reading, problems) => {
    const [text, syntax] = [texts[reading] ?? texts[0]!, new Problems()];
    const parsed = parseSections(text, syntax);
    // An image or an archive would otherwise get a warning for each line.
    if (parsed.has('project')) for (const problem of syntax.list()) problems.add(problem);
    return named || looksLikeSky(parsed, text) ? parsed : undefined;
  };
  return { parse, count: texts.length };
}
