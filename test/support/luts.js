/** The text of `.cube` files. */
const steps = (size) => Array.from({ length: size }, (_, i) => i / (size - 1));

export const curveEntries = (size, map) =>
  steps(size)
    .map((x) => `${map([x, x, x]).join(' ')}\n`)
    .join('');

export const cubeEntries = (size, map) =>
  steps(size)
    .flatMap((b) => steps(size).flatMap((g) => steps(size).map((r) => `${map([r, g, b]).join(' ')}\n`)))
    .join('');

export const cubeLut = (size, map) => `TITLE "a test"\nLUT_3D_SIZE ${size}\n${cubeEntries(size, map)}`;

/** Every channel is bent by the others, so that a wrong corner or axis shows. */
export const BENT_LUT = cubeLut(5, ([r, g, b]) => [
  r * r + 0.2 * g * b,
  Math.sqrt(g) * (1 - 0.3 * r),
  b * (0.5 + r * g),
]);
