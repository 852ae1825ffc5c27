/** The quantisers and the Huffman codes of the JPEG files that Skyloom writes. */
import { JPEG_SYMBOLS, JPEG_TABLES, RECIPROCALS, RECIPROCALS_BYTES, ZIGZAG } from '../encode/codes.js';
import type { Workspace } from '../encode/workspace.js';

/** The examples in annex K of the standard, for luma and chroma, by rows. They are what quality 50 means everywhere. */
const STEPS_AT_50 = [
  [
    [16, 11, 10, 16, 24, 40, 51, 61],
    [12, 12, 14, 19, 26, 58, 60, 55],
    [14, 13, 16, 24, 40, 57, 69, 56],
    [14, 17, 22, 29, 51, 87, 80, 62],
    [18, 22, 37, 56, 68, 109, 103, 77],
    [24, 35, 55, 64, 81, 104, 113, 92],
    [49, 64, 78, 87, 103, 121, 120, 101],
    [72, 92, 95, 98, 112, 100, 103, 99],
  ],
  [
    [17, 18, 24, 47],
    [18, 21, 26, 66],
    [24, 26, 56],
    [47, 66],
  ],
];
/** That of every frequency that chroma's table leaves out. */
const COARSEST_CHROMA_STEP = 99;

/** The frequencies of a block in the order of a file: along each diagonal in turn, up one and down the next. */
const FREQUENCIES = Array.from({ length: 64 }, (_, i) => ({ across: i % 8, down: i >> 3 })).sort(
  (a, b) => a.across + a.down - (b.across + b.down) || ((a.across + a.down) % 2 ? a.down - b.down : b.down - a.down),
);

/** The step of each frequency, for luma and for chroma. `quality` scales them as it does in libjpeg. */
export function quantisersOf(quality: number): number[][] {
  const percent = quality < 50 ? Math.floor(5000 / quality) : 200 - 2 * quality;
  return STEPS_AT_50.map((rows) =>
    FREQUENCIES.map(({ across, down }) => {
      const step = Math.round(((rows[down]?.[across] ?? COARSEST_CHROMA_STEP) * percent) / 100);
      return Math.max(1, Math.min(step, 255));
    }),
  );
}

/** The kernels' transform leaves a coefficient too large by a factor for each axis: 4 √2 cos(kπ/16), or 4 for k = 0. */
const GAINS = [4, 5.548159, 5.226252, 4.703502, 4, 3.14278, 2.164784, 1.103598];

/** Where the kernels keep a frequency in a block. */
const offsetOf = ({ across, down }: (typeof FREQUENCIES)[number]): number => 2 * (8 * across + down);

export function loadQuantisers({ kernels, memory }: Workspace<never>, quality: number): void {
  if (memory[ZIGZAG + 1] === 0) {
    memory.set(FREQUENCIES.map(offsetOf), ZIGZAG);
    kernels.tabulateJpeg();
  }
  quantisersOf(quality).forEach((steps, table) => {
    const start = RECIPROCALS + table * RECIPROCALS_BYTES;
    FREQUENCIES.forEach((frequency, i) => {
      const divisor = steps[i]! * GAINS[frequency.across]! * GAINS[frequency.down]!;
      // The DC coefficient passes through the vectors as it is, and has a finer reciprocal of its own.
      memory.writeInt16LE(i === 0 ? 2 ** 15 - 1 : Math.round(2 ** 15 / divisor), start + offsetOf(frequency));
      if (i === 0) memory.writeInt32LE(Math.round(2 ** 20 / divisor), start + 2 * 64);
    });
  });
}

export interface HuffmanTables {
  /** The content of the file's segment. */
  readonly segment: Uint8Array;
  /** As the kernels hold them. */
  readonly codes: Uint32Array;
}

const TABLES = 4;
const LONGEST_CODE = 16;
const UNUSED_SYMBOL = JPEG_SYMBOLS - 1;

export const tablesIn = ({ memory }: Workspace<never>): Uint32Array =>
  new Uint32Array(memory.buffer, JPEG_TABLES, TABLES * JPEG_SYMBOLS);

const isAc = (table: number): boolean => table % 2 === 1;

/** The rows that are not counted may hold any symbol, and are likelier to hold short runs and small values. */
function priorCount(table: number, symbol: number): number {
  if (symbol === UNUSED_SYMBOL) return 1;
  const [zeros, size] = [symbol >> 4, symbol & 15];
  const exists = isAc(table) ? size <= 10 && (size > 0 || zeros % 15 === 0) : symbol <= 11;
  return exists ? 2 + (64 >> (zeros + size)) : 0;
}

/** Makes the codes that suit the symbols which `count` adds to the tables. */
export function huffmanTablesFor(space: Workspace<never>, count: () => void): HuffmanTables {
  const entries = tablesIn(space);
  entries.set(entries.map((_, i) => priorCount(Math.floor(i / JPEG_SYMBOLS), i % JPEG_SYMBOLS)));
  count();
  const segment: number[] = [];
  const codes = new Uint32Array(entries.length);
  for (let table = 0, start = 0; table < TABLES; table++, start += JPEG_SYMBOLS) {
    // The unused symbol is the rarest, so it would have had the last of the longest codes.
    space.kernels.findLengths(JPEG_TABLES + 4 * start, JPEG_SYMBOLS, LONGEST_CODE);
    const byLength = Array.from({ length: LONGEST_CODE }, (): number[] => []);
    for (let symbol = 0; symbol < UNUSED_SYMBOL; symbol++) byLength[entries[start + symbol]! - 1]?.push(symbol);
    segment.push((table % 2) * 16 + (table >> 1), ...byLength.map(({ length }) => length), ...byLength.flat());
    for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code *= 2) {
      for (const symbol of byLength[length - 1]!) {
        const size = symbol & 15;
        codes[start + symbol] = (code++ << (size + 6)) | (length + size);
      }
    }
  }
  return { segment: Uint8Array.from(segment), codes };
}
