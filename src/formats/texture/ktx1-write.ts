/** Writes KTX 1 as Filament's cmgen does. Each mip level holds all its faces, and the largest level comes first. */
import type { Size } from '../../geometry/view.js';
import { inBands, sizeOfLevel, type ImageFile, type PixelBand } from '../encode/band-writer.js';
import type { Harmonics } from '../image.js';
import { filamentHarmonics } from './engine-harmonics.js';
import { CMGEN_TYPE } from './gl-formats.js';
import { joinHarmonics, sumHarmonics, type HarmonicSums } from './harmonics.js';
import { writeKeys, WRITER } from './ktx-keys.js';
import { AT, BYTE_ORDER_MARK, HEADER_BYTES, IDENTIFIER } from './ktx1.js';
import { asHalves, surfacesByLevel } from './levels.js';

const [GL_RGB, GL_RGBA] = [0x1907, 0x1908];

const SRGB_BYTES = { glType: 0x1401, glTypeSize: 1, glFormat: GL_RGBA, glInternalFormat: 0x8c43 };
const HALVES = { glType: 0x140b, glTypeSize: 2, glFormat: GL_RGBA, glInternalFormat: 0x881a };
/** Filament knows packed floats only by cmgen's code for their type, and not by OpenGL's. */
const PACKED = { glType: CMGEN_TYPE, glTypeSize: 1, glFormat: GL_RGB, glInternalFormat: CMGEN_TYPE };

/** These floats are halves without a sign and without their `lost` lowest bits. */
function shortened(half: number, lost: number): number {
  const greatest = 0x7bff >> lost;
  return half & 0x8000 ? 0 : Math.min((half + (1 << (lost - 1))) >> lost, greatest);
}

/** Red and green in 11 bits each, and blue in 10. */
function packFloats(pixels: Uint8Array): Uint8Array {
  const halves = asHalves(pixels);
  const words = new Uint32Array(halves.length / 4);
  for (let i = 0, at = 0; i < words.length; i++, at += 4) {
    words[i] =
      shortened(halves[at]!, 4) | (shortened(halves[at + 1]!, 4) << 11) | (shortened(halves[at + 2]!, 5) << 22);
  }
  return new Uint8Array(words.buffer);
}

/** Such as +1.234567e-02. The header's room is set aside before its numbers are known, so all are of one length. */
function fixedLength(value: number): string {
  const text = Math.fround(value)
    .toExponential(6)
    .replace(/(?<=e.)\d$/, '0$&');
  return text.startsWith('-') ? text : `+${text}`;
}

const forShader = (harmonics: Harmonics): string =>
  filamentHarmonics(harmonics)
    .map((color) => `${color.map(fixedLength).join(' ')}\n`)
    .join('');

const formatOf = ({ options }: ImageFile) => (!options.hdr ? SRGB_BYTES : options.bitDepth === 16 ? HALVES : PACKED);

const bytesOf = ({ width, height }: Size, file: ImageFile): number =>
  width * height * (formatOf(file) === HALVES ? 8 : 4);

function head(file: ImageFile, sums: readonly HarmonicSums[]): Buffer {
  const { width, height, faces, levels, options } = file;
  const format = formatOf(file);
  const keys = writeKeys({
    KTXwriter: WRITER,
    ...(options.mirrored && { mirrored: 'x' }),
    ...(faces === 6 && { sh: forShader(options.harmonics ?? joinHarmonics(sums)) }),
  });
  const fields: Partial<typeof AT> = {
    ...{ byteOrder: BYTE_ORDER_MARK, ...format, glBaseInternalFormat: format.glFormat },
    ...{ width, height, faces, levels, keyBytes: keys.length },
  };
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(IDENTIFIER, 'latin1');
  for (const [field, value] of Object.entries(fields)) header.writeUInt32LE(value, AT[field as keyof typeof AT]);
  return Buffer.concat([header, keys]);
}

function encodeBand(band: PixelBand, file: ImageFile): { data: Uint8Array; note: HarmonicSums[] } {
  const isMeasured = file.faces === 6 && band.level === 0 && !file.options.harmonics;
  const data = formatOf(file) === PACKED ? packFloats(band.pixels) : band.pixels;
  return { data, note: isMeasured ? [sumHarmonics(band)] : [] };
}

export const { encode, bands } = inBands({
  encodeBand,
  bytesOf,
  parts(file, written) {
    // A level starts with the size of one face. Every texel here is a multiple of four bytes, so nothing needs padding.
    const levels = surfacesByLevel(file).flatMap((faces, level) => [
      new Uint8Array(Uint32Array.of(bytesOf(sizeOfLevel(file, level), file)).buffer),
      ...faces,
    ]);
    const sums = written.flatMap(({ note }) => note);
    return [head(file, sums), ...levels];
  },
});
