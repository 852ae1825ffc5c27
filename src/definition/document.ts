import { quote, type Problems } from './problem.js';
import { SectionReader } from './section-reader.js';
import { didYouMean } from './suggest.js';
import { foldName, type Sections } from './syntax.js';

/** The sections of a definition, each with one reader however often it is referred to. */
export class Document {
  readonly #sections: Sections;
  readonly #problems: Problems;
  readonly #readers = new Map<string, SectionReader>();

  constructor(sections: Sections, problems: Problems) {
    this.#sections = sections;
    this.#problems = problems;
  }

  find(name: string): SectionReader | undefined {
    const section = this.#sections.get(foldName(name));
    if (!section) return undefined;
    const reader = this.#readers.get(foldName(name)) ?? new SectionReader(section, this.#problems);
    this.#readers.set(foldName(name), reader);
    return reader;
  }

  /** The section that the list under `key` of `from` calls `name`. Its absence is an error at that list. */
  follow(from: SectionReader, key: string, name: string): SectionReader | undefined {
    const found = this.find(name);
    if (!found) from.error(key, `${key}: there is no section for ${quote(name)}.${this.#hint(name)}`);
    return found;
  }

  reportUnread(known: (key: string) => boolean): void {
    for (const reader of this.#readers.values()) reader.reportUnread(known);
    // A file may keep spare layers, but an override that changes nothing is a slip.
    for (const [folded, { name, line }] of this.#sections) {
      if (line !== undefined || this.#readers.has(folded)) continue;
      this.#problems.warn(line, `--set names the section ${quote(name)}, which nothing uses.${this.#hint(name)}`);
    }
  }

  #hint(name: string): string {
    const written = [...this.#sections.values()].filter(({ line }) => line !== undefined);
    return didYouMean(
      name,
      written.map((section) => section.name),
    );
  }
}
