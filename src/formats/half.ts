/** The value of every half float, by its bits: a sign, 5 bits of exponent biased by 15, and 10 of fraction. */
export const HALF_TO_FLOAT = new Float32Array(0x10000);

for (let exponent = 0; exponent < 32; exponent++) {
  const step = 2 ** (Math.max(exponent, 1) - 15 - 10);
  const leadingOne = exponent === 0 ? 0 : 0x400;
  for (let fraction = 0; fraction < 0x400; fraction++) {
    const value = exponent < 31 ? (leadingOne + fraction) * step : fraction === 0 ? Infinity : NaN;
    HALF_TO_FLOAT[(exponent << 10) | fraction] = value;
    HALF_TO_FLOAT[0x8000 | (exponent << 10) | fraction] = -value;
  }
}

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
