/** Zstandard, from the library's own WebAssembly, which the build puts beside the command. */
import { createRequire } from 'node:module';
import { ImageError } from '../image.js';
import { totalBytes } from './levels.js';

interface Zstandard {
  readonly HEAPU8: Uint8Array;
  _malloc(length: number): number;
  _ZSTD_compressBound(length: number): number;
  /** These return how many bytes they wrote, or an error as a negative number. */
  _ZSTD_compress(to: number, capacity: number, from: number, length: number, level: number): number;
  _ZSTD_decompress(to: number, capacity: number, from: number, length: number): number;
}

/** A run of one byte fills a block of 128 KiB in four bytes. */
export const ZSTANDARD_MAX_RATIO = 2 ** 17 / 4;

/** A module's memory never shrinks, so each call has its own, which then goes. */
const load = () => (createRequire(import.meta.url)('#vendor/zstandard') as () => Promise<Zstandard>)();

/** The library's own default. Higher levels take several times as long to save a few per cent of a sky. */
const LEVEL = 3;

/** Packs `parts` as one frame, since some engines read no further than the first. */
export async function compress(parts: readonly Uint8Array[]): Promise<Uint8Array> {
  const zstd = await load();
  const length = totalBytes(parts);
  const capacity = zstd._ZSTD_compressBound(length);
  const from = zstd._malloc(length + capacity);
  if (from === 0) throw new Error('Zstandard has run out of memory');
  let to = from;
  for (const part of parts) {
    zstd.HEAPU8.set(part, to);
    to += part.length;
  }
  const written = zstd._ZSTD_compress(to, capacity, from, length, LEVEL);
  if (written < 0) throw new Error(`Zstandard failed with error ${-written}`);
  return zstd.HEAPU8.slice(to, to + written);
}

/** Returns nothing unless `packed` holds exactly `length` bytes. */
export async function decompress(packed: Uint8Array, length: number): Promise<Uint8Array | undefined> {
  const zstd = await load();
  const from = zstd._malloc(packed.length + length);
  if (from === 0) throw new ImageError('it is over the limit of 2 GiB for Zstandard data, packed and unpacked');
  const to = from + packed.length;
  zstd.HEAPU8.set(packed, from);
  const isWhole = zstd._ZSTD_decompress(to, length, from, packed.length) === length;
  return isWhole ? zstd.HEAPU8.subarray(to, to + length) : undefined;
}
