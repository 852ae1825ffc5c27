/** Windows and OS/2 bitmaps. */
import { Cursor, damaged, readBytes } from './bytes.js';
import { inBands, ONLY_SURFACE, type FilePart, type ImageFile, type PixelBand } from './encode/band-writer.js';
import { ImageError, type ByteSource, type OpenImage } from './image.js';
import { checkLimits, checkRoom } from './limits.js';
import {
  BGR,
  BGR555,
  BGRA,
  channelsOf,
  makeOpaqueIfInvisible,
  rowOf,
  unpackMasks,
  unpackPalette,
  type Masks,
} from './unpack.js';

const FILE_HEADER_BYTES = 14;
/** The versions of the second header are told apart by size. Each from the info header on extends the last. */
const CORE_HEADER = 12;
const INFO_HEADER = 40;
const V4_HEADER = 108;
const V5_HEADER = 124;

const COMPRESSION = { none: 0, rle8: 1, rle4: 2, masks: 3, alphaMasks: 6 };

const DEFAULT_MASKS: Record<number, Masks> = { 16: BGR555, 24: BGR, 32: BGRA };

/** Runs alone manage 128 pixels a byte. Skipping blank areas does better, by no fixed bound. */
const MAX_RLE_PIXELS_PER_BYTE = 1024;

const paddedRowBytes = (width: number, depth: number) => 4 * Math.ceil((width * depth) / 32);

type Header = ReturnType<typeof readHeader>;

function readHeader(source: ByteSource) {
  const file = readBytes(source, 0, FILE_HEADER_BYTES + 4);
  const size = file.readUInt32LE(FILE_HEADER_BYTES);
  if (file.toString('latin1', 0, 2) !== 'BM' || size < CORE_HEADER || size > V5_HEADER) {
    throw damaged('it has no BMP header');
  }
  // A field that this version lacks reads as 0.
  const bytes = Buffer.concat([readBytes(source, FILE_HEADER_BYTES, size)], V5_HEADER);
  const core = size === CORE_HEADER;
  const signedHeight = core ? bytes.readUInt16LE(6) : bytes.readInt32LE(8);
  return {
    size,
    start: file.readUInt32LE(10),
    width: core ? bytes.readUInt16LE(4) : bytes.readInt32LE(4),
    height: Math.abs(signedHeight),
    topDown: signedHeight < 0,
    depth: bytes.readUInt16LE(core ? 10 : 14),
    compression: bytes.readUInt32LE(16),
  };
}

export function open(source: ByteSource): OpenImage {
  const header = readHeader(source);
  const { start, width, height, topDown, depth, compression } = header;
  const coded = (compression === COMPRESSION.rle8 && depth === 8) || (compression === COMPRESSION.rle4 && depth === 4);
  const indexed = coded || (compression === COMPRESSION.none && [1, 2, 4, 8].includes(depth));
  const masks = indexed ? BGR : readMasks(source, header);
  const channels = channelsOf(masks);
  const info = checkLimits({ width, height, faces: 1, channels, sample: 'u8', premultiplied: false });

  const rowBytes = paddedRowBytes(width, depth);
  checkRoom(info, start + (coded ? (width * height) / MAX_RLE_PIXELS_PER_BYTE : rowBytes * height), source.size);

  return {
    info,
    decode(pixels) {
      const unpack = indexed
        ? unpackPalette(coded ? 8 : depth, readPalette(source, header), 3)
        : unpackMasks(depth / 8, masks);
      const cursor = new Cursor(source, start);
      const nextRow = coded ? runLengthRows(cursor, header) : () => cursor.take(rowBytes);
      for (let y = 0; y < height; y++) unpack(nextRow(), rowOf(pixels, topDown ? y : height - 1 - y, width * channels));
      if (channels === 4) makeOpaqueIfInvisible(pixels);
    },
  };
}

