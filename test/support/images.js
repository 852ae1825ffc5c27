/** Images as `{ width, height, channels, data }` with values from 0 to 1, to and from files of any format. */
import { mkdirSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { HALF_TO_FLOAT } from '../../dist/formats/half.js';
import { bytesPerPixel, decodedBytes, rgbeUnit } from '../../dist/formats/image.js';
import { formatByExtension } from '../../dist/formats/table.js';
import { directionAt } from '../../dist/geometry/view.js';
import { withImage, writeChunks } from '../../dist/tiles/image-file.js';

const ARRAYS = { u8: Uint8Array, u16: Uint16Array, f32: Float32Array };
const FULL = { u8: 255, u16: 65535, f32: 1 };

/** `colorAt(x, y)` gives three or four numbers. */
export function paint(width, height, colorAt) {
  const channels = colorAt(0, 0).length;
  const data = new Float32Array(width * height * channels);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += channels) {
      const color = colorAt(x, y);
      for (let c = 0; c < color.length; c++) data[at + c] = color[c];
    }
  }
  return { width, height, channels, data };
}

/** `colorOf(direction)` as a view sees it. */
export const paintView = (view, colorOf) =>
  paint(view.width, view.height, (x, y) => colorOf(directionAt(view, x + 0.5, y + 0.5)));

export const sphereView = (width, height = width / 2) => ({ projection: 'sphere', width, height });
export const faceView = (face, size) => ({ projection: 'plane', width: size, height: size, face });

/** A sky whose colour tells the direction. */
export const compass = (direction) => direction.map((part) => 0.5 + 0.5 * part);

export function pixelOf({ width, channels, data }, x, y) {
  const [at, color] = [(y * width + x) * channels, []];
  if (!(at >= 0 && at < data.length)) throw new RangeError(`There is no pixel at ${x}, ${y}.`);
  for (let c = 0; c < channels; c++) color.push(data[at + c]);
  return color;
}

export function toValues(bytes, sample) {
  if (sample === 'f16') return Float32Array.from(new Uint16Array(bytes.buffer), (bits) => HALF_TO_FLOAT[bits]);
  if (sample !== 'rgbe') return new Float32Array(new ARRAYS[sample](bytes.buffer)).map((value) => value / FULL[sample]);
  const valueAt = (_, i) => bytes[i + Math.floor(i / 3)] * rgbeUnit(bytes[4 * Math.floor(i / 3) + 3]);
  return Float32Array.from({ length: (bytes.length * 3) / 4 }, valueAt);
}

/** The faces of a cube map in one file come one below another. */
export function readImage(path) {
  return withImage(path, extname(path), async ({ info, decode }) => {
    const bytes = new Uint8Array(decodedBytes(info));
    await decode(bytes);
    const data = toValues(bytes, info.sample);
    return { width: info.width, height: info.height * info.faces, channels: info.channels, sample: info.sample, data };
  });
}

/** In any format whose pixels are bytes, words or floats. */
export async function writeImage(path, { width, height, channels, data }, bitDepth) {
  const { write } = formatByExtension(extname(path));
  const hdr = write.integerDepths.length === 0;
  const options = { alpha: channels === 4, hdr, bitDepth: bitDepth ?? (hdr ? 32 : 8) };
  const layout = write.layout(options);
  const bytes = new Uint8Array(width * height * bytesPerPixel(layout));
  const samples = new ARRAYS[layout.sample](bytes.buffer);
  const full = FULL[layout.sample];
  for (let y = 0, from = 0; y < height; y++) {
    for (
      let x = 0, to = (layout.bottomUp ? height - 1 - y : y) * width * layout.channels;
      x < width;
      x++, from += channels
    ) {
      for (let c = 0; c < layout.channels; c++, to++) {
        const value = c < channels ? data[from + (layout.bgr && c < 3 ? 2 - c : c)] : 1;
        samples[to] = hdr ? value : Math.round(Math.min(Math.max(value, 0), 1) * full);
      }
    }
  }
  mkdirSync(dirname(path), { recursive: true });
  await writeChunks(path, (await write.load()).encode({ width, height, surfaces: [[bytes]] }, options));
}

/** Numbers from 0 to 1 that are the same for a seed (mulberry32). */
export function random(seed) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let t = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}
