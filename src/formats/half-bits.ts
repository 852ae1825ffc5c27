/** Half floats, one at a time. `half.ts` has a table for many, which takes a moment to make. */

export const LARGEST_HALF = 65504;
export const LARGEST_HALF_BITS = 0x7bff;

/** The bits of the nearest half float. It stops at the largest instead of reaching infinity. */
export function toHalf(value: number): number {
  const size = Math.min(Math.abs(value), LARGEST_HALF);
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  // A fraction that rounds up to 2 carries into the exponent, as it should.
  const bits = ((exponent + 14) << 10) + Math.round(size * 2 ** (10 - exponent));
  return value < 0 ? 0x8000 | bits : bits;
}

/** The value of a finite half float. */
export function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 0x3ff];
  const size = exponent === 0 ? fraction * 2 ** -24 : (0x400 + fraction) * 2 ** (exponent - 25);
  return bits & 0x8000 ? -size : size;
}
