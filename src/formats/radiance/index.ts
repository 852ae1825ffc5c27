/** Radiance pictures (.hdr, .pic). */
import { asFloats, copyBytes, Cursor, damaged, readHead } from '../bytes.js';
import { inWorkingSpace } from '../color/convert.js';
import { rgbeUnit, type ByteSource, type OpenImage, type Rows } from '../image.js';
import { checkLimits, checkRoom } from '../limits.js';
import { exposureTags, statedPrimaries } from './header.js';
import { leastBytes, readScanlines } from './scanline.js';

/** Radiance's tools append their command lines to the header, so it can be long. */
const MAX_HEADER_BYTES = 1 << 16;

/** A blank line, then two axes: the order of the scanlines, and of the pixels in each. */
const RESOLUTION = /\n\r?\n([-+][XY]) +(\d+) +([-+][XY]) +(\d+)[ \t\r]*\n/;

/** XYZE is in cd/m² and RGBE in watts. Radiance converts between them with this efficacy of white light. */
const LUMENS_PER_WATT = 179;

const bytesOf = (words: Int32Array) => new Uint8Array(words.buffer, words.byteOffset, words.byteLength);

export function open(source: ByteSource): OpenImage {
  const head = readHead(source, MAX_HEADER_BYTES).toString('latin1');
  const match = RESOLUTION.exec(head);
  if (!match || match[1]![1] === match[3]![1]) throw damaged('its Radiance header gives no size');
  const [across, along] = [match[1]!, match[3]!];
  const [scanlines, length] = [Number(match[2]), Number(match[4])];
  const [width, height] = along.endsWith('X') ? [length, scanlines] : [scanlines, length];
  const header = head.slice(0, match.index);
  const isXyz = header.includes('FORMAT=32-bit_rle_xyze');
  const sample = isXyz ? 'f32' : 'rgbe';
  const info = checkLimits({ width, height, faces: 1, channels: 3, sample, premultiplied: false }, { canStream: true });

  const start = match.index + match[0].length;
  checkRoom(info, start + scanlines * leastBytes(new Cursor(source, start), length), source.size);

  const [outer, inner] = [walk(across, width, height), walk(along, width, height)];
  function decodeScanlines(pixels: Uint8Array, { first, end }: Rows): boolean {
    const floats = asFloats(pixels);
    const words = new Int32Array(floats.buffer, floats.byteOffset, floats.length);
    readScanlines(source, start, { count: end, length }, (scanline, line) => {
      if (line < first) return;
      const to = outer.first + line * outer.step + inner.first;
      if (isXyz) xyzToRgb(scanline, floats, 3 * to, 3 * inner.step);
      else if (inner.step === 1) copyBytes(pixels, 4 * to, bytesOf(scanline));
      else scanline.forEach((word, i) => (words[to + i * inner.step] = word));
    });
    return true;
  }

  function stream({ first, end }: Rows, take: (band: Uint8Array) => void): void {
    readScanlines(source, start, { count: end, length }, (scanline, line) => {
      if (line >= first) take(bytesOf(scanline));
    });
  }

  const image: OpenImage = {
    info,
    tags: { ...(isXyz && { colorSpace: 'XYZ' }), ...exposureTags(header) },
    decode: (pixels) => void decodeScanlines(pixels, { first: 0, end: scanlines }),
    decodeRows: across === '-Y' ? decodeScanlines : undefined,
    stream: across === '-Y' && along === '+X' && !isXyz ? stream : undefined,
  };
  const primaries = isXyz ? undefined : statedPrimaries(header);
  return primaries ? inWorkingSpace(image, { primaries, transfer: 'linear' }) : image;
}

/** Where an axis starts and how it advances, in pixels. Radiance's Y points up, so -Y is top first. */
function walk(axis: string, width: number, height: number) {
  const [count, stride] = axis.endsWith('X') ? [width, 1] : [height, width];
  return axis === '+X' || axis === '-Y' ? { first: 0, step: stride } : { first: (count - 1) * stride, step: -stride };
}

/** To the primaries of sRGB, with Radiance's equal-energy white: X = Y = Z stays grey. */
function xyzToRgb(scanline: Int32Array, floats: Float32Array, to: number, step: number): void {
  for (let i = 0; i < scanline.length; i++, to += step) {
    const word = scanline[i]!;
    const unit = rgbeUnit(word >>> 24) / LUMENS_PER_WATT;
    const x = (word & 255) * unit;
    const y = ((word >> 8) & 255) * unit;
    const z = ((word >> 16) & 255) * unit;
    floats[to] = 2.6897 * x - 1.2759 * y - 0.4138 * z;
    floats[to + 1] = -1.0221 * x + 1.9783 * y + 0.0438 * z;
    floats[to + 2] = 0.0612 * x - 0.2245 * y + 1.1633 * z;
  }
}
