import type { Moment } from './fields.js';
import { START } from './frames.js';
import { Problems, quote, type Line } from './problem.js';
import { Resolver, sectionHint } from './resolver.js';
import { SectionReader } from './section-reader.js';
import { didYouMean } from './suggest.js';
import { foldName, unquote, type Section, type Sections } from './syntax.js';

/** The sections of a definition, each with one reader however often it is referred to. */
export class Document {
  /** The frame that is being read. It decides what `A..B` gives. */
  moment: Moment = START;
  /** How many names have been followed to their sections, as a measure of the work done. */
  followed = 0;
  readonly #sections: Sections;
  readonly #problems: Problems;
  readonly #resolver: Resolver;
  readonly #readers = new Map<string, SectionReader>();

  constructor(sections: Sections, problems: Problems) {
    this.#sections = sections;
    this.#problems = problems;
    this.#resolver = new Resolver(sections, problems);
  }

  find(name: string): SectionReader | undefined {
    const section = this.#sections.get(foldName(name));
    if (!section) return undefined;
    const reader =
      this.#readers.get(foldName(name)) ?? new SectionReader(this.#resolver.resolve(section), this.#problems, this);
    this.#readers.set(foldName(name), reader);
    return reader;
  }

  /** The section that the list under `key` of `from` calls `name`. Its absence is an error at that list. */
  follow(from: SectionReader, key: string, name: string): SectionReader | undefined {
    this.followed++;
    const found = this.find(name);
    if (!found) from.error(key, `${key}: there is no section for ${quote(name)}.${sectionHint(name, this.#sections)}`);
    return found;
  }

  /** Warns of keys that nothing has read. `known` says whether one would mean something elsewhere. */
  reportUnread(known: (key: string) => boolean): void {
    const used = new Set([...this.#resolver.used, ...[...this.#readers.values()].flatMap((reader) => reader.used())]);
    const reported = new Set([...this.#readers.values()].flatMap((reader) => reader.reportUnread(known, used)));
    // A file may keep spare layers, but an override that changes nothing is a slip.
    for (const section of this.#sections.values()) {
      for (const [key, { line, overrides }] of section.entries) {
        if (overrides && !used.has(line) && !reported.has(line)) this.#warnOfIdleOverride(section, key, line);
      }
    }
  }

  /** Warns of each layer in the project's own file that no section names. A spare output is not one. */
  reportUnusedLayers(): void {
    const values = [...this.#sections.values()].flatMap(({ entries }) =>
      [...entries].filter(([key]) => key !== 'type'),
    );
    const named = new Set(
      values.flatMap(([, { value }]) => value.split(',')).map((item) => foldName(unquote(item.trim()))),
    );
    // Spare sections are not judged, so whatever is wrong with them is dropped.
    const resolver = new Resolver(this.#sections, new Problems());
    for (const [folded, section] of this.#sections) {
      if (this.#readers.has(folded) || named.has(folded) || section.line.file !== undefined) continue;
      if ([...section.entries.values()].some(({ line }) => this.#resolver.used.has(line))) continue;
      const { entries } = resolver.resolve(section);
      const type = entries.get('type')?.value.toLowerCase();
      if (type === undefined || (type !== 'group' && entries.has('layers'))) continue;
      this.#problems.warn(section.line, `Nothing uses the layer [${section.name}].`);
    }
  }

  #warnOfIdleOverride({ name, entries, implied }: Section, key: string, line: Line): void {
    const others = [...entries.keys()].filter((other) => other !== key);
    const message = implied
      ? `This names the section ${quote(name)}, which nothing uses.${sectionHint(name, this.#sections)}`
      : `Nothing uses ${quote(key)} of [${name}].${didYouMean(key, others)}`;
    this.#problems.warn(line, message);
  }
}
