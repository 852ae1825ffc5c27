/** Multiplies vectors by a 3×3 matrix. When its rows are three axes, that gives their coordinates along those. */
import { planeBytes } from './block';
import { DIRECTION, Rays, storeVector, Vectors, X, Y, Z } from './planes';
import { mad, mul } from './simd';

/** Nine floats, row by row. */
export type Matrix = usize;

/** The dot products of four vectors with the three floats at `row`. */
function dotRow(row: usize, vectors: Vectors): v128 {
  const xy = mad(v128.load(vectors, X), v128.load32_splat(row), mul(v128.load(vectors, Y), v128.load32_splat(row, 4)));
  return mad(v128.load(vectors, Z), v128.load32_splat(row, 8), xy);
}

export function xIn(matrix: Matrix, vectors: Vectors): v128 {
  return dotRow(matrix, vectors);
}
export function yIn(matrix: Matrix, vectors: Vectors): v128 {
  return dotRow(matrix + 12, vectors);
}
export function zIn(matrix: Matrix, vectors: Vectors): v128 {
  return dotRow(matrix + 24, vectors);
}

export function elementOf(matrix: Matrix, row: i32, column: i32): f32 {
  return load<f32>(matrix + 12 * row + 4 * column);
}

/** Whether it leaves vectors as they are, but for the rounding of a sine or a cosine. */
export function isIdentity(matrix: Matrix): bool {
  for (let i = 0; i < 9; i++) if (abs<f32>(load<f32>(matrix + 4 * i) - (i % 4 == 0 ? 1 : 0)) > 1e-12) return false;
  return true;
}

/** The rays' directions in a layer's own `orientation`. */
export function localDirections(out: Vectors, rays: Rays, orientation: Matrix): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const direction = rays + at + DIRECTION;
    storeVector(out + at, xIn(orientation, direction), yIn(orientation, direction), zIn(orientation, direction));
  } while ((at += 16) < end);
}
