/**
 * The sphere as the octahedron |x| + |y| + |z| = 1, seen from above, with its lower faces folded out into the corners.
 *
 *     −y ───── −z ───── −y       Within the diamond, (x, z) = (u, v).
 *      │     ╱    ╲     │        Beyond it, |x| = 1 − |v| and |z| = 1 − |u|, with the signs of u and v.
 *     −x    +y         +x        Everywhere, y = 1 − |u| − |v|.
 *      │     ╲    ╱     │
 *     −y ───── +z ───── −y       Each edge of the square meets itself, mirrored about its middle.
 */
import type { Projection } from '../projection.js';
import { fromCentred, toCentred, type Size } from '../rect.js';
import { normalize, triangleSolidAngle, type Vec3 } from '../vector.js';

export interface OctahedralView extends Size {
  readonly projection: 'octahedral';
}

/** Mirrors a point in the nearest side of the diamond. It is its own inverse. */
const fold = (u: number, v: number): [number, number] => [
  (u < 0 ? -1 : 1) * (1 - Math.abs(v)),
  (v < 0 ? -1 : 1) * (1 - Math.abs(u)),
];

function directionAt(view: OctahedralView, column: number, row: number): Vec3 {
  const [u, v] = toCentred(view, column, row);
  const y = 1 - Math.abs(u) - Math.abs(v);
  const [x, z] = y < 0 ? fold(u, v) : [u, v];
  return normalize([x, y, z]);
}

export const octahedral: Projection<OctahedralView> = {
  outline: 'whole',
  properties: {},
  fault: ({ width, height }) => (width === height ? undefined : 'an octahedral map is not square'),

  directionAt,

  placeOf(view, [x, y, z]) {
    const sum = Math.abs(x) + Math.abs(y) + Math.abs(z);
    const [u, v] = y < 0 ? fold(x / sum, z / sum) : [x / sum, z / sum];
    return fromCentred(view, u, v);
  },

  /** Each quarter of the pixel is cut along the diamond's side. No crease then runs through a triangle, so the sum is exact. */
  pixelSolidAngle(view, column, row) {
    let sum = 0;
    for (const x of [column, column + 0.5]) {
      for (const y of [row, row + 0.5]) {
        const [u, v] = toCentred(view, x + 0.25, y + 0.25);
        const [from, to] = u * v > 0 ? [x + 0.5, x] : [x, x + 0.5];
        const [top, bottom] = [directionAt(view, from, y), directionAt(view, to, y + 0.5)];
        sum += triangleSolidAngle(top, bottom, directionAt(view, to, y));
        sum += triangleSolidAngle(top, bottom, directionAt(view, from, y + 0.5));
      }
    }
    return sum;
  },

  // The octahedron comes within 1/√3 of the eye. A step along u or v moves √2 times as far on it, and a diagonal one √3.
  pixelAngleRad: ({ width }) => (2 * Math.sqrt(6)) / width,
  spreadRad: (view, { width, height }) => (3 * Math.sqrt(width * width + height * height)) / view.width,
};
