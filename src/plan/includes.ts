/** Reads definition files, and adds the sections of those that they `include`. */
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { readings } from '../definition/encoding.js';
import { BadValue, names, path as pathField } from '../definition/fields.js';
import { LIMITS } from '../definition/limits.js';
import { mention, quote, type Line, type Problems } from '../definition/problem.js';
import { Resolver } from '../definition/resolver.js';
import { commentHint, didYouMean } from '../definition/suggest.js';
import { foldName, parseSections, type Section, type Sections } from '../definition/syntax.js';
import { matchCase, namesIn, realPath, statOrNothing, type Guard } from '../disk/paths.js';
import { explain, shown } from '../report/explain.js';

export function readDefinition(file: string, guard: Guard): Buffer {
  const refusal = guard(file);
  if (refusal !== undefined) throw new Error(refusal);
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > LIMITS.definitionBytes) throw new Error('it is over the limit of 16 MiB');
  return readFileSync(file);
}

/** Adds included sections to a project's own. */
export class Includer {
  /** Every file that it has read, or would have read if it were there. */
  readonly wants = new Set<string>();
  /** The most ways in which any of the files can be decoded. */
  readingCount = 1;
  readonly #sections: Sections;
  readonly #guard: Guard;
  readonly #problems: Problems;
  readonly #reading: number;
  readonly #seen = new Set<string>();
  #bytes = 0;

  /** `reading` chooses among the ways to decode a file in a legacy code page. */
  constructor(sections: Sections, guard: Guard, problems: Problems, reading: number) {
    this.#sections = sections;
    this.#guard = guard;
    this.#problems = problems;
    this.#reading = reading;
  }

  /** `route` leads from the project's own file to the one that `project` stands in. */
  follow(project: Section | undefined, route: readonly string[]): void {
    const entry = project?.entries.get('include');
    if (!entry) return;
    const { value, line, broken } = new Resolver(this.#sections, this.#problems).expand(entry);
    if (value === '' || broken) return;
    try {
      for (const name of names.parse(value)) {
        this.#include(resolve(dirname(route.at(-1)!), pathField.parse(name)), line, route);
      }
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      this.#problems.error(line, `include: ${error.message}`);
    }
  }

  #include(wanted: string, line: Line, route: readonly string[]): void {
    // What lies outside the guard is refused in the same words whether it exists or not.
    const outside = this.#guard(wanted);
    if (outside !== undefined) return this.#problems.error(line, `Cannot include ${shown(wanted)}: ${outside}.`);
    const file = matchCase(wanted);
    const identity = realPath(file);
    const start = route.findIndex((step) => realPath(step) === identity);
    if (start >= 0) {
      const circle = [...route.slice(start), file].map(shown).join(' → ');
      return this.#problems.error(line, `These files include each other in a circle: ${circle}.`);
    }
    if (this.#seen.has(identity)) return;
    if (this.#seen.add(identity).size > LIMITS.includes) {
      throw new BadValue(`the project includes more files than the limit of ${LIMITS.includes}.`);
    }
    const text = this.#read(file, identity, line);
    if (text === undefined) return;

    const sections = parseSections(text, this.#problems, file);
    const project = sections.get('project');
    sections.delete('project');
    this.#add(sections, file, project);
    this.follow(project, [...route, file]);
  }

  #read(file: string, identity: string, line: Line): string | undefined {
    try {
      if (this.#guard(file) === undefined) this.wants.add(file).add(identity);
      const bytes = readDefinition(file, this.#guard);
      if ((this.#bytes += bytes.length) > LIMITS.definitionBytes) {
        throw new Error('together the included files are over the limit of 16 MiB');
      }
      const texts = readings(bytes);
      if (/\0[^\0]/.test(texts[0]!)) throw new Error('it is not a text file');
      this.readingCount = Math.max(this.readingCount, texts.length);
      return texts[this.#reading] ?? texts[0];
    } catch (error) {
      const isMissing = this.wants.has(file) && !statOrNothing(file);
      const hint = isMissing ? didYouMean(basename(file), namesIn(dirname(file))) || commentHint(file) : '';
      this.#problems.error(line, `Cannot include ${shown(file)}: ${explain(error)}.${hint}`);
      return undefined;
    }
  }

  #add(sections: Sections, file: string, project: Section | undefined): void {
    // A whole project may be included for its layers. In any other file, these keys were meant to do something.
    for (const [key, { line }] of project?.entries.has('output') ? [] : (project?.entries ?? [])) {
      if (key === 'include' || key === 'input_path') continue;
      this.#problems.warn(line, `${quote(key)} has no effect in the [project] of an included file.`);
    }
    const inputPath = project?.entries.get('input_path');
    const known = new Map([...sections, ...this.#sections]);
    const input = inputPath ? new Resolver(known, this.#problems).expand(inputPath).value : '';
    const folder = { own: dirname(file), input: resolve(dirname(file), pathField.parse(input)) };

    for (const [folded, section] of sections) {
      const first = this.#sections.get(folded);
      const amends = foldName(first?.entries.get('extends')?.value ?? '') === folded && folded !== '';
      if (first && !first.implied && !amends) {
        this.#problems.warn(first.line, `[${first.name}] is also on ${mention(section.line)}; this one counts.`);
        continue;
      }
      const entries = [...section.entries].map(([key, entry]) => [key, { ...entry, folder }] as const);
      // A section that extends its own name changes a few keys of the included one, and takes over what that extends.
      const changes = [...(first?.entries ?? [])].filter(([key]) => !amends || key !== 'extends');
      const header = amends && !first!.implied ? first! : section;
      this.#sections.set(folded, { ...header, entries: new Map([...entries, ...changes]) });
    }
  }
}
