/** Writes out `extends` and `${section.key}`. Only what is asked for is resolved, so a spare section costs nothing. */
import { LIMITS } from './limits.js';
import { quote, type Line, type Problems } from './problem.js';
import { didYouMean } from './suggest.js';
import { foldName, keyword, type Entry, type Reference, type Section, type Sections } from './syntax.js';

/** Section names may hold dots, so the key follows the last. */
const REFERENCE = /\$\{([^{}]+)\}/g;

export class Resolver {
  /** The values that references have drawn on, and the `extends` that have been followed. */
  readonly used = new Set<Line>();
  readonly #sections: Sections;
  readonly #problems: Problems;
  readonly #bases = new Map<Section, Section | undefined>();
  readonly #expanded = new Map<Entry, Entry>();
  /** The references being followed, outermost first. */
  readonly #open: { readonly name: string; readonly entry: Entry }[] = [];
  #charactersLeft: number = LIMITS.definitionBytes;

  constructor(sections: Sections, problems: Problems) {
    this.#sections = sections;
    this.#problems = problems;
  }

  /** The section as if it had been written the long way. */
  resolve(section: Section): Section & { readonly incomplete: boolean } {
    const entries = new Map<string, Entry>();
    const lineage = this.#lineage(section);
    for (const owner of lineage) {
      for (const [key, entry] of this.#charactersLeft > 0 || owner === section ? owner.entries : []) {
        if (entries.has(key) || key === 'extends') continue;
        const inherited = owner !== section && this.#spend(key.length + entry.value.length, section.line);
        entries.set(key, { ...this.expand(entry), ...(inherited && { inheritedFrom: owner.name }) });
      }
    }
    const incomplete = this.#charactersLeft <= 0 || Boolean(lineage.at(-1)!.entries.get('extends')?.value);
    return { ...section, entries, incomplete };
  }

  /** The entry with its references replaced. After an error it is marked as `broken`. */
  expand(entry: Entry): Entry {
    if (!entry.value.includes('${')) return entry;
    const known = this.#expanded.get(entry);
    if (known) return known;
    const expanded = this.#substitute(entry);
    this.#expanded.set(entry, expanded);
    return expanded;
  }

  #substitute(entry: Entry): Entry {
    const broken = { ...entry, broken: true };
    const references: Reference[] = [];
    let { folder } = entry;
    let [value, end] = ['', 0];
    for (const { 0: text, 1: name = '', index } of entry.value.matchAll(REFERENCE)) {
      const target = this.#lookUp(name);
      if (!target) continue;
      const found = this.#follow(name, target, entry);
      if (!found || found.broken) return broken;
      value += entry.value.slice(end, index) + found.value;
      end = index + text.length;
      if (value.length > LIMITS.expandedCharacters) {
        this.#problems.error(
          entry.line,
          `References make this value longer than the limit of ${LIMITS.expandedCharacters} characters.`,
        );
        return broken;
      }
      // A path that is taken over whole still means the same file.
      if (text === entry.value) folder = found.folder;
      references.push({ text, line: target.line });
    }
    if (references.length === 0) return entry;
    if (!this.#spend(value.length, entry.line)) return broken;
    return { ...entry, value: value + entry.value.slice(end), folder, written: entry.value, references };
  }

  #follow(name: string, target: Entry, from: Entry): Entry | undefined {
    this.used.add(target.line);
    const start = this.#open.findIndex(({ entry }) => entry === target);
    if (start >= 0) {
      const circle = [...this.#open.slice(start).map((step) => step.name), name];
      this.#problems.error(from.line, `These references form a circle: ${circle.join(' → ')}.`);
    } else if (this.#open.length >= LIMITS.reuseDepth) {
      this.#problems.error(from.line, `References are nested deeper than the limit of ${LIMITS.reuseDepth}.`);
    } else {
      this.#open.push({ name, entry: target });
      const found = this.expand(target);
      this.#open.pop();
      return found;
    }
    return undefined;
  }

  #lookUp(name: string): Entry | undefined {
    const dot = name.lastIndexOf('.');
    const section = dot < 0 ? undefined : this.#sections.get(foldName(name.slice(0, dot).trim()));
    if (!section) return undefined;
    const key = keyword(name.slice(dot + 1).trim());
    const owner = section.entries.has(key) ? section : this.#lineage(section).find(({ entries }) => entries.has(key));
    return owner?.entries.get(key);
  }

  /** The section, the one that it extends, and so on. */
  #lineage(section: Section): Section[] {
    const lineage = [section];
    for (let base; (base = this.#baseOf(lineage.at(-1)!)); lineage.push(base)) {
      const { line } = lineage.at(-1)!.entries.get('extends')!;
      if (lineage.includes(base)) {
        const circle = [...lineage.slice(lineage.indexOf(base)), base].map(({ name }) => name);
        this.#problems.error(line, `These sections extend each other in a circle: ${circle.join(' → ')}.`);
        // Cut here, so that the circle is reported once, wherever it is entered.
        this.#bases.set(lineage.at(-1)!, undefined);
        break;
      }
      if (lineage.length > LIMITS.reuseDepth) {
        const message = `[${section.name}] extends more sections in a row than the limit of ${LIMITS.reuseDepth}.`;
        this.#problems.error(section.entries.get('extends')!.line, message);
        break;
      }
    }
    return lineage;
  }

  #baseOf(section: Section): Section | undefined {
    const written = section.entries.get('extends');
    if (!written || this.#bases.has(section)) return this.#bases.get(section);
    // A reference in this very key may lead back here.
    this.#bases.set(section, undefined);
    this.used.add(written.line);
    const { value, line, broken } = this.expand(written);
    const base = this.#sections.get(foldName(value));
    if (!base && value !== '' && !broken) {
      this.#problems.error(
        line,
        `extends: there is no section for ${quote(value)}.${sectionHint(value, this.#sections)}`,
      );
    }
    this.#bases.set(section, base);
    return base;
  }

  /** Says whether there was room. Running out is reported once. */
  #spend(characters: number, line: Line): boolean {
    if (this.#charactersLeft <= 0) return false;
    if ((this.#charactersLeft -= characters) > 0) return true;
    this.#problems.error(line, 'With extends and references written out, the definition is over the limit of 16 MiB.');
    return false;
  }
}

export function sectionHint(name: string, sections: Sections): string {
  const written = [...sections.values()].filter(({ implied }) => !implied);
  return didYouMean(
    name,
    written.map((section) => section.name),
  );
}
