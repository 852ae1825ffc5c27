/** Writes KTX 1 as Filament's cmgen does. Each mip level holds all its faces, and the largest level comes first. */
import type { EncodeOptions, Harmonics, Picture } from '../image.js';
import { filamentHarmonics } from './engine-harmonics.js';
import { CMGEN_TYPE } from './gl-formats.js';
import { harmonicsOf } from './harmonics.js';
import { writeKeys, WRITER } from './ktx-keys.js';
import { AT, BYTE_ORDER_MARK, HEADER_BYTES, IDENTIFIER } from './ktx1.js';
import { asHalves, levelsOf } from './levels.js';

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

const forShader = (harmonics: Harmonics): string =>
  filamentHarmonics(harmonics)
    .map((color) => `${color.join(' ')}\n`)
    .join('');

export function* encode(picture: Picture, options: EncodeOptions): Iterable<Uint8Array> {
  const format = !options.hdr ? SRGB_BYTES : options.bitDepth === 16 ? HALVES : PACKED;
  const levels = levelsOf(picture);
  const { width, height, surfaces } = picture;
  const keys = writeKeys({
    KTXwriter: WRITER,
    ...(surfaces.length === 6 && { sh: forShader(harmonicsOf(picture, options)) }),
  });
  const fields: Partial<typeof AT> = {
    ...{ byteOrder: BYTE_ORDER_MARK, ...format, glBaseInternalFormat: format.glFormat },
    ...{ width, height, faces: surfaces.length, levels: levels.length, keyBytes: keys.length },
  };
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(IDENTIFIER, 'latin1');
  for (const [field, value] of Object.entries(fields)) header.writeUInt32LE(value, AT[field as keyof typeof AT]);
  yield* [header, keys];

  for (const level of levels) {
    // The size is that of one face. Every texel here is a multiple of four bytes, so nothing needs padding.
    yield new Uint8Array(Uint32Array.of(level.width * level.height * (format === HALVES ? 8 : 4)).buffer);
    for (const face of level.faces) yield format === PACKED ? packFloats(face) : face;
  }
}
