/** Text → sections of keys, each with its line. Nothing here knows what a key means. */
import ini from 'ini';
import { quote, type Line, type Problems } from './problem.js';

/** A `${section.key}`, and where that key stands. */
export interface Reference {
  readonly text: string;
  readonly line: Line;
}

/** A value, and how it came to its section. */
export interface Entry {
  readonly value: string;
  /** Each value that is written has a `Line` object to itself. It has a `file` if it came by `include`. */
  readonly line: Line;
  /** It came from `--set`. */
  readonly overrides?: boolean;
  /** The section in which it is written, if it came by `extends`. */
  readonly inheritedFrom?: string;
  /** The value as it was written, if `references` have been replaced in it. */
  readonly written?: string;
  readonly references?: readonly Reference[];
  /** Its references could not be followed, which has been reported. */
  readonly broken?: boolean;
  /** If it came from an included file: that file's folder, and the same with its `input_path`. */
  readonly folder?: { readonly own: string; readonly input: string } | undefined;
  /** The rest of its line, from the `;`. */
  readonly comment?: string;
}

export interface Section {
  /** As it was written. */
  readonly name: string;
  readonly line: Line;
  /** By `keyword(key)`. */
  readonly entries: Map<string, Entry>;
  /** No file has it: only `--set` names it. */
  readonly implied?: boolean;
}

/** By `foldName(name)`. */
export type Sections = Map<string, Section>;

/** A value that takes the place of the definition's own. */
export interface Override {
  readonly section: string;
  readonly key: string;
  readonly value: string;
  /** What messages about it start with. */
  readonly label?: string;
}

export const foldName = (name: string): string => name.normalize().toLowerCase();

export const keyword = (text: string): string => text.toLowerCase().replace(/[\s_-]+/g, '_');

const QUOTED = /^(?:"([^"]*)"|'([^']*)'|[“„]([^“”]*)[”“]|‘([^’]*)’)$/;

export function unquote(text: string): string {
  return QUOTED.test(text) ? text.slice(1, -1) : text;
}

/** The names in a list with commas. */
export const listedIn = (text: string): string[] =>
  text
    .split(',')
    .map((item) => unquote(item.trim()).trim())
    .filter((item) => item !== '');

/** A comment starts at " ;", unless that stands inside a quoted value. */
export function withoutComment(line: string): string {
  const quoted = /^[^=;]*=\s*"[^"]*"/.exec(line)?.[0] ?? '';
  const start = line.slice(quoted.length).search(/\s;/);
  return (start < 0 ? line : line.slice(0, quoted.length + start)).trimEnd();
}

/** What one line says. The keys below a `broken header` belong to no section. */
export type Statement =
  | { readonly kind: 'blank' | 'comment' }
  | { readonly kind: 'section'; readonly name: string }
  | { readonly kind: 'pair'; readonly key: string; readonly value: string; readonly comment: string }
  | { readonly kind: 'invalid' | 'broken header'; readonly text: string };

/**
 * Given a whole file, `ini` nests dotted names, cuts at `#` and `;`, unescapes backslashes and forgets lines.
 * So it gets one line at a time, with the characters that it would act on hidden from it.
 */
function parseCode(line: string, comment: string): Statement | undefined {
  const hidden = line.replace(/[%\\;#"'._]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
  const [entry] = Object.entries<unknown>(ini.parse(hidden, { bracketedArray: false }));
  if (!entry) return undefined;
  const [name, value] = [decodeURIComponent(entry[0]).trim(), entry[1]];
  if (typeof value === 'object' && value !== null) return { kind: 'section', name };
  if (!line.includes('=') || line.startsWith('[')) return undefined;
  return { kind: 'pair', key: keyword(name), value: unquote(decodeURIComponent(String(value))), comment };
}

/** Byte-order marks of joined files, zero-width spaces from web pages, and the end-of-file mark of DOS editors. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\ufeff\u200b\x1a\0]/g;

export const LINE_BREAK = /\r*\n|[\r\x85\u2028\u2029]/;

/** Most lines have nothing in them to trim, unquote or cut off. A batch has thousands, so they go the short way. */
const PLAIN_PAIR = /^(\w+) ?= ?([\w.,/#+-]+)$/;

export function parseLine(raw: string): Statement {
  const plain = PLAIN_PAIR.exec(raw);
  if (plain) return { kind: 'pair', key: keyword(plain[1]!), value: plain[2]!, comment: '' };
  const text = raw.replace(INVISIBLE, '').trim();
  if (text === '') return { kind: 'blank' };
  if (/^(;|#|\/\/)/.test(text)) return { kind: 'comment' };
  const code = withoutComment(text);
  const statement = parseCode(code.replace(/^(\[[^\]]*\])\s*(;|#|\/\/).*/, '$1'), text.slice(code.length).trim());
  return statement ?? { kind: text.startsWith('[') ? 'broken header' : 'invalid', text };
}

/** `file` is given if it is not the project's own. */
export function parseSections(text: string, problems: Problems, file?: string): Sections {
  const sections: Sections = new Map();
  let entries: Map<string, Entry> | undefined;
  for (const [index, raw] of text.split(LINE_BREAK).entries()) {
    const [line, statement] = [{ file, number: index + 1 }, parseLine(raw)];
    if (statement.kind === 'section') {
      const { name } = statement;
      const first = sections.get(foldName(name));
      entries = new Map();
      if (first) problems.warn(line, `[${name}] is repeated; the one on line ${first.line.number ?? 0} counts.`);
      else sections.set(foldName(name), { name, line, entries });
    } else if (statement.kind === 'pair') {
      const { key, value, comment } = statement;
      const first = entries?.get(key);
      if (!entries) problems.warn(line, `${quote(key)} stands before any [section], and is ignored.`);
      else if (first)
        problems.warn(line, `${quote(key)} is repeated; the one on line ${first.line.number ?? 0} counts.`);
      else entries.set(key, { value, line, comment });
    } else if (statement.kind === 'broken header') {
      problems.warn(
        line,
        `${quote(statement.text)} is not a whole [section] header; it and the keys below it are ignored.`,
      );
      entries = new Map();
    } else if (statement.kind === 'invalid') {
      problems.warn(line, `${quote(statement.text)} is neither key=value nor a [section], and is ignored.`);
    }
  }
  return sections;
}

/** Reads `section.key=value`. Section names may hold dots, and keys may not. */
export function parseOverride(text: string): Override | undefined {
  const match = /^([^=]+)\.([^.=]+)=(.*)$/s.exec(text);
  if (!match) return undefined;
  return {
    section: match[1]!.trim(),
    key: keyword(match[2]!.trim()),
    value: unquote(match[3]!.trim()),
    label: `--set ${text}`,
  };
}

export function applyOverrides(sections: Sections, overrides: readonly Override[]): void {
  for (const { section: name, key, value, label } of overrides) {
    const line = { label };
    const section = sections.get(foldName(name)) ?? { name, line, entries: new Map<string, Entry>(), implied: true };
    sections.set(foldName(name), section);
    section.entries.set(key, { value, line, overrides: true });
  }
}
