/** Text → sections of keys, each with its line. Nothing here knows what a key means. */
import ini from 'ini';
import { quote, type Line, type Problems } from './problem.js';

export interface Entry {
  readonly value: string;
  readonly line: Line;
}

export interface Section {
  /** As it was written. */
  readonly name: string;
  readonly line: Line;
  /** By `keyword(key)`. */
  readonly entries: Map<string, Entry>;
}

/** By `foldName(name)`. */
export type Sections = Map<string, Section>;

/** A value that takes the place of the definition's own. */
export interface Override {
  readonly section: string;
  readonly key: string;
  readonly value: string;
}

export const foldName = (name: string): string => name.normalize().toLowerCase();

export const keyword = (text: string): string => text.toLowerCase().replace(/[\s_-]+/g, '_');

const QUOTED = /^(?:"([^"]*)"|'([^']*)'|[“„]([^“”]*)[”“]|‘([^’]*)’)$/;

export function unquote(text: string): string {
  return QUOTED.test(text) ? text.slice(1, -1) : text;
}

/** A comment starts at " ;", unless that stands inside a quoted value. */
function withoutComment(line: string): string {
  const quoted = /^[^=;]*=\s*"[^"]*"/.exec(line)?.[0] ?? '';
  const start = line.slice(quoted.length).search(/\s;/);
  return (start < 0 ? line : line.slice(0, quoted.length + start)).trimEnd();
}

type Statement = { kind: 'section'; name: string } | { kind: 'pair'; key: string; value: string } | { kind: 'invalid' };

/**
 * Given a whole file, `ini` nests dotted names, cuts at `#` and `;`, unescapes backslashes and forgets lines.
 * So it gets one line at a time, with the characters that it would act on hidden from it.
 */
function parseLine(line: string): Statement {
  const hidden = line.replace(/[%\\;#"'._]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
  const [entry] = Object.entries<unknown>(ini.parse(hidden, { bracketedArray: false }));
  if (!entry) return { kind: 'invalid' };
  const [name, value] = [decodeURIComponent(entry[0]).trim(), entry[1]];
  if (typeof value === 'object' && value !== null) return { kind: 'section', name };
  if (!line.includes('=') || line.startsWith('[')) return { kind: 'invalid' };
  return { kind: 'pair', key: keyword(name), value: unquote(decodeURIComponent(String(value))) };
}

/** Byte-order marks of joined files, zero-width spaces from web pages, and the end-of-file mark of DOS editors. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\ufeff\u200b\x1a\0]/g;

export function parseSections(text: string, problems: Problems): Sections {
  const sections: Sections = new Map();
  let entries: Map<string, Entry> | undefined;
  for (const [index, raw] of text.split(/\r*\n|[\r\x85\u2028\u2029]/).entries()) {
    const [line, trimmed] = [index + 1, raw.replace(INVISIBLE, '').trim()];
    if (trimmed === '' || /^(;|#|\/\/)/.test(trimmed)) continue;
    const statement = parseLine(withoutComment(trimmed).replace(/^(\[[^\]]*\])\s*(;|#|\/\/).*/, '$1'));
    if (statement.kind === 'section') {
      const { name } = statement;
      const first = sections.get(foldName(name));
      entries = new Map();
      if (first) problems.warn(line, `[${name}] is repeated; the one on line ${first.line ?? 0} counts.`);
      else sections.set(foldName(name), { name, line, entries });
    } else if (statement.kind === 'pair') {
      const { key, value } = statement;
      const first = entries?.get(key);
      if (!entries) problems.warn(line, `${quote(key)} stands before any [section], and is ignored.`);
      else if (first) problems.warn(line, `${quote(key)} is repeated; the one on line ${first.line ?? 0} counts.`);
      else entries.set(key, { value, line });
    } else if (trimmed.startsWith('[')) {
      problems.warn(line, `${quote(trimmed)} is not a whole [section] header; it and the keys below it are ignored.`);
      entries = new Map();
    } else {
      problems.warn(line, `${quote(trimmed)} is neither key=value nor a [section], and is ignored.`);
    }
  }
  return sections;
}

/** Reads `section.key=value`. Section names may hold dots, and keys may not. */
export function parseOverride(text: string): Override | undefined {
  const match = /^([^=]+)\.([^.=]+)=(.*)$/s.exec(text);
  if (!match) return undefined;
  return { section: match[1]!.trim(), key: keyword(match[2]!.trim()), value: unquote(match[3]!.trim()) };
}

export function applyOverrides(sections: Sections, overrides: readonly Override[]): void {
  for (const { section: name, key, value } of overrides) {
    const section = sections.get(foldName(name)) ?? { name, line: undefined, entries: new Map<string, Entry>() };
    sections.set(foldName(name), section);
    section.entries.set(key, { value, line: undefined });
  }
}
