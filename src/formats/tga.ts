/** Truevision TGA 2.0. */
import { Cursor, damaged, readBytes } from './bytes.js';
import { inBands, ONLY_SURFACE, type FilePart, type ImageFile } from './encode/band-writer.js';
import { ImageError, type ByteSource, type OpenImage } from './image.js';
import { checkLimits, checkRoom } from './limits.js';
import {
  BGR,
  BGR555,
  BGRA,
  BGRA5551,
  channelsOf,
  GREY,
  makeOpaqueIfInvisible,
  rowOf,
  unpackMasks,
  unpackPalette,
  type Masks,
  type Unpack,
} from './unpack.js';

const HEADER_BYTES = 18;
const FOOTER_BYTES = 26;
const SIGNATURE = 'TRUEVISION-XFILE';
const ALPHA_TYPE_OFFSET = 494;

/** Image types, and the bit that makes any of them run-length coded. */
const PALETTE = 1;
const TRUE_COLOUR = 2;
const GREYSCALE = 3;
const RLE = 8;

/** Bits of the image descriptor. */
const ALPHA_BITS = 0x0f;
const RIGHT_TO_LEFT = 0x10;
const TOP_DOWN = 0x20;

const MAX_PACKET_PIXELS = 128;

const COLOUR_MASKS: Record<number, Masks> = { 15: BGR555, 16: BGRA5551, 24: BGR, 32: BGRA };
const GREY_MASKS: Record<number, Masks> = { 8: GREY, 16: [0xff, 0xff, 0xff, 0xff00] };

type Header = ReturnType<typeof readHeader>;

function readHeader(source: ByteSource) {
  const bytes = readBytes(source, 0, HEADER_BYTES);
  const type = bytes.readUInt8(2);
  return {
    kind: type & ~RLE,
    compressed: (type & RLE) !== 0,
    palette: {
      offset: HEADER_BYTES + bytes.readUInt8(0),
      first: bytes.readUInt16LE(3),
      length: bytes.readUInt8(1) === 0 ? 0 : bytes.readUInt16LE(5),
      depth: bytes.readUInt8(7),
    },
    width: bytes.readUInt16LE(12),
    height: bytes.readUInt16LE(14),
    depth: bytes.readUInt8(16),
    descriptor: bytes.readUInt8(17),
  };
}

const wholeBytes = (bits: number) => (bits + 7) >> 3;

export function open(source: ByteSource): OpenImage {
  const header = readHeader(source);
  const { kind, compressed, palette, width, height, depth, descriptor } = header;
  const alpha = declaredAlpha(source, header);
  const masks = colourMasks(header, alpha !== 'none');
  const channels = channelsOf(masks);
  const premultiplied = channels === 4 && alpha === 'premultiplied';
  const info = checkLimits({ width, height, faces: 1, channels, sample: 'u8', premultiplied });

  const pixelBytes = wholeBytes(depth);
  const start = palette.offset + palette.length * wholeBytes(palette.depth);
  const count = width * height;
  const leastBytes = compressed ? Math.ceil(count / MAX_PACKET_PIXELS) * (1 + pixelBytes) : count * pixelBytes;
  checkRoom(info, start + leastBytes, source.size);

  return {
    info,
    decode(pixels) {
      const unpack = kind === PALETTE ? readPalette(source, header, masks) : unpackMasks(pixelBytes, masks);
      const cursor = new Cursor(source, start);
      const nextRow = compressed ? runLengthRows(cursor, width, pixelBytes) : () => cursor.take(width * pixelBytes);
      for (let y = 0; y < height; y++) {
        const row = rowOf(pixels, descriptor & TOP_DOWN ? y : height - 1 - y, width * channels);
        unpack(nextRow(), row);
        if (descriptor & RIGHT_TO_LEFT) mirror(row, channels);
      }
      if (channels === 4) makeOpaqueIfInvisible(pixels);
    },
  };
}

