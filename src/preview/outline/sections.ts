/** The keys of each section that the page can show, with their values and where those come from. */
import { basename } from 'node:path';
import type { Fields } from '../../definition/fields.js';
import { Problems } from '../../definition/problem.js';
import { Resolver } from '../../definition/resolver.js';
import type { Origin } from '../../definition/section-reader.js';
import { foldName, keyword, type Entry, type Section } from '../../definition/syntax.js';
import type { Project } from '../../plan/project.js';
import { shown } from '../../report/explain.js';
import { INHERITED_TABLE, type KeyState, type LayerEntry, type SectionState } from '../protocol/outline.js';
import { KEY_TABLES } from './catalog.js';
import { keyframesIn } from './keyframes.js';

/** An entry, which may be one that a preset has made up. */
type Given = Entry & { readonly preset?: string };

function sourceOf({ overrides, inheritedFrom, line, written, preset }: Given): string | undefined {
  if (overrides || preset) return preset ?? '--set';
  const places = [inheritedFrom && `[${inheritedFrom}]`, line.file && basename(line.file)].filter(Boolean);
  return [written, places.join(' in ')].filter(Boolean).join(' in ') || undefined;
}

function keyState(key: string, entry: Given, fields: Fields, file: string): KeyState {
  const { value: text, line, inheritedFrom, overrides = false } = entry;
  return {
    key,
    text,
    keyframes: Object.hasOwn(fields, key) ? keyframesIn(fields[key]!, text) : undefined,
    own: inheritedFrom === undefined && line.file === undefined && !overrides && !entry.preset,
    source: sourceOf(entry),
    locked: overrides && inheritedFrom === undefined,
    file: shown(line.file ?? file),
    line: line.number,
  };
}

function tablesFor(role: SectionState['role'], type: string): string[] {
  const tables =
    role === 'project' ? [role] : [`${type} ${role}`, role, ...(role === 'output' ? [INHERITED_TABLE] : [])];
  return tables.filter((table) => Object.hasOwn(KEY_TABLES, table));
}

/** The project's keys, as an output inherits them. */
function inheritedFrom(project: Section | undefined): [string, Entry][] {
  const entries = [...(project?.entries ?? [])].filter(([key]) => Object.hasOwn(KEY_TABLES[INHERITED_TABLE]!, key));
  return entries.map(([key, entry]) => [key, { ...entry, inheritedFrom: project!.name }]);
}

/** The keys that an output's `engine` gives it, which count as written on that key's line. */
function presetKeys({ entries }: Origin): [string, Given][] {
  const engine = entries.get('engine');
  const given = [...entries].filter(([key, { line }]) => key !== 'engine' && line === engine?.line);
  return given.map(([key, entry]) => [key, { ...entry, preset: `engine=${engine!.value}` }]);
}

/** For the project, the output and these layers. */
export function sectionStates(
  { file, parsed }: Project,
  output: Origin | undefined,
  layers: readonly LayerEntry[],
): SectionState[] {
  if (!parsed) return [];
  // Whatever is wrong has been reported by the planner.
  const resolver = new Resolver(parsed.sections, new Problems());
  const project = parsed.sections.get('project');
  const stateOf = (name: string, role: SectionState['role']): SectionState[] => {
    const section = parsed.sections.get(foldName(name));
    if (!section) return [];
    const defaults =
      role === 'output' ? [...inheritedFrom(project && resolver.resolve(project)), ...presetKeys(output!)] : [];
    const entries = new Map([...defaults, ...resolver.resolve(section).entries]);
    const type = keyword(entries.get('type')?.value ?? '');
    const tables = tablesFor(role, type);
    const fields: Fields = Object.fromEntries(tables.flatMap((table) => Object.entries(KEY_TABLES[table]!)));
    const keys = [...entries].map(([key, entry]) => keyState(key, entry, fields, file));
    const where = { file: shown(section.line.file ?? file), line: section.line.number };
    return [{ name, role, type, tables, keys, base: section.entries.get('extends')?.value, ...where }];
  };
  const roles = new Map<string, SectionState['role']>(
    layers.map(({ name, slot }) => [name, slot.key === 'layers' || slot.key === 'mask' ? 'layer' : 'part']),
  );
  return [
    ...stateOf('project', 'project'),
    ...(output ? stateOf(output.name, 'output') : []),
    ...[...roles].flatMap(([name, role]) => stateOf(name, role)),
  ];
}
