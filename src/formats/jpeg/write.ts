/** Writes baseline JPEG with full chroma. Each band is a restart interval, which owes nothing to the one before. */
import { copyBytes } from '../bytes.js';
import { bandRowsOf, inBands, ONLY_SURFACE } from '../encode/band-writer.js';
import type { BandPlace, ImageFile, PixelBand } from '../encode/band-writer.js';
import { workspaceFor, type Workspace } from '../encode/workspace.js';
import { DEFAULT_QUALITY } from '../limits.js';
import { writeGpano } from '../metadata/gpano.js';
import { rowOf } from '../unpack.js';
import { huffmanTablesFor, loadQuantisers, quantisersOf, tablesIn, type HuffmanTables } from './write-tables.js';

const MARKERS = {
  frame: 0xc0,
  huffman: 0xc4,
  firstRestart: 0xd0,
  start: 0xd8,
  end: 0xd9,
  scan: 0xda,
  quantisers: 0xdb,
  restartInterval: 0xdd,
  jfif: 0xe0,
  xmp: 0xe1,
};

/** A coefficient takes up to 27 bits, and every byte of those might need a zero after it. */
const MOST_BYTES_A_SAMPLE = 7;

/** The Huffman codes are fitted to one row of blocks in eight, up to so many. That is within 1% of fitting them to all. */
const MOST_SURVEYED_ROWS = 16;

const blocksIn = (pixels: number): number => Math.ceil(pixels / 8);
const qualityOf = ({ options }: ImageFile): number => options.quality ?? DEFAULT_QUALITY;

function prepare(file: ImageFile, rows: number): Workspace<'rows' | 'scan'> {
  const rowBytes = 3 * 64 * blocksIn(file.width);
  const space = workspaceFor({ rows: rowBytes, scan: MOST_BYTES_A_SAMPLE * rowBytes * blocksIn(rows) });
  loadQuantisers(space, qualityOf(file));
  space.kernels.beginScan(space.at.scan);
  return space;
}

/** Hands a band to a kernel, eight rows at a time. The last row is repeated to fill the last blocks. */
function scan({ kernels, memory, at }: Workspace<'rows'>, band: PixelBand, kernel: 'writeRow' | 'countRow'): void {
  const { pixels, width, height } = band;
  const stride = 3 * 8 * blocksIn(width);
  for (let y = 0; y < 8 * blocksIn(height); y++) {
    copyBytes(memory, at.rows + (y % 8) * stride, rowOf(pixels, Math.min(y, height - 1), 3 * width));
    if (y % 8 === 7) kernels[kernel](at.rows, width);
  }
}

const survey = {
  places({ width, height }: ImageFile): BandPlace[] {
    const count = Math.min(MOST_SURVEYED_ROWS, Math.ceil(blocksIn(height) / 8));
    return Array.from({ length: count }, (_, i) => {
      const top = 8 * Math.floor(((i + 0.5) * blocksIn(height)) / count);
      return { ...ONLY_SURFACE, width, top, height: Math.min(8, height - top) };
    });
  },

  read(bands: readonly PixelBand[], file: ImageFile): HuffmanTables {
    const space = prepare(file, 0);
    return huffmanTablesFor(space, () => bands.forEach((band) => scan(space, band, 'countRow')));
  },
};

function encodeBand(band: PixelBand, file: ImageFile, { codes }: HuffmanTables): { data: Buffer } {
  const space = prepare(file, band.height);
  tablesIn(space).set(codes);
  scan(space, band, 'writeRow');
  const end = space.kernels.endScan();
  const restart = MARKERS.firstRestart + ((band.top / bandRowsOf(band.width)) % 8);
  space.memory.set([0xff, band.top + band.height === file.height ? MARKERS.end : restart], end);
  return { data: space.memory.subarray(space.at.scan, end + 2) };
}

const uint16 = (value: number): number[] => [value >> 8, value & 255];

function segment(marker: number, ...parts: (string | Iterable<number>)[]): number[] {
  const content = parts.flatMap((part) => [...(typeof part === 'string' ? Buffer.from(part) : part)]);
  return [0xff, marker, ...uint16(2 + content.length), ...content];
}

function head(file: ImageFile, tables: HuffmanTables): Buffer {
  const { width, height, options } = file;
  const bandRows = bandRowsOf(width);
  const xmp = options.panorama && writeGpano(options.panorama, file);
  return Buffer.from([
    ...[0xff, MARKERS.start],
    // Version 1.1, square pixels and no thumbnail.
    ...segment(MARKERS.jfif, 'JFIF\0', [1, 1, 0, 0, 1, 0, 1, 0, 0]),
    ...(xmp ? segment(MARKERS.xmp, 'http://ns.adobe.com/xap/1.0/\0', xmp) : []),
    ...quantisersOf(qualityOf(file)).flatMap((steps, table) => segment(MARKERS.quantisers, [table], steps)),
    // Each component has a number, its sampling on both axes, and its quantisers.
    ...segment(MARKERS.frame, [8], uint16(height), uint16(width), [3], [1, 0x11, 0], [2, 0x11, 1], [3, 0x11, 1]),
    ...segment(MARKERS.huffman, tables.segment),
    ...(height > bandRows ? segment(MARKERS.restartInterval, uint16(blocksIn(width) * blocksIn(bandRows))) : []),
    // Each component with its two Huffman tables, and then all 64 frequencies at once.
    ...segment(MARKERS.scan, [3], [1, 0x00], [2, 0x11], [3, 0x11], [0, 63, 0]),
  ]);
}

export const { encode, bands } = inBands({
  survey,
  encodeBand,
  parts: (file, _, tables) => [head(file, tables), ONLY_SURFACE],
});
