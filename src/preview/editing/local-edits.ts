/** Gives keys new values by editing the open file alone, wherever their present values are written. */
import { BadEdit } from '../../definition/spelling.js';
import { foldName, type Entry, type Section, type Sections } from '../../definition/syntax.js';
import type { Edit } from '../../definition/writer.js';
import type { KeyValues } from '../protocol/commands.js';

const isOwn = ({ line, overrides }: Entry): boolean => line.file === undefined && !overrides;

/** Whether an included file has the section, or the one that it changes a few keys of. */
export const isIncluded = ({ line, entries }: Section): boolean =>
  line.file !== undefined || [...entries.values()].some((entry) => entry.line.file !== undefined);

export function sectionNamed(sections: Sections, name: string): Section {
  const section = sections.get(foldName(name));
  if (!section) throw new BadEdit(`There is no section [${name}] any more.`);
  return section;
}

export function setKeys(target: Section, values: KeyValues): Edit[] {
  const { name: section, entries, line } = target;
  const edits = Object.entries(values).map(([key, value]): Edit => {
    if (entries.get(key)?.overrides) throw new BadEdit(`--set gives ${key} of [${section}], so the file has no say.`);
    return value === null ? { kind: 'unset', section, key } : { kind: 'set', section, key, value };
  });
  if (!isIncluded(target)) return edits;

  // An included section is changed by one of the same name that extends it, for as long as that has any keys.
  const keepsKeys = [...entries].some(([key, entry]) => isOwn(entry) && values[key] !== null);
  if (!keepsKeys && edits.every(({ kind }) => kind === 'unset')) return [{ kind: 'remove', section }];
  return line.file === undefined ? edits : [{ kind: 'set', section, key: 'extends', value: section }, ...edits];
}
