import fc from 'fast-check';
import { memorySource } from '../../dist/formats/bytes.js';
import { bytesPerPixel, decodedBytes, ImageError } from '../../dist/formats/image.js';
import { openImage } from '../../dist/formats/open.js';
import { formatByExtension } from '../../dist/formats/table.js';
import { toValues } from '../support/images.js';

const ARRAYS = { u8: Uint8Array, u16: Uint16Array, f32: Float32Array };

/** A source that holds readers to their promise to stay inside the file. */
export function strictSource(file) {
  const source = memorySource(file);
  return {
    size: source.size,
    bytesRead: 0,
    readInto(target, offset) {
      if (!(offset >= 0 && offset + target.length <= file.length)) throw new RangeError('read outside the file');
      this.bytesRead += target.length;
      source.readInto(target, offset);
    },
  };
}

export const open = (file, extension = '') => openImage(strictSource(file), extension);

/** Decodes as the renderer does: into shared memory, at an offset, over rubbish. */
export async function decode(file, extension = '') {
  const image = await open(file, extension);
  const pixels = new Uint8Array(new SharedArrayBuffer(16 + decodedBytes(image.info)), 16).fill(0xa5);
  await image.decode(pixels);
  const { sample } = image.info;
  const samples = [
    ...(ARRAYS[sample] ? new ARRAYS[sample](pixels.buffer, 16) : toValues(Uint8Array.from(pixels), sample)),
  ];
  return { ...image.info, format: image.format.name, samples };
}

/** Whether `decodeRows` writes exactly its share of what `decode` does, with the rows divided at `cuts`. */
export async function sharesJoinUp(file, cuts) {
  const image = await open(file);
  const { height } = image.info;
  const rubbish = () => Buffer.alloc(decodedBytes(image.info), 0xa5);
  const whole = rubbish();
  await image.decode(whole);
  const starts = [...new Set([0, ...cuts.map((cut) => cut % height)])].sort((a, b) => a - b);
  return starts.every((first, index) => {
    const end = starts[index + 1] ?? height;
    const [from, to] = [first, end].map((row) => (row * whole.length) / height);
    const [actual, expected] = [rubbish(), rubbish()];
    whole.copy(expected, from, from, to);
    return image.decodeRows(actual, { first, end }) && actual.equals(expected);
  });
}

export const samplesOf = async (file) => (await decode(file)).samples;

export const refusal = (message) => ({ instanceOf: ImageError, message });

/** The files are of a few kilobytes at most. Only an OpenEXR frame around its data comes near this. */
const MAX_DECODED_BYTES = 16 << 20;

export async function decodesOrRefuses(t, file) {
  try {
    const image = await open(file);
    t.true(decodedBytes(image.info) <= MAX_DECODED_BYTES);
    await image.decode(new Uint8Array(decodedBytes(image.info)));
    return 'decodes';
  } catch (error) {
    if (!(error instanceof ImageError)) throw error;
    return 'refuses';
  }
}

export const anyEdits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255))), {
  minLength: 1,
  maxLength: 4,
});

export function mutated(file, edits) {
  const mutant = Buffer.from(file);
  for (const [position, value] of edits) mutant[position % mutant.length] = value;
  return mutant;
}

export async function encode(extension, picture, options) {
  const writer = await formatByExtension(extension).write.load();
  const chunks = [];
  for await (const chunk of writer.encode(picture, options)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

/** Exact for the normal numbers that a half can hold, and 0. */
export function toHalf(value) {
  const [bits] = new Uint32Array(Float32Array.of(value).buffer);
  return value === 0 ? 0 : ((bits >>> 16) & 0x8000) | (((bits & 0x7fffffff) >>> 13) - ((127 - 15) << 10));
}

function toRgbe(rgb) {
  const largest = Math.max(...rgb);
  if (largest === 0) return [0, 0, 0, 0];
  const exponent = Math.floor(Math.log2(largest)) + 1;
  return [...rgb.map((value) => Math.round((value * 256) / 2 ** exponent)), exponent + 128];
}

/** Lays out `at(x, y)`, which gives RGBA in the range of the layout's samples, in shared memory. */
export function surface(layout, width, height, at) {
  const values = [];
  for (let row = 0; row < height; row++) {
    for (let x = 0; x < width; x++) {
      const [r, g, b, a] = at(x, layout.bottomUp ? height - 1 - row : row);
      const pixel = (layout.bgr ? [b, g, r, a] : [r, g, b, a]).slice(0, layout.channels);
      values.push(...(layout.sample === 'rgbe' ? toRgbe(pixel) : layout.sample === 'f16' ? pixel.map(toHalf) : pixel));
    }
  }
  const memory = new SharedArrayBuffer(16 + width * height * bytesPerPixel(layout));
  new { ...ARRAYS, f16: Uint16Array, rgbe: Uint8Array }[layout.sample](memory, 16).set(values);
  return new Uint8Array(memory, 16);
}

export function raster(width, height, at) {
  return Array.from({ length: width * height }, (_, i) => at(i % width, Math.floor(i / width))).flat();
}

export const worstError = (a, b) =>
  a.length === b.length ? a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0) : Infinity;

/** Joins Latin-1 strings, arrays of bytes and buffers. */
export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
export const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
export const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
export const f32 = (...values) => Buffer.from(Float32Array.from(values).buffer);
export const zeros = (length) => Buffer.alloc(length);
