/**
 * Gives each image in memory a private temporary file. Threads, the farm and the cache all know a source as a file,
 * named by the hash of its content, so they treat these like any other.
 */
import { appendFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { types } from 'node:util';
import { isWithin, type Guard } from '../disk/paths.js';
import { plainHeader } from '../formats/texture/dds-plain.js';
import { brief } from './arguments.js';
import type { Pixels } from './definition.js';

/** One system call moves no more than this. */
const PIECE_BYTES = 2 ** 30;

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** The value of an opaque alpha and the DXGI format of RGBA, for each kind of array. */
function formatOf(pixels: unknown): { opaque: number; dxgiFormat: number } | undefined {
  if (types.isFloat32Array(pixels)) return { opaque: 1, dxgiFormat: 2 };
  if (types.isUint16Array(pixels)) return { opaque: 65535, dxgiFormat: 11 };
  return types.isUint8Array(pixels) || types.isUint8ClampedArray(pixels) ? { opaque: 255, dxgiFormat: 28 } : undefined;
}

function withAlpha(rgb: Pixels['pixels'], opaque: number): Pixels['pixels'] {
  const Kind = types.isFloat32Array(rgb) ? Float32Array : types.isUint16Array(rgb) ? Uint16Array : Uint8Array;
  const rgba = new Kind((rgb.length / 3) * 4).fill(opaque);
  for (let index = 0; index < rgb.length; index++) rgba[index + Math.floor(index / 3)] = rgb[index]!;
  return rgba;
}

/** The pieces of a file that holds `image`. DDS takes raw pixels of every depth as they are. */
function fileOf(image: object, name: string): Uint8Array[] {
  if (types.isUint8Array(image)) return [image];
  if (types.isAnyArrayBuffer(image)) return [new Uint8Array(image)];
  if (!('pixels' in image)) {
    throw new TypeError(`${name} must be a path, a file's bytes or { width, height, pixels }, not ${brief(image)}.`);
  }
  const { width, height, pixels } = image as Pixels;
  for (const [side, value] of Object.entries({ width, height })) {
    if (Number.isInteger(value) && value >= 1) continue;
    throw new TypeError(`${name}.${side} must be a whole number from 1, not ${brief(value)}.`);
  }
  const format = formatOf(pixels);
  if (!format)
    throw new TypeError(`${name}.pixels must be a Float32Array, Uint16Array or Uint8Array, not ${brief(pixels)}.`);
  const count = width * height;
  if (pixels.length !== 4 * count && pixels.length !== 3 * count) {
    const needed = `${width}×${height} takes ${4 * count} as RGBA, or ${3 * count} as RGB`;
    throw new RangeError(`${name}.pixels has ${pixels.length} numbers, but ${needed}.`);
  }
  const rgba = pixels.length === 4 * count ? pixels : withAlpha(pixels, format.opaque);
  return [plainHeader(width, height, format.dxgiFormat), bytesOf(rgba)];
}

export class BitmapFiles {
  /** What each file is called in messages, by its path. */
  readonly names = new Map<string, string>();
  readonly #paths = new Map<object, string>();
  #folder: string | undefined;

  /** Copies the image at once, so that the caller may go on to change it. Returns the path. */
  add(image: object, name: string): string {
    const known = this.#paths.get(image);
    if (known !== undefined) return known;
    const pieces = fileOf(image, name);
    this.#folder ??= realpathSync(mkdtempSync(join(tmpdir(), 'skyloom-bitmaps-')));
    // Alone in a folder, it cannot be taken for one face of a cube map.
    const folder = join(this.#folder, String(this.#paths.size));
    // Its format shows in its content, but a cube map's search takes only a name with an extension as it stands.
    const path = join(folder, 'bitmap.image');
    mkdirSync(folder);
    appendFileSync(path, '');
    for (const piece of pieces) {
      for (let at = 0; at < piece.length; at += PIECE_BYTES) appendFileSync(path, piece.subarray(at, at + PIECE_BYTES));
    }
    this.#paths.set(image, path);
    this.names.set(path, name);
    return path;
  }

  /** `guard`, except that these files may be read: the caller handed them over itself. */
  exemptFrom(guard: Guard): Guard {
    return (path) => (this.#folder !== undefined && isWithin(this.#folder, path) ? undefined : guard(path));
  }

  remove(): void {
    if (this.#folder !== undefined) rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
