/** Gives keys new values by editing the open file alone, wherever their present values are written. */
import { Problems } from '../../definition/problem.js';
import { Resolver } from '../../definition/resolver.js';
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

/** Whether the key might have a value even without a line of its own. An included line may lie under that one. */
function mayInherit(sections: Sections, section: Section, key: string): boolean {
  const entries = new Map([...section.entries].filter(([other]) => other !== key));
  return (
    isIncluded(section) || new Resolver(sections, new Problems()).resolve({ ...section, entries }).entries.has(key)
  );
}

export function setKeys(sections: Sections, name: string, values: KeyValues): Edit[] {
  const target = sectionNamed(sections, name);
  const { name: section, entries, line } = target;
  const edits = Object.entries(values).map(([key, value]): Edit => {
    if (entries.get(key)?.overrides) throw new BadEdit(`--set gives ${key} of [${section}], so the file has no say.`);
    // An empty value drops an inherited one, and otherwise needs no line.
    const needsLine = value !== null && (value !== '' || mayInherit(sections, target, key));
    return needsLine ? { kind: 'set', section, key, value } : { kind: 'unset', section, key };
  });
  if (!isIncluded(target)) return edits;

  // An included section is changed by one of the same name that extends it, for as long as that has any keys.
  const keepsKeys = [...entries].some(([key, entry]) => isOwn(entry) && values[key] !== null);
  if (!keepsKeys && edits.every(({ kind }) => kind === 'unset')) return [{ kind: 'remove', section }];
  return line.file === undefined ? edits : [{ kind: 'set', section, key: 'extends', value: section }, ...edits];
}
