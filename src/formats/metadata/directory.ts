/** TIFF's directories of tags, which EXIF and a JPEG's index of pictures use too. */
import { memorySource, readBytes } from '../bytes.js';
import { ImageError, type ByteSource } from '../image.js';

/** The numbers of a tag: none if it is absent or damaged. */
export type Directory = (tag: number) => number[];

/** The bytes of one value, by type. Signed and float types are left out, since no tag that is read has them. */
const TYPE_BYTES: Partial<Record<number, number>> = { 1: 1, 3: 2, 4: 4, 5: 8, 7: 1, 13: 4, 16: 8, 18: 8 };
const RATIONAL = 5;
const BIG_TIFF = 43;
const ORIENTATION_TAG = 0x112;
/** No tag that is read has more, and a damaged count must not become a large allocation. */
const MOST_VALUES = 1024;
const MOST_ENTRIES = 4096;

function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof ImageError) return fallback;
    throw error;
  }
}

function parse(source: ByteSource, offset: number | undefined): Directory {
  const head = readBytes(source, 0, 8);
  const little = head[0] === 0x49;
  const whole = (bytes: Buffer) =>
    (little ? [...bytes].reverse() : [...bytes]).reduce((sum, byte) => sum * 256 + byte, 0);
  const [wordBytes, countBytes] = whole(head.subarray(2, 4)) === BIG_TIFF ? [8, 8] : [4, 2];
  const start = offset ?? whole(readBytes(source, wordBytes, wordBytes));
  const count = Math.min(whole(readBytes(source, start, countBytes)), MOST_ENTRIES);
  const entryBytes = 4 + 2 * wordBytes;
  const table = readBytes(source, start + countBytes, count * entryBytes);
  const entries = Array.from({ length: count }, (_, index) =>
    table.subarray(index * entryBytes).subarray(0, entryBytes),
  );

  function valuesOf(entry: Buffer): number[] {
    const [type, length] = [whole(entry.subarray(2, 4)), whole(entry.subarray(4, 4 + wordBytes))];
    const size = TYPE_BYTES[type];
    if (!size || length > MOST_VALUES) return [];
    const field = entry.subarray(4 + wordBytes);
    const data = length * size <= wordBytes ? field : readBytes(source, whole(field), length * size);
    return Array.from({ length }, (_, index) => {
      const value = data.subarray(index * size, (index + 1) * size);
      return type === RATIONAL ? whole(value.subarray(0, 4)) / whole(value.subarray(4)) : whole(value);
    });
  }

  return (tag) => {
    const entry = entries.find((candidate) => whole(candidate.subarray(0, 2)) === tag);
    return entry ? orElse([], () => valuesOf(entry)) : [];
  };
}

/** The first directory, or the one at `offset`. A damaged one reads as empty. */
export const readDirectory = (source: ByteSource, offset?: number): Directory =>
  orElse<Directory>(
    () => [],
    () => parse(source, offset),
  );

/** What the first of these EXIF blocks to have an orientation says, from 1 for upright to 8. */
export function exifOrientation(...blocks: readonly Uint8Array[]): number {
  const [stated = 1] = blocks.flatMap((block) => readDirectory(memorySource(block))(ORIENTATION_TAG));
  return Number.isInteger(stated) && stated >= 1 && stated <= 8 ? stated : 1;
}
