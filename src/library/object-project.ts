/** A definition that is an object → a project, as if it had been a file in the current folder. */
import { resolve } from 'node:path';
import { foldName, keyword, type Entry as KeyEntry, type Sections } from '../definition/syntax.js';
import type { ProjectEntry } from '../plan/discover.js';
import type { PlanOptions } from '../plan/options.js';
import { plannerFor, type Planner } from '../plan/project.js';
import { brief, isPaths, validateOptions } from './arguments.js';
import { BitmapFiles } from './bitmap-files.js';

/** Stands for the file's name in results and events. */
const NAME = '(object)';

const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  Object.prototype.toString.call(value) === '[object Object]';

/** A value as a file would have it. */
function textOf(value: unknown, name: string): string {
  const isPlain = (item: unknown): item is string | number => typeof item === 'string' || typeof item === 'number';
  if (isPlain(value) || typeof value === 'boolean') return String(value);
  if (Array.isArray(value) && value.every(isPlain)) return value.join(', ');
  throw new TypeError(`${name} must be a string, a number, a boolean or a list, not ${brief(value)}.`);
}

function stopsOf(stops: readonly unknown[], name: string): string {
  const texts = stops.map((stop, index) => {
    if (!Array.isArray(stop) || stop.length !== 2) {
      throw new TypeError(`${name}[${index}] must be [angle, color], not ${brief(stop)}.`);
    }
    return stop.map((part) => textOf(part, `${name}[${index}]`)).join(':');
  });
  return texts.join('; ');
}

function entriesOf(name: string, section: unknown, files: BitmapFiles): Map<string, KeyEntry> {
  if (!isRecord(section)) throw new TypeError(`The section "${name}" must be an object, not ${brief(section)}.`);
  const entries = new Map<string, KeyEntry>();
  for (const [written, given] of Object.entries(section)) {
    if (given === undefined || given === null) continue;
    const [key, where] = [keyword(written), `${name}.${written}`];
    if (entries.has(key)) throw new TypeError(`${where} is given twice, in two spellings.`);
    let value;
    if (key === 'bitmap' && typeof given !== 'string') value = files.add(Object(given) as object, where);
    else value = key === 'stops' && Array.isArray(given) ? stopsOf(given, where) : textOf(given, where);
    entries.set(key, { value, line: { label: `[${name}]` } });
  }
  return entries;
}

function sectionsOf(definition: Readonly<Record<string, unknown>>, files: BitmapFiles): Sections {
  const sections: Sections = new Map();
  for (const [name, section] of Object.entries(definition)) {
    if (section === undefined || section === null) continue;
    if (sections.has(foldName(name))) throw new TypeError(`The section "${name}" is given twice, in two spellings.`);
    sections.set(foldName(name), { name, line: { label: `[${name}]` }, entries: entriesOf(name, section, files) });
  }
  if (!sections.has('project')) throw new TypeError('A definition must have a "project" section.');
  return sections;
}

async function withObjectEntry<T>(
  definition: Readonly<Record<string, unknown>>,
  planner: Planner,
  work: (entry: ProjectEntry, planner: Planner) => Promise<T>,
): Promise<T> {
  const files = new BitmapFiles();
  try {
    const object = { sections: sectionsOf(definition, files), fileNames: files.names };
    const entry = { file: resolve(NAME), named: true, subfolder: '', object };
    return await work(entry, { ...planner, guard: files.exemptFrom(planner.guard) });
  } finally {
    files.remove();
  }
}

/**
 * Checks the arguments of `build`, `check` or `render`, and runs `work`, during which images in memory can be read.
 * @throws TypeError or RangeError, which names the argument, or the section and the key.
 */
export async function withDefinitions<T>(
  given: unknown,
  options: PlanOptions,
  work: (source: readonly string[] | ProjectEntry, planner: Planner) => Promise<T>,
): Promise<T> {
  if (!isRecord(given) && !isPaths(given)) {
    throw new TypeError(`A path must be a string, and a definition an object of sections, not ${brief(given)}.`);
  }
  validateOptions(options);
  const planner = plannerFor(options);
  return isPaths(given) ? work([given].flat(), planner) : withObjectEntry(given, planner, work);
}
