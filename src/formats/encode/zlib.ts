/** The frame around the deflate blocks of a zlib stream (RFC 1950). */

/** Deflate with a window of 32 KiB, made by the fastest method. */
export const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);

/** The most that the kernels make of so many bytes. */
export const mostDeflatedBytes = (bytes: number): number => 2 * bytes + 1024;

/** The Adler-32 checksum of a stretch of data, and its length. */
export interface Adler {
  readonly checksum: number;
  readonly bytes: number;
}

const MODULUS = 65521;

/** That of all the stretches, one after another. */
export function joinAdlers(stretches: readonly Adler[]): Adler {
  let [sum, sumOfSums, total] = [1, 0, 0];
  for (const { checksum, bytes } of stretches) {
    // Each stretch was summed as if it were the first, from 1.
    const earlier = sum + MODULUS - 1;
    sumOfSums = (sumOfSums + (checksum >>> 16) + (bytes % MODULUS) * earlier) % MODULUS;
    sum = (earlier + (checksum & 0xffff)) % MODULUS;
    total += bytes;
  }
  return { checksum: sumOfSums * 65536 + sum, bytes: total };
}