/** The extension area of a version 2 file says what alpha means. Older files only count its bits. */
function declaredAlpha(source: ByteSource, { kind, palette, descriptor }: Header) {
  if (source.size >= HEADER_BYTES + FOOTER_BYTES) {
    const footer = readBytes(source, source.size - FOOTER_BYTES, FOOTER_BYTES);
    const extension = footer.includes(SIGNATURE, 8) ? footer.readUInt32LE(0) : 0;
    if (extension !== 0 && extension + ALPHA_TYPE_OFFSET < source.size) {
      const type = readBytes(source, extension + ALPHA_TYPE_OFFSET, 1).readUInt8(0);
      return type < 3 ? 'none' : type === 4 ? 'premultiplied' : 'straight';
    }
  }
  // The count describes the pixels, so writers leave it at 0 when alpha is in the palette.
  return descriptor & ALPHA_BITS || (kind === PALETTE && palette.depth === 32) ? 'straight' : 'none';
}

/** Of a pixel, or of a palette entry. */
function colourMasks({ kind, depth, palette }: Header, alpha: boolean): Masks {
  if (kind < PALETTE || kind > GREYSCALE) throw new ImageError('it is not a TGA file of any known type');
  if (kind === PALETTE && (palette.length === 0 || (depth !== 8 && depth !== 16))) {
    throw damaged('its palette is not valid');
  }
  const colourDepth = kind === PALETTE ? palette.depth : depth;
  const masks = (kind === GREYSCALE ? GREY_MASKS : COLOUR_MASKS)[colourDepth];
  if (!masks) throw new ImageError(`TGA colours of ${colourDepth} bits are not supported`);
  return alpha ? masks : [masks[0], masks[1], masks[2], 0];
}

function readPalette(source: ByteSource, { palette, depth }: Header, masks: Masks): Unpack {
  const channels = channelsOf(masks);
  const entryBytes = wholeBytes(palette.depth);
  const entries = readBytes(source, palette.offset, palette.length * entryBytes);
  const colours = new Uint8Array((palette.first + palette.length) * channels);
  unpackMasks(entryBytes, masks)(entries, colours.subarray(palette.first * channels));
  return unpackPalette(depth, colours, channels);
}

/** Version 1 lets a packet run past the end of a row, so the overhang is carried into the next. */
function runLengthRows(cursor: Cursor, width: number, pixelBytes: number): () => Uint8Array {
  const rowBytes = width * pixelBytes;
  const row = new Uint8Array(rowBytes + MAX_PACKET_PIXELS * pixelBytes);
  let filled = rowBytes;
  return () => {
    row.copyWithin(0, rowBytes, filled);
    let to = filled - rowBytes;
    while (to < rowBytes) {
      const packet = cursor.byte();
      const end = to + ((packet & 0x7f) + 1) * pixelBytes;
      const literalEnd = packet & 0x80 ? to + pixelBytes : end;
      for (; to < literalEnd; to++) row[to] = cursor.byte();
      for (; to < end; to++) row[to] = row[to - pixelBytes]!;
    }
    filled = to;
    return row;
  };
}

function mirror(row: Uint8Array, channels: number): void {
  row.reverse();
  for (let i = 0; i < row.length; i += channels) row.subarray(i, i + channels).reverse();
}

/** Raw and bottom row first: Quake III ignores the top-down bit. Luanti refuses a file without the footer. */
function parts({ width, height, options: { alpha } }: ImageFile): FilePart[] {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt8(TRUE_COLOUR, 2);
  header.writeUInt16LE(width, 12);
  header.writeUInt16LE(height, 14);
  header.writeUInt8(alpha ? 32 : 24, 16);
  header.writeUInt8(alpha ? 8 : 0, 17);
  // The footer starts with the offsets of two optional areas, which are left out.
  return [header, ONLY_SURFACE, Buffer.concat([Buffer.alloc(8), Buffer.from(`${SIGNATURE}.\0`)])];
}

export const { encode, bands } = inBands({ parts });
