/** sharp, which Skyloom may share with the program that uses it. */
import { createRequire } from 'node:module';
import type { default as SharpFactory } from 'sharp';
import { damaged } from '../bytes.js';
import { ImageError } from '../image.js';

// Requiring sharp takes half as long as importing it.
export const sharp = createRequire(import.meta.url)('sharp') as typeof SharpFactory;

/** Empties the cache and leaves its limits as they were. libvips has no way to drop only some entries. */
function emptyCache(): void {
  const { current, max } = sharp.cache().items;
  // A limit of 0 may be another thread's, which is between the two lines below, and must not be put back.
  if (current === 0 || max === 0) return;
  sharp.cache({ items: 0 });
  sharp.cache({ items: max });
}

/**
 * Every use of sharp goes through this. libvips has one cache for the whole process, whose settings are the host
 * program's. Left in it, our operations would hold on to pixels and open files, and could answer for a replaced file.
 */
export async function uncached<T>(work: () => Promise<T>): Promise<T> {
  emptyCache();
  try {
    return await work();
  } finally {
    emptyCache();
  }
}

/** How libvips and its codecs word a feature that they lack. An "unsupported image format" is a broken signature. */
const MISSING_FEATURE =
  /unsupported(?! image format| marker)|not (supported|configured|implemented|a whole number)|channel limit/i;

/** Turns a failure to read into an `ImageError`. */
export async function blamingFile<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await uncached(work);
  } catch (error) {
    const [line] = (error as Error).message.split('\n');
    const cause = line!.replace(/^Input (buffer|file) (has|contains) /, '').replace(/:\s*$/, '');
    if (!MISSING_FEATURE.test(cause)) throw damaged(cause);
    throw new ImageError(`this kind of file is not supported: ${cause.replace('corrupt header: ', '')}`);
  }
}
