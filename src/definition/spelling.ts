/** Writes single lines of a definition. Each is read back by the parser, so no value or name can come to mean more. */
import { quote } from './problem.js';
import { parseLine, withoutComment } from './syntax.js';

/** An edit that cannot be made. Its message is a sentence for the user. */
export class BadEdit extends Error {}

/** Line breaks and other control codes but the tab, what the parser skips, and halves of characters. */
const UNWRITABLE = /[^\P{Cc}\t]|[\u2028\u2029\ufeff\u200b\p{Cs}]/u;

function refuseUnwritable(text: string): void {
  if (UNWRITABLE.test(text)) throw new BadEdit('A value or a name cannot hold a line break or an invisible character.');
}

export function headerLine(name: string): string {
  refuseUnwritable(name);
  const statement = parseLine(`[${name}]`);
  if (name !== '' && statement.kind === 'section' && statement.name === name) return `[${name}]`;
  throw new BadEdit(`${quote(name)} cannot be the name of a section.`);
}

/** A line with a key, cut around its value. `after` has the comment, and the end-of-file mark of DOS editors. */
function cut(line: string): { before: string; written: string; after: string } {
  // eslint-disable-next-line no-control-regex
  const code = withoutComment(line).replace(/[\s\x1a]+$/, '');
  const before = /^[^=]*=\s*/.exec(code)![0];
  return { before, written: code.slice(before.length), after: line.slice(code.length) };
}

/** `line` with another value. The key's spelling, the spaces, the comment and any double quotes stay. */
export function withValue(line: string, value: string): string {
  refuseUnwritable(value);
  const { before, written, after } = cut(line);
  const [plain, quoted] = [value, `"${value}"`];
  const old = parseLine(line);
  for (const spelling of [...(/^".*"$/.test(written) ? [quoted, plain] : [plain, quoted]), `'${value}'`]) {
    const read = parseLine(before + spelling + after);
    const isSame = read.kind === 'pair' && old.kind === 'pair' && read.key === old.key && read.comment === old.comment;
    if (isSame && read.value === value) return before + spelling + after;
  }
  throw new BadEdit(`${quote(value)} cannot be written, because its quotes or its ";" would be misread.`);
}

/** A new line with a key, indented and spaced like `model`, which is another. */
export function pairLine(key: string, value: string, model = 'key=value'): string {
  if (!/^[a-z0-9]+(_[a-z0-9]+)*$/.test(key)) throw new BadEdit(`${quote(key)} cannot be a key.`);
  const indent = /^[ \t]*/.exec(model)![0];
  const equals = / ?= ?/.exec(model)![0];
  return withValue(`${indent}${key}${equals}0`, value);
}
