import { BadValue, type Fields, type Values } from './fields.js';
import { quote, type Line, type Problems } from './problem.js';
import { commentHint, didYouMean } from './suggest.js';
import type { Entry, Section } from './syntax.js';

/** Where a section and its keys stand, for problems that only show later. */
export interface Origin {
  readonly name: string;
  readonly line: Line;
  readonly entries: ReadonlyMap<string, Entry>;
}

export const lineOf = (origin: Origin, key: string): Line => (origin.entries.get(key) ?? origin).line;

/** The values of a section that sets nothing. */
export const defaultsOf = <F extends Fields>(fields: F): Values<F> =>
  Object.fromEntries(Object.entries(fields).map(([key, { fallback }]) => [key, fallback])) as Values<F>;

/** Reads the values of one section, and remembers which keys were asked for. */
export class SectionReader {
  readonly origin: Origin;
  /** Whether a value was wrong or missing. Checks between keys are pointless after that. */
  broken = false;
  readonly #problems: Problems;
  readonly #asked = new Set<string>();

  constructor(section: Section, problems: Problems) {
    this.#problems = problems;
    this.origin = section;
  }

  read<F extends Fields>(fields: F): Values<F> {
    const values: Record<string, unknown> = {};
    for (const key in fields) {
      const field = fields[key]!;
      this.#asked.add(key);
      values[key] = field.fallback;
      const text = this.origin.entries.get(key)?.value ?? '';
      try {
        if (text !== '') values[key] = field.parse(text);
        else if (field.required) this.error(key, `[${this.origin.name}] needs a value for ${quote(key)}.`);
      } catch (error) {
        if (!(error instanceof BadValue)) throw error;
        this.error(key, `${key}: ${error.message}${commentHint(text)}`);
      }
    }
    return values as Values<F>;
  }

  error(key: string, message: string): void {
    this.broken = true;
    this.#problems.error(lineOf(this.origin, key), message);
  }

  warn(key: string, message: string): void {
    this.#problems.warn(lineOf(this.origin, key), message);
  }

  /** For a section of unknown type, whose keys cannot be judged. */
  excuseKeys(): void {
    for (const key of this.origin.entries.keys()) this.#asked.add(key);
  }

  /** Warns of each key that nothing asked for. `known` says whether it would mean something elsewhere. */
  reportUnread(known: (key: string) => boolean): void {
    for (const key of this.origin.entries.keys()) {
      if (this.#asked.has(key)) continue;
      const verdict = known(key) ? `has no effect in [${this.origin.name}]` : 'is not a known key';
      this.warn(key, `${quote(key)} ${verdict}.${didYouMean(key, this.#asked)}`);
    }
  }
}
