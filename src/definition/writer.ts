/** Edits the bytes of a definition. Only the lines concerned change, and no comment is ever removed. */
import { isAscii } from 'node:buffer';
import { encodingsOf, markLength, type TextEncoding } from './encoding.js';
import { LIMITS } from './limits.js';
import { decodeLosslessly } from './lossless.js';
import { BadEdit, headerLine, pairLine, withValue } from './spelling.js';
import { foldName, LINE_BREAK, parseLine, type Statement } from './syntax.js';

/** `key` is a `keyword`. Setting a key of a section that is not there adds the section at the end. */
export type Edit =
  | { readonly kind: 'set'; readonly section: string; readonly key: string; readonly value: string }
  | { readonly kind: 'unset'; readonly section: string; readonly key: string }
  | { readonly kind: 'remove'; readonly section: string };

interface TextLine {
  text: string;
  /** Empty on the last line alone. */
  ending: string;
  statement: Statement;
}

const lineOf = (text: string, ending: string): TextLine => ({ text, ending, statement: parseLine(text) });

const hasKey = ({ statement }: TextLine, key?: string): boolean =>
  statement.kind === 'pair' && (key === undefined || statement.key === key);

/** The comment at the end of a header or of a key's line. */
const commentOf = ({ text, statement }: TextLine): string =>
  statement.kind === 'pair' ? statement.comment : (/\]\s*((;|#|\/\/).*)/.exec(text)?.[1] ?? '');

class Lines {
  readonly #lines: TextLine[] = [];

  constructor(text: string) {
    const parts = text.split(new RegExp(`(${LINE_BREAK.source})`));
    for (let index = 0; index < parts.length; index += 2)
      this.#lines.push(lineOf(parts[index]!, parts[index + 1] ?? ''));
  }

  get text(): string {
    return this.#lines.map(({ text, ending }) => text + ending).join('');
  }

  set(section: string, key: string, value: string): void {
    const block = this.#blocksOf(section)[0] ?? [this.#addHeader(section)];
    const line = block.find((candidate) => hasKey(candidate, key));
    if (line) {
      if (line.statement.kind === 'pair' && line.statement.value === value) return;
      Object.assign(line, lineOf(withValue(line.text, value), line.ending));
    } else {
      const last = block.findLast((candidate) => hasKey(candidate));
      const model = last ?? this.#lines.find((candidate) => hasKey(candidate));
      this.#insertAfter(last ?? block[0], pairLine(key, value, model?.text));
    }
  }

  /** Repeats of the key go too, or the next would count. */
  unset(section: string, key: string): void {
    for (const line of this.#blocksOf(section)[0] ?? []) if (hasKey(line, key)) this.#strike(line);
  }

  remove(section: string): void {
    for (const block of this.#blocksOf(section)) {
      const start = this.#lines.indexOf(block[0]!);
      for (const line of block) if (line === block[0] || hasKey(line)) this.#strike(line);
      // The blank line that set the section apart is not needed beside another.
      const [above, below] = [this.#lines[start - 1], this.#lines[start]];
      if (above?.statement.kind === 'blank' && (!below || below.statement.kind === 'blank')) this.#drop(above);
    }
  }

  /** The lines under each header with this name, that header first. The parser reads only the first block. */
  #blocksOf(section: string): TextLine[][] {
    const blocks: TextLine[][] = [];
    let open: TextLine[] | undefined;
    for (const line of this.#lines) {
      const { statement } = line;
      if (statement.kind === 'section' && foldName(statement.name) === foldName(section)) blocks.push((open = []));
      else if (statement.kind === 'section' || statement.kind === 'broken header') open = undefined;
      open?.push(line);
    }
    return blocks;
  }

  #addHeader(section: string): TextLine {
    const header = headerLine(section);
    const last = this.#lines.findLast(({ statement }) => statement.kind !== 'blank');
    return this.#insertAfter(last && this.#insertAfter(last, ''), header);
  }

  /** The new line ends as the one above it does. A file that has no final line break gets none. */
  #insertAfter(above: TextLine | undefined, text: string): TextLine {
    const usual = this.#lines[0]!.ending || '\n';
    const line = lineOf(text, above?.ending ?? usual);
    if (above?.ending === '') above.ending = usual;
    this.#lines.splice(above ? this.#lines.indexOf(above) + 1 : 0, 0, line);
    return line;
  }

  /** Takes a line out, but for its comment. */
  #strike(line: TextLine): void {
    const comment = commentOf(line);
    if (comment === '') this.#drop(line);
    else Object.assign(line, lineOf(comment, line.ending));
  }

  #drop(line: TextLine): void {
    this.#lines.splice(this.#lines.indexOf(line), 1);
    if (this.#lines.length === 0) this.#lines.push(lineOf('', ''));
    this.#lines.at(-1)!.ending = '';
  }
}

/**
 * `encoding` is one of the `encodingsOf` the bytes.
 * @throws BadEdit
 */
export function applyEdits(bytes: Buffer, edits: readonly Edit[], encoding: TextEncoding): Buffer {
  const { text, encode } = decodeLosslessly(bytes, encoding);
  const lines = new Lines(text);
  for (const edit of edits) {
    if (edit.kind === 'set') lines.set(edit.section, edit.key, edit.value);
    else if (edit.kind === 'unset') lines.unset(edit.section, edit.key);
    else lines.remove(edit.section);
  }
  const edited = encode(lines.text);
  // A file does not state its encoding, so the new bytes must still show it.
  const isReadable = edited && (encodingsOf(edited).includes(encoding) || isPlainAscii(edited, encoding));
  if (!isReadable) throw new BadEdit(`This file is in ${encoding}, which cannot hold that text. Convert it to UTF-8.`);
  if (edited.length > LIMITS.definitionBytes) throw new BadEdit('The definition would be over the limit of 16 MiB.');
  return edited;
}

/** A code page without its last accent reads the same as UTF-8. */
const isPlainAscii = (bytes: Buffer, encoding: TextEncoding): boolean =>
  encoding.startsWith('windows') && isAscii(bytes.subarray(markLength(bytes)));
