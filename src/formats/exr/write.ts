/** Writes RGBA scanlines with ZIP compression. */
import { asBuffer } from '../bytes.js';
import type { EncodeOptions, Picture } from '../image.js';
import { COMPRESSIONS, MAGIC, SAMPLE_TYPES, type Size } from './header.js';
import { withWorkspace, type Workspace } from './workspace.js';

const VERSION = 2;
const ZIP = COMPRESSIONS.find(({ name }) => name === 'ZIP')!;
/** A file lists its channels in alphabetical order, which is RGBA backwards. */
const NAMES = ['A', 'B', 'G', 'R'];
/**
 * By the size of a sample. The differences of halves are cheap as literals, so a short match costs more than it saves.
 * Floats that were widened from fewer bits repeat in pairs, which is four bytes in each half of a block.
 */
const SHORTEST_MATCH = { 2: 6, 4: 4 };

/** The table of offsets comes before the chunks, so all of them are compressed before any is written. */
export function encode({ width, height, surfaces }: Picture, { bitDepth }: EncodeOptions): Uint8Array[] {
  const sampleBytes = bitDepth === 16 ? 2 : 4;
  const blockBytes = ZIP.lines * width * NAMES.length * sampleBytes;
  const header = writeHeader({ width, height }, bitDepth === 16 ? 'half' : 'float');
  const table = Buffer.alloc(8 * Math.ceil(height / ZIP.lines));
  const pixels = asBuffer(surfaces[0]![0]!);

  const file: Uint8Array[] = [header, table];
  for (let index = 0, offset = header.length + table.length; index < table.length / 8; index++) {
    const rows = pixels.subarray(index * blockBytes, (index + 1) * blockBytes);
    const chunk = withWorkspace((space) => {
      const data = compress(space, rows, width, sampleBytes);
      return Buffer.concat([int32s(index * ZIP.lines, data.length), data]);
    });
    table.writeBigUInt64LE(BigInt(offset), 8 * index);
    file.push(chunk);
    offset += chunk.length;
  }
  return file;
}

/** The view that it returns lies in the workspace. */
function compress(space: Workspace, rows: Buffer, width: number, sampleBytes: 2 | 4): Buffer {
  const { kernels } = space;
  const bytes = rows.length;
  const lineBytes = width * sampleBytes;
  const rowBytes = NAMES.length * lineBytes;
  const [row, lines, differences] = [space.allocate(rowBytes), space.allocate(bytes), space.allocate(bytes)];
  const packed = space.allocate(2 * bytes);
  for (let at = 0; at < bytes; at += rowBytes) {
    rows.copy(space.memory, row, at, at + rowBytes);
    for (let line = 0; line < NAMES.length; line++) {
      const channel = NAMES.length - 1 - line;
      kernels.extractChannel(row + channel * sampleBytes, sampleBytes, width, lines + at + line * lineBytes);
    }
  }
  kernels.takeDifferences(lines, bytes, differences);
  const packedBytes = kernels.deflate(differences, bytes, rowBytes / 2, SHORTEST_MATCH[sampleBytes], packed);
  // A reader knows an uncompressed block by its size.
  return space.view(packedBytes < bytes ? { address: packed, bytes: packedBytes } : { address: lines, bytes });
}

const int32s = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const floats = (...values: number[]) => Buffer.from(Float32Array.from(values).buffer);
const text = (value: string) => Buffer.from(`${value}\0`, 'latin1');

function attribute(name: string, type: string, ...parts: Buffer[]): Buffer {
  const value = Buffer.concat(parts);
  return Buffer.concat([text(name), text(type), int32s(value.length), value]);
}

/** Everything before the chunk table. */
function writeHeader({ width, height }: Size, type: 'half' | 'float'): Buffer {
  // After its type, a channel says that it is not perceptually linear, and that it has a sample at every pixel.
  const channels = NAMES.flatMap((name) => [text(name), int32s(SAMPLE_TYPES.indexOf(type), 0, 1, 1)]);
  const window = int32s(0, 0, width - 1, height - 1);
  return Buffer.concat([
    int32s(MAGIC, VERSION),
    attribute('channels', 'chlist', ...channels, text('')),
    attribute('compression', 'compression', Buffer.of(COMPRESSIONS.indexOf(ZIP))),
    attribute('dataWindow', 'box2i', window),
    attribute('displayWindow', 'box2i', window),
    attribute('lineOrder', 'lineOrder', Buffer.of(0)),
    attribute('pixelAspectRatio', 'float', floats(1)),
    attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    attribute('screenWindowWidth', 'float', floats(1)),
    text(''),
  ]);
}
