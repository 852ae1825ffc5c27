/** Joins CRC-32 checksums, so that the pieces of a file can be summed on any thread and written in any order. */

/** CRC-32's polynomial. As in the checksum, the highest bit stands for 1 and the lowest for x³¹. */
const POLYNOMIAL = 0xedb88320;
const X_TO_THE_8 = 0x00800000;

function product(a: number, b: number): number {
  let sum = 0;
  for (; a !== 0; a <<= 1) {
    if (a >>> 31) sum ^= b;
    b = (b >>> 1) ^ (b & 1 ? POLYNOMIAL : 0);
  }
  return sum;
}

/** That of all the pieces, one after another. A checksum is a remainder, which each later byte multiplies by x⁸. */
export function joinChecksums(pieces: readonly { readonly checksum: number; readonly bytes: number }[]): number {
  let joined = 0;
  for (const { checksum, bytes } of pieces) {
    for (let left = bytes, power = X_TO_THE_8; left > 0; left = Math.floor(left / 2), power = product(power, power)) {
      if (left % 2 === 1) joined = product(joined, power);
    }
    joined ^= checksum;
  }
  return joined >>> 0;
}
