import { resolve } from 'node:path';
import { BadValue, type Field, type Fields, type Moment, type Values } from './fields.js';
import { valueAt } from './frames.js';
import { mention, quote, type Line, type Problems } from './problem.js';
import { slipIn } from './slips.js';
import { commentHint, didYouMean, referenceHint } from './suggest.js';
import type { Entry } from './syntax.js';

/** Where a section and its keys stand, for problems that only show later. */
export interface Origin {
  readonly name: string;
  readonly line: Line;
  /** With `extends` and references written out. Each says where its value came from. */
  readonly entries: ReadonlyMap<string, Entry>;
  /** What it extends could not be found. That has been reported, so keys that are missing need not be. */
  readonly incomplete?: boolean;
}

export const lineOf = (origin: Origin, key: string): Line => (origin.entries.get(key) ?? origin).line;

/** The values of a section that sets nothing. */
export const defaultsOf = <F extends Fields>(fields: F): Values<F> =>
  Object.fromEntries(Object.entries(fields).map(([key, { fallback }]) => [key, fallback])) as Values<F>;

/** A path from an included file is made absolute, so that no later stage has to know where it was written. */
function anchor(path: string, key: string, { folder }: Entry): string {
  if (!folder) return path;
  return resolve(key === 'input_path' || key === 'output_path' ? folder.own : folder.input, path);
}

const sourceHint = ({ references = [] }: Entry): string =>
  references
    .slice(0, 3)
    .map(({ text, line }) => ` ${text} comes from ${mention(line)}.`)
    .join('');

/** Reads the values of one section, and remembers which keys were asked for. */
export class SectionReader {
  readonly origin: Origin;
  /** Whether a value was wrong or missing. Checks between keys are pointless after that. */
  broken: boolean;
  readonly #problems: Problems;
  readonly #clock: { readonly moment: Moment };
  #asked = new Set<string>();

  constructor(origin: Origin, problems: Problems, clock: { readonly moment: Moment }) {
    this.origin = origin;
    this.broken = origin.incomplete ?? false;
    this.#problems = problems;
    this.#clock = clock;
  }

  read<F extends Fields>(fields: F): Values<F> {
    const values: Record<string, unknown> = {};
    for (const key in fields) {
      const field = fields[key]!;
      const entry = this.origin.entries.get(key);
      this.#asked.add(key);
      values[key] = field.fallback;
      if (entry?.broken) this.broken = true;
      else if (entry?.value) values[key] = this.#parse(key, field, entry);
      else if (field.required && !this.origin.incomplete) {
        this.error(key, `[${this.origin.name}] needs a value for ${quote(key)}.`);
      }
    }
    return values as Values<F>;
  }

  /** An empty value counts as left out. */
  has(key: string): boolean {
    return Boolean(this.origin.entries.get(key)?.value);
  }

  /**
   * This section with `keys` in place of its own, and without those that are undefined. They count as written on the
   * line of the key `cause`. Whatever is read from the copy has been read from this section too.
   */
  amended(cause: string, keys: Readonly<Record<string, string | number | undefined>>): SectionReader {
    const entries = new Map(this.origin.entries);
    for (const [key, value] of Object.entries(keys)) {
      if (value === undefined) entries.delete(key);
      else entries.set(key, { value: String(value), line: lineOf(this.origin, cause) });
    }
    const copy = new SectionReader({ ...this.origin, entries }, this.#problems, this.#clock);
    copy.#asked = this.#asked;
    return copy;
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

  /** The lines of the keys that have been asked for. */
  used(): Line[] {
    return [...this.origin.entries].filter(([key]) => this.#asked.has(key)).map(([, { line }]) => line);
  }

  /** Warns of each key whose line no section has `used`, and returns those lines. */
  reportUnread(known: (key: string) => boolean, used: ReadonlySet<Line>): Line[] {
    const unread = [...this.origin.entries].filter(([, { line }]) => !used.has(line));
    for (const [key] of unread) {
      const verdict = known(key) ? `has no effect in [${this.origin.name}]` : 'is not a known key';
      this.warn(key, `${quote(key)} ${verdict}.${didYouMean(key, [...this.#asked, 'extends'])}`);
    }
    return unread.map(([, { line }]) => line);
  }

  #parse(key: string, field: Field<unknown>, entry: Entry): unknown {
    try {
      const value = valueAt(field, entry.value, this.#clock.moment);
      const slip = slipIn(key, field.description, entry);
      if (slip !== undefined) this.warn(key, `${key}: ${slip}`);
      return field.description.kind === 'path' ? anchor(value as string, key, entry) : value;
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      this.error(
        key,
        `${key}: ${error.message}${referenceHint(entry.value) || commentHint(entry.value)}${sourceHint(entry)}`,
      );
      return field.fallback;
    }
  }
}
