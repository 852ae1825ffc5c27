/** Writes PNG. Each band is an IDAT chunk, and carries on the one zlib stream without looking back. */
import { crc32 } from 'node:zlib';
import { bandsOf } from '../bands.js';
import { copyBytes } from '../bytes.js';
import { inBands, ONLY_SURFACE, type ImageFile, type PixelBand } from '../encode/band-writer.js';
import { workspaceFor } from '../encode/workspace.js';
import { joinAdlers, mostDeflatedBytes, ZLIB_HEADER, type Adler } from '../encode/zlib.js';
import { writeGpano } from '../metadata/gpano.js';
import { XMP_KEYWORD } from '../metadata/png.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const COLOUR_TYPES = { rgb: 2, rgba: 6 };
const PERCEPTUAL_INTENT = 0;

/** A chunk's length and name come before its content, and its checksum after. */
const BEFORE_CONTENT = 8;
const AFTER_CONTENT = 4;

/** Rows are filtered alike in sections of at least this size, which repays the trial of each filter and fits a cache. */
const SECTION_ROWS = 32;
const SECTION_BYTES = 2 ** 17;

/** Fills in what surrounds the content of a chunk. */
function framed(name: string, bytes: Buffer): Buffer {
  bytes.writeUInt32BE(bytes.length - BEFORE_CONTENT - AFTER_CONTENT);
  bytes.write(name, 4);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -AFTER_CONTENT)), bytes.length - AFTER_CONTENT);
  return bytes;
}

const chunk = (name: string, ...content: Uint8Array[]): Buffer =>
  framed(name, Buffer.concat([Buffer.alloc(BEFORE_CONTENT), ...content, Buffer.alloc(AFTER_CONTENT)]));

const uint32 = (value: number) => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);

function encodeBand({ pixels, width, height, top }: PixelBand, file: ImageFile): { data: Buffer; note: Adler } {
  const rowBytes = pixels.length / height;
  const sectionRows = Math.max(SECTION_ROWS, Math.ceil(SECTION_BYTES / rowBytes));
  const { kernels, memory, at } = workspaceFor({
    rows: (1 + sectionRows) * rowBytes,
    filtered: sectionRows * (1 + rowBytes),
    chunk: mostDeflatedBytes(height + pixels.length),
  });
  const header = ZLIB_HEADER.subarray(0, top === 0 ? undefined : 0);
  memory.set(header, at.chunk + BEFORE_CONTENT);
  kernels.beginStream(at.chunk + BEFORE_CONTENT + header.length);
  const adlers = [...bandsOf({ first: 0, end: height }, sectionRows)].map(({ first, end }) => {
    const above = first > 0 ? rowBytes : 0;
    const rows = pixels.subarray(first * rowBytes - above, end * rowBytes);
    copyBytes(memory, at.rows, rows);
    if (file.options.bitDepth === 16) kernels.swapBytes(at.rows, rows.length);
    const checksum = kernels.deflateRows(at.rows + above, width, end - first, rowBytes / width, first > 0, at.filtered);
    return { checksum, bytes: (end - first) * (1 + rowBytes) };
  });
  const end = kernels.endStream(top + height === file.height);
  return { data: framed('IDAT', memory.subarray(at.chunk, end + AFTER_CONTENT)), note: joinAdlers(adlers) };
}

function head(file: ImageFile): Buffer {
  const { alpha, bitDepth, panorama } = file.options;
  const form = Uint8Array.of(bitDepth, alpha ? COLOUR_TYPES.rgba : COLOUR_TYPES.rgb, 0, 0, 0);
  // Panorama viewers search a file for plain text. The four zeros mean no compression, language or translated keyword.
  const xmp = panorama ? [chunk('iTXt', Buffer.from(`${XMP_KEYWORD}\0\0\0\0${writeGpano(panorama, file)}`))] : [];
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', uint32(file.width), uint32(file.height), form),
    chunk('sRGB', Uint8Array.of(PERCEPTUAL_INTENT)),
    ...xmp,
  ]);
}

export const { encode, bands } = inBands({
  encodeBand,
  parts(file, written) {
    const { checksum } = joinAdlers(written.map(({ note }) => note));
    return [head(file), ONLY_SURFACE, Buffer.concat([chunk('IDAT', uint32(checksum)), chunk('IEND')])];
  },
});
