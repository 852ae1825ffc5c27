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
