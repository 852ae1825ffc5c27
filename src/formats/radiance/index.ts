/** Radiance pictures (.hdr, .pic). */
import { asFloats, Cursor, damaged, PIECE_BYTES, readHead } from '../bytes.js';
import type { ByteSource, OpenImage, Picture } from '../image.js';
import { checkLimits, checkRoom } from '../limits.js';
import { rowOf } from '../unpack.js';
import { canBeCoded, leastBytes, maxCodedBytes, readScanline, writeScanline } from './scanline.js';

/** Radiance's tools append their command lines to the header, so it can be long. */
const MAX_HEADER_BYTES = 1 << 16;

/** A blank line, then two axes: the order of the scanlines, and of the pixels in each. */
const RESOLUTION = /\n\r?\n([-+][XY]) +(\d+) +([-+][XY]) +(\d+)[ \t\r]*\n/;

/** What a mantissa of 1 is worth at each exponent: the bias is 128, and a mantissa counts 256ths. */
const UNIT = Float64Array.from({ length: 256 }, (_, exponent) => (exponent === 0 ? 0 : 2 ** (exponent - 128 - 8)));

export function open(source: ByteSource): OpenImage {
  const head = readHead(source, MAX_HEADER_BYTES).toString('latin1');
  const match = RESOLUTION.exec(head);
  if (!match || match[1]![1] === match[3]![1]) throw damaged('its Radiance header gives no size');
  const [across, along] = [match[1]!, match[3]!];
  const [scanlines, length] = [Number(match[2]), Number(match[4])];
  const [width, height] = along.endsWith('X') ? [length, scanlines] : [scanlines, length];
  const info = checkLimits({ width, height, faces: 1, channels: 3, sample: 'f32', premultiplied: false });

  const start = match.index + match[0].length;
  checkRoom(info, start + scanlines * leastBytes(new Cursor(source, start), length), source.size);
  const isXyz = head.slice(0, match.index).includes('FORMAT=32-bit_rle_xyze');

  return {
    info,
    decode(pixels) {
      const floats = asFloats(pixels);
      const outer = walk(across, width, height);
      const inner = walk(along, width, height);
      const cursor = new Cursor(source, start);
      const planes = new Uint8Array(4 * length);
      for (let line = 0; line < scanlines; line++) {
        readScanline(cursor, planes);
        expand(planes, floats, outer.first + line * outer.step + inner.first, inner.step);
      }
      if (isXyz) xyzToRgb(floats);
    },
  };
}

/** Where an axis starts and how it advances, in floats. Radiance's Y points up, so -Y is top first. */
function walk(axis: string, width: number, height: number) {
  const [count, stride] = axis.endsWith('X') ? [width, 3] : [height, 3 * width];
  return axis === '+X' || axis === '-Y' ? { first: 0, step: stride } : { first: (count - 1) * stride, step: -stride };
}

function expand(planes: Uint8Array, floats: Float32Array, to: number, step: number): void {
  const length = planes.length >> 2;
  for (let x = 0; x < length; x++, to += step) {
    const unit = UNIT[planes[x + 3 * length]!]!;
    floats[to] = planes[x]! * unit;
    floats[to + 1] = planes[x + length]! * unit;
    floats[to + 2] = planes[x + 2 * length]! * unit;
  }
}

/** To the primaries of sRGB, with Radiance's equal-energy white: X = Y = Z stays grey. */
function xyzToRgb(floats: Float32Array): void {
  for (let i = 0; i < floats.length; i += 3) {
    const x = floats[i]!;
    const y = floats[i + 1]!;
    const z = floats[i + 2]!;
    floats[i] = 2.6897 * x - 1.2759 * y - 0.4138 * z;
    floats[i + 1] = -1.0221 * x + 1.9783 * y + 0.0438 * z;
    floats[i + 2] = 0.0612 * x - 0.2245 * y + 1.1633 * z;
  }
}

export function* encode({ width, height, surfaces }: Picture): Iterable<Uint8Array> {
  const pixels = surfaces[0]![0]!;
  yield Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${height} +X ${width}\n`);
  if (!canBeCoded(width)) {
    yield pixels;
    return;
  }
  const piece = new Uint8Array(PIECE_BYTES + maxCodedBytes(width));
  for (let y = 0; y < height;) {
    let filled = 0;
    while (y < height && filled < PIECE_BYTES) filled = writeScanline(rowOf(pixels, y++, 4 * width), piece, filled);
    yield piece.subarray(0, filled);
  }
}
