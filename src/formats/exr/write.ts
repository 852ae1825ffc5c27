/** Writes RGBA scanlines with ZIP compression. */
import { copyBytes } from '../bytes.js';
import { inBands, ONLY_SURFACE, type ImageFile, type PixelBand } from '../encode/band-writer.js';
import { workspaceFor, type Workspace } from '../encode/workspace.js';
import { joinAdlers, mostDeflatedBytes, ZLIB_HEADER } from '../encode/zlib.js';
import { COMPRESSIONS, MAGIC, SAMPLE_TYPES, type Size } from './header.js';

const VERSION = 2;
const ZIP = COMPRESSIONS.find(({ name }) => name === 'ZIP')!;
/** A file lists its channels in alphabetical order, which is RGBA backwards. */
const NAMES = ['A', 'B', 'G', 'R'];
/**
 * By the size of a sample. The differences of halves are cheap as literals, so a short match costs more than it saves.
 * Floats that were widened from fewer bits repeat in pairs, which is four bytes in each half of a block.
 */
const SHORTEST_MATCH = { 2: 6, 4: 4 };

/** A chunk starts with its first row and the size of its data. */
const CHUNK_HEADER_BYTES = 8;
/** The first byte of a block is stored as it is, which is as if this one came before it. */
const BEFORE_BLOCK = 128;

interface Block {
  readonly rows: Uint8Array;
  readonly rowBytes: number;
  readonly sampleBytes: 2 | 4;
}

/** Writes a zlib stream, and returns its size. */
function compress({ kernels, memory, at }: Workspace<'row' | 'evens' | 'odds'>, block: Block, to: number): number {
  const { rows, rowBytes, sampleBytes } = block;
  for (let from = 0; from < rows.length; from += rowBytes) {
    copyBytes(memory, at.row, rows.subarray(from, from + rowBytes));
    kernels.splitRow(at.row, rowBytes, sampleBytes === 2, at.evens + from / 2, at.odds + from / 2);
  }
  const bytes = rows.length / 2;
  const lastEven = memory[at.evens + bytes - 1]!;
  const deflate = (plane: number, before: number) => ({
    checksum: kernels.deflatePlane(plane, bytes, before, rowBytes / 2, SHORTEST_MATCH[sampleBytes]),
    bytes,
  });
  memory.set(ZLIB_HEADER, to);
  kernels.beginStream(to + ZLIB_HEADER.length);
  const { checksum } = joinAdlers([deflate(at.evens, BEFORE_BLOCK), deflate(at.odds, lastEven)]);
  return memory.writeUInt32BE(checksum, kernels.endStream(true)) - to;
}

/** Writes the lines of a block as they are, and returns their size. */
function store({ memory }: Workspace<never>, { rows, rowBytes, sampleBytes }: Block, to: number): number {
  for (let row = 0; row < rows.length; row += rowBytes) {
    for (let channel = NAMES.length - 1; channel >= 0; channel--) {
      for (let from = row + channel * sampleBytes; from < row + rowBytes; from += NAMES.length * sampleBytes) {
        for (let byte = 0; byte < sampleBytes; byte++) memory[to++] = rows[from + byte]!;
      }
    }
  }
  return rows.length;
}

/** Its note is the size of each chunk. */
function encodeBand({ pixels, height, top }: PixelBand, { options }: ImageFile): { data: Buffer; note: number[] } {
  const rowBytes = pixels.length / height;
  const blockBytes = ZIP.lines * rowBytes;
  const space = workspaceFor({
    row: rowBytes,
    evens: blockBytes / 2,
    odds: blockBytes / 2,
    chunks: CHUNK_HEADER_BYTES * height + pixels.length + mostDeflatedBytes(blockBytes),
  });
  const sizes: number[] = [];
  let end = space.at.chunks;
  for (let y = 0; y < height; y += ZIP.lines) {
    const rows = pixels.subarray(y * rowBytes, y * rowBytes + blockBytes);
    const block: Block = { rows, rowBytes, sampleBytes: options.bitDepth === 16 ? 2 : 4 };
    const packedBytes = compress(space, block, end + CHUNK_HEADER_BYTES);
    // A reader knows an uncompressed block by its size.
    const bytes = packedBytes < rows.length ? packedBytes : store(space, block, end + CHUNK_HEADER_BYTES);
    space.memory.set(int32s(top + y, bytes), end);
    sizes.push(CHUNK_HEADER_BYTES + bytes);
    end += CHUNK_HEADER_BYTES + bytes;
  }
  return { data: space.memory.subarray(space.at.chunks, end), note: sizes };
}

export const { encode, bands } = inBands({
  encodeBand,
  parts(file, written) {
    const header = writeHeader(file, file.options.bitDepth === 16 ? 'half' : 'float');
    const table = Buffer.alloc(8 * Math.ceil(file.height / ZIP.lines));
    let offset = header.length + table.length;
    for (const [index, bytes] of written.flatMap(({ note }) => note).entries()) {
      table.writeBigUInt64LE(BigInt(offset), 8 * index);
      offset += bytes;
    }
    return [header, table, ONLY_SURFACE];
  },
});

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
