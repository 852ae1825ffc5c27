/** Zstandard, from the library's own WebAssembly, which the build puts beside the command. */
import { createRequire } from 'node:module';
import { ImageError } from '../image.js';

interface Zstandard {
  readonly HEAPU8: Uint8Array;
  _malloc(length: number): number;
  /** Returns how many bytes it wrote, or an error as a negative number. */
  _ZSTD_decompress(to: number, capacity: number, from: number, length: number): number;
}

/** A run of one byte fills a block of 128 KiB in four bytes. */
export const ZSTANDARD_MAX_RATIO = 2 ** 17 / 4;

/** Returns nothing unless `packed` holds exactly `length` bytes. */
export async function decompress(packed: Uint8Array, length: number): Promise<Uint8Array | undefined> {
  // A module's memory never shrinks, so each call has its own, which goes when the result does.
  const zstd = await (createRequire(import.meta.url)('#vendor/zstandard') as () => Promise<Zstandard>)();
  const from = zstd._malloc(packed.length + length);
  if (from === 0) throw new ImageError('it is over the limit of 2 GiB for Zstandard data, packed and unpacked');
  const to = from + packed.length;
  zstd.HEAPU8.set(packed, from);
  const isWhole = zstd._ZSTD_decompress(to, length, from, packed.length) === length;
  return isWhole ? zstd.HEAPU8.subarray(to, to + length) : undefined;
}
