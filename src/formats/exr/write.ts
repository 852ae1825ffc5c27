/** Writes RGBA scanlines with ZIP compression. */
import type { EncodeOptions, Picture } from '../image.js';
import { COMPRESSIONS, int32s, writeHeader, type Channel } from './header.js';
import { zip } from './zip.js';

const ZIP = COMPRESSIONS.find(({ name }) => name === 'ZIP')!;
/** A file lists its channels in alphabetical order, which is RGBA backwards. */
const NAMES = ['A', 'B', 'G', 'R'];

/** The table of offsets comes before the chunks, so all of them are compressed before any is written. */
export function encode({ width, height, surfaces }: Picture, { bitDepth }: EncodeOptions): Uint8Array[] {
  const type = bitDepth === 16 ? 'half' : 'float';
  const channels = NAMES.map((name): Channel => ({
    name,
    type,
    perceptuallyLinear: false,
    xSampling: 1,
    ySampling: 1,
  }));
  const window = { x: 0, y: 0, width, height };
  const header = writeHeader({
    channels,
    compression: ZIP,
    dataWindow: window,
    displayWindow: window,
    tile: undefined,
  });

  const { buffer, byteOffset } = surfaces[0]![0]!;
  const count = 4 * width * height;
  const samples =
    type === 'half' ? new Uint16Array(buffer, byteOffset, count) : new Int32Array(buffer, byteOffset, count);

  const table = Buffer.alloc(8 * Math.ceil(height / ZIP.lines));
  const file: Uint8Array[] = [header, table];
  for (let y = 0, offset = header.length + table.length; y < height; y += ZIP.lines) {
    const raw = toLines(samples.subarray(4 * width * y, 4 * width * (y + ZIP.lines)), width);
    const packed = zip(raw);
    // A reader knows an uncompressed block by its size.
    const data = packed.length < raw.length ? packed : raw;
    const chunk = Buffer.concat([int32s(y, data.length), data]);
    table.writeBigUInt64LE(BigInt(offset), (8 * y) / ZIP.lines);
    file.push(chunk);
    offset += chunk.length;
  }
  return file;
}

/** From rows of pixels to a line for each channel of each row. */
function toLines(rows: Uint16Array | Int32Array, width: number): Uint8Array {
  const lines = rows.slice();
  for (let row = 0, to = 0; row < rows.length; row += 4 * width) {
    for (let channel = 3; channel >= 0; channel--) {
      for (let x = 0; x < width; x++) lines[to++] = rows[row + 4 * x + channel]!;
    }
  }
  return new Uint8Array(lines.buffer);
}
