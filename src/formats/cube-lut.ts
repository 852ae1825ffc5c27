/**
 * A colour lookup table in the `.cube` text format: Adobe's, and DaVinci Resolve's with a 1D table before the 3D one.
 * It is opened as a float image, so that it is stored, shared and sent to a farm like any other source. Its texels are:
 *
 *     0      the size of the 1D table, the size of the 3D table, 0. A table that is absent has size 0.
 *     1, 2   the lowest and the highest input of the 1D table
 *     3, 4   the same for the 3D table
 *     5…     the 1D entries, and then the 3D entries with red changing fastest
 */
import { asFloats, readHead } from './bytes.js';
import { ImageError, type ByteSource, type OpenImage } from './image.js';

export const LUT_EXTENSION = 'cube';

/** Of a file's name, or of its extension alone. */
export const isLutName = (name: string): boolean => /(^|\.)cube$/i.test(name);

const HEADER_TEXELS = 5;
const ROW_TEXELS = 1024;
/** The format allows a 3D size of 256, which is some 450 MB of text. Grading programs write 17, 33 or 65. */
const LARGEST_SIZE = { LUT_1D_SIZE: 65536, LUT_3D_SIZE: 129 };
const MOST_MEBIBYTES = 128;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export class LutError extends ImageError {
  /** From 1. */
  readonly line: number;

  constructor(line: number, cause: string) {
    super(cause);
    this.line = line;
  }
}

interface Line {
  readonly number: number;
  readonly words: readonly string[];
}

/** A file that is no LUT may hold anything. */
const cited = (word: string): string => `"${word.slice(0, 30).replace(/[^ -~]/g, '?')}"`;

function* linesOf(text: string): Generator<Line> {
  let number = 0;
  for (const [, line] of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const content = line!.replace(/#.*/, '').trim();
    number++;
    if (content !== '') yield { number, words: content.split(/\s+/, 5) };
  }
}

function numbersIn({ number, words }: Line, count: number, first = 0): number[] {
  const given = words.slice(first);
  const bad = given.find((word) => !DECIMAL.test(word) || !Number.isFinite(Math.fround(Number(word))));
  if (bad !== undefined) throw new LutError(number, `${cited(bad)} is not a finite number`);
  if (given.length !== count) throw new LutError(number, `this line needs ${count} number${count > 1 ? 's' : ''}`);
  return given.map(Number);
}

class Header {
  readonly sizes = { LUT_1D_SIZE: 0, LUT_3D_SIZE: 0 };
  readonly #domains = [1, 3].map(() => ({ low: [0, 0, 0], high: [1, 1, 1], line: 0 }));

  get entries(): number {
    return this.sizes.LUT_1D_SIZE + this.sizes.LUT_3D_SIZE ** 3;
  }

  read(line: Line): void {
    const keyword = line.words[0]!.toUpperCase();
    if (keyword === 'LUT_1D_SIZE' || keyword === 'LUT_3D_SIZE') {
      const [size = 0] = numbersIn(line, 1, 1);
      if (!Number.isInteger(size) || size < 2 || size > LARGEST_SIZE[keyword])
        throw new LutError(line.number, `${keyword} must be from 2 to the limit of ${LARGEST_SIZE[keyword]}`);
      this.sizes[keyword] = size;
    } else if (keyword === 'DOMAIN_MIN' || keyword === 'DOMAIN_MAX') {
      const change = { [keyword === 'DOMAIN_MIN' ? 'low' : 'high']: numbersIn(line, 3, 1), line: line.number };
      for (const domain of this.#domains) Object.assign(domain, change);
    } else if (keyword === 'LUT_1D_INPUT_RANGE' || keyword === 'LUT_3D_INPUT_RANGE') {
      const [low = 0, high = 1] = numbersIn(line, 2, 1);
      const domain = { low: [low, low, low], high: [high, high, high], line: line.number };
      this.#domains[keyword === 'LUT_1D_INPUT_RANGE' ? 0 : 1] = domain;
    } else if (keyword !== 'TITLE') {
      throw new LutError(line.number, `${cited(line.words[0]!)} is not a keyword that Skyloom knows in a .cube file`);
    }
  }

  /** The image, with its first texels filled in. `line` is where the entries begin. */
  begin(line: number): Float32Array {
    if (this.entries === 0) throw new LutError(line, 'LUT_3D_SIZE or LUT_1D_SIZE must come before the entries');
    for (const { low, high, line: given } of this.#domains) {
      if (low.some((value, channel) => Math.fround(value) >= Math.fround(high[channel]!)))
        throw new LutError(given, 'the highest input must be above the lowest');
    }
    // The kernel loads four floats at a time, so at least one texel is spare.
    const floats = new Float32Array(3 * ROW_TEXELS * Math.ceil((HEADER_TEXELS + this.entries + 1) / ROW_TEXELS));
    floats.set([...Object.values(this.sizes), 0, ...this.#domains.flatMap(({ low, high }) => [...low, ...high])]);
    return floats;
  }
}

function parse(text: string): Float32Array {
  const header = new Header();
  let floats: Float32Array | undefined;
  let [count, last] = [0, 1];
  for (const line of linesOf(text)) {
    last = line.number;
    if (!floats && !/^[-+.\d]/.test(line.words[0]!)) {
      header.read(line);
      continue;
    }
    floats ??= header.begin(last);
    if (count === header.entries) throw new LutError(last, `it has more than the ${count} entries of its size`);
    floats.set(numbersIn(line, 3), 3 * (HEADER_TEXELS + count++));
  }
  floats ??= header.begin(last);
  if (count < header.entries) throw new LutError(last, `it ends after ${count} of its ${header.entries} entries`);
  return floats;
}

/** Reads the whole file, so that `check` finds every fault. @throws LutError */
export function open(source: ByteSource): OpenImage {
  if (source.size > MOST_MEBIBYTES * 2 ** 20) throw new ImageError(`it is over the limit of ${MOST_MEBIBYTES} MiB`);
  const text = readHead(source, source.size).toString('utf8');
  const floats = parse(text);
  const height = floats.length / 3 / ROW_TEXELS;
  return {
    info: { width: ROW_TEXELS, height, faces: 1, channels: 3, sample: 'f32', premultiplied: false },
    decode: (pixels) => asFloats(pixels).set(floats),
  };
}
