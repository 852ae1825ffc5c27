/** Nine real spherical harmonics, in the order 1, y, z, x, xy, yz, 3z² − 1, xz, x² − y². */
import { dot, toLocal, type Orientation, type Vec3 } from './vector.js';

/** What makes each of those polynomials orthonormal. */
export const BASIS_CONSTANTS = [1, 3, 3, 3, 15, 15, 5 / 4, 15, 15 / 4].map((square) =>
  Math.sqrt(square / (4 * Math.PI)),
);

type Nine = [number, number, number, number, number, number, number, number, number];

/** The first band is a vector and the second a symmetric matrix with no trace, so they turn as those do. */
function channelIn(orientation: Orientation, coefficients: readonly number[]): number[] {
  const [constant, y, z, x, xy, yz, zz, xz, xxyy] = coefficients.map((value, i) => value * BASIS_CONSTANTS[i]!) as Nine;
  const matrix: Orientation = [
    [xxyy - zz, xy / 2, xz / 2],
    [xy / 2, -xxyy - zz, yz / 2],
    [xz / 2, yz / 2, 2 * zz],
  ];
  const form = (a: Vec3, b: Vec3): number => dot(a, toLocal(matrix, b));
  const [X, Y, Z] = orientation;
  const vector = [Y, Z, X].map((axis) => dot(axis, [x, y, z]));
  const band = [2 * form(X, Y), 2 * form(Y, Z), form(Z, Z) / 2, 2 * form(X, Z), (form(X, X) - form(Y, Y)) / 2];
  return [constant, ...vector, ...band].map((value, i) => value / BASIS_CONSTANTS[i]!);
}

/** The same light, as nine colours in the coordinates of `orientation`, which may be mirrored. */
export function harmonicsIn(orientation: Orientation, colors: readonly (readonly number[])[]): number[][] {
  const channels = [0, 1, 2].map((channel) => colors.map((color) => color[channel]!));
  const turned = channels.map((coefficients) => channelIn(orientation, coefficients));
  return colors.map((_, i) => turned.map((coefficients) => coefficients[i]!));
}