function readMasks(source: ByteSource, { size, depth, compression }: Header): Masks {
  const defaults = DEFAULT_MASKS[depth];
  if (!defaults || ![COMPRESSION.none, COMPRESSION.masks, COMPRESSION.alphaMasks].includes(compression)) {
    throw new ImageError(`BMP compression ${compression} at ${depth} bits a pixel is not supported`);
  }
  if (compression === COMPRESSION.none) return defaults;
  // The masks follow the info header, whether or not a later version counts them as part of it.
  const hasAlpha = compression === COMPRESSION.alphaMasks || size >= INFO_HEADER + 16;
  const bytes = readBytes(source, FILE_HEADER_BYTES + INFO_HEADER, hasAlpha ? 16 : 12);
  return [bytes.readUInt32LE(0), bytes.readUInt32LE(4), bytes.readUInt32LE(8), hasAlpha ? bytes.readUInt32LE(12) : 0];
}

/** The palette is whatever lies between the header and the pixels: its stated length is often wrong. */
function readPalette(source: ByteSource, { size, start, depth }: Header): Uint8Array {
  const offset = FILE_HEADER_BYTES + size;
  const entryBytes = size === CORE_HEADER ? 3 : 4;
  const length = Math.min(1 << depth, Math.floor((start - offset) / entryBytes));
  if (length < 1) throw damaged('its palette is missing');
  const palette = new Uint8Array(3 * length);
  unpackMasks(entryBytes, BGR)(readBytes(source, offset, length * entryBytes), palette);
  return palette;
}

/** Rows of one index a byte. Skipped pixels are index 0, and pixels past the edge are dropped. */
function runLengthRows(cursor: Cursor, { width, depth }: Header): () => Uint8Array {
  const [END_OF_ROW, END_OF_IMAGE, SKIP] = [0, 1, 2];
  const row = new Uint8Array(width);
  const indexIn = (byte: number, i: number) => (depth === 8 ? byte : i % 2 === 0 ? byte >> 4 : byte & 15);
  let x = 0;
  let rowsToSkip = 0;

  return () => {
    row.fill(0);
    while (rowsToSkip === 0) {
      const count = cursor.byte();
      const value = cursor.byte();
      if (count > 0) {
        for (let i = 0; i < count; i++) row[x++] = indexIn(value, i);
      } else if (value === END_OF_ROW) {
        x = 0;
        rowsToSkip = 1;
      } else if (value === END_OF_IMAGE) {
        rowsToSkip = Infinity;
      } else if (value === SKIP) {
        x += cursor.byte();
        rowsToSkip = cursor.byte();
      } else {
        const literal = cursor.take(2 * Math.ceil((value * depth) / 16));
        for (let i = 0; i < value; i++) row[x++] = indexIn(literal[(i * depth) >> 3]!, i);
      }
    }
    rowsToSkip--;
    return row;
  };
}

/** The plain header for colour, which everything reads, and version 4 to declare alpha. */
function parts({ width, height, options: { alpha } }: ImageFile): FilePart[] {
  const depth = alpha ? 32 : 24;
  const rowBytes = paddedRowBytes(width, depth);
  const size = alpha ? V4_HEADER : INFO_HEADER;
  const header = Buffer.alloc(FILE_HEADER_BYTES + size);
  header.write('BM');
  header.writeUInt32LE(header.length + rowBytes * height, 2);
  header.writeUInt32LE(header.length, 10);

  const info = header.subarray(FILE_HEADER_BYTES);
  info.writeUInt32LE(size, 0);
  info.writeInt32LE(width, 4);
  info.writeInt32LE(height, 8);
  info.writeUInt16LE(1, 12); // planes
  info.writeUInt16LE(depth, 14);
  info.writeUInt32LE(rowBytes * height, 20);
  if (alpha) {
    info.writeUInt32LE(COMPRESSION.masks, 16);
    BGRA.forEach((mask, channel) => info.writeUInt32LE(mask, INFO_HEADER + 4 * channel));
    info.write('BGRs', INFO_HEADER + 16); // the colour space, "sRGB" as a little-endian number
  }
  return [header, ONLY_SURFACE];
}

function padRows({ pixels, width, height }: PixelBand): Uint8Array {
  const packedRowBytes = pixels.length / height;
  const rowBytes = paddedRowBytes(width, (8 * packedRowBytes) / width);
  if (packedRowBytes === rowBytes) return pixels;
  const padded = new Uint8Array(height * rowBytes);
  for (let y = 0; y < height; y++) padded.set(rowOf(pixels, y, packedRowBytes), y * rowBytes);
  return padded;
}

export const { encode, bands } = inBands({ parts, encodeBand: (band) => ({ data: padRows(band) }) });
