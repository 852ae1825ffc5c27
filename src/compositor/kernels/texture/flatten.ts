/**
 * Lanczos-3 makes coarse detail up to 1% too strong, shifts it by up to a fiftieth of a texel, and weakens it early once
 * it is widened. This changes six weights as little as it can so that they pass a band of frequencies unchanged.
 *
 * For weights w at offsets x from the sample, it minimises |w − Lanczos|² + λ · (the mean squared error over the band).
 * With S[i][j] = sinc(2 · band · (i − j)), which is how alike two texels of such a picture are, that comes to
 *
 *     w = Lanczos + (S + I/λ)⁻¹ · (sinc(2 · band · x) − S · Lanczos)
 *
 * A sample that lies on a texel has no error to begin with, so it still gives just that texel.
 */
import { sinc } from '../math';
import { counting, float, lowHalves, mad, plus, splat, times, toFloat } from '../simd';

/** λ. With more, the pass band gains little, and the filter lets more through just beyond its cut-off. */
const STIFFNESS: f32 = 300;

/** A row is six floats and two zeros. The room holds S, the inverse, and one more row. */
const ROW_BYTES: usize = 32;
const INVERSE: usize = 6 * ROW_BYTES;
const ERRORS: usize = 12 * ROW_BYTES;

/** How alike each of six texels is to the point that lies `place` texels after the first. */
function storeLikeness(row: usize, place: f32, band: f32): void {
  v128.store(row, sinc(times(plus(toFloat(counting(0)), -place), 2 * band)));
  v128.store(row, lowHalves(sinc(times(plus(toFloat(counting(4)), -place), 2 * band)), splat(0)), 16);
}

function addRow(to: usize, row: usize, factor: f32): void {
  v128.store(to, mad(v128.load(row), splat(factor), v128.load(to)));
  v128.store(to, mad(v128.load(row, 16), splat(factor), v128.load(to, 16)), 16);
}

/** Gauss-Jordan elimination in place. The matrix is positive definite, so it needs no pivoting. */
function invert(matrix: usize): void {
  for (let i: usize = 0; i < 6; i++) {
    const pivotRow = matrix + i * ROW_BYTES;
    const pivot = load<f32>(pivotRow + i * 4);
    store<f32>(pivotRow + i * 4, 1);
    addRow(pivotRow, pivotRow, 1 / pivot - 1);
    for (let row = matrix; row < matrix + 6 * ROW_BYTES; row += ROW_BYTES) {
      if (row == pivotRow) continue;
      const factor = load<f32>(row + i * 4);
      store<f32>(row + i * 4, 0);
      addRow(row, pivotRow, -factor);
    }
  }
}

/** `band` is in cycles a texel. */
export function prepareFlattening(room: usize, band: f32): void {
  for (let i = 0; i < 6; i++) {
    const row = room + i * ROW_BYTES;
    storeLikeness(row, float(i), band);
    storeLikeness(row + INVERSE, float(i), band);
    store<f32>(row + INVERSE + i * 4, 1 + 1 / STIFFNESS);
  }
  invert(room + INVERSE);
}

/** The sample lies `place` texels after the first of the six. */
export function flatten(weights: usize, place: f32, band: f32, room: usize): void {
  storeLikeness(room + ERRORS, place, band);
  for (let i: usize = 0; i < 6; i++) addRow(room + ERRORS, room + i * ROW_BYTES, -load<f32>(weights + i * 4));
  for (let i: usize = 0; i < 6; i++) addRow(weights, room + INVERSE + i * ROW_BYTES, load<f32>(room + ERRORS + i * 4));
}
