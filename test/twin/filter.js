/** The texture filter: Lanczos-3 with a flat pass band, as `kernels/texture/flatten.ts` defines it. */
import { clamp } from '../../dist/geometry/vector.js';

export const CLEAR = [0, 0, 0, 0];

const TAPS = [0, 1, 2, 3, 4, 5];
const BAND = 0.24;
const STIFFNESS = 300;

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const likeness = (distance) => sinc(2 * BAND * distance);
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

function inverseOf(matrix) {
  const rows = matrix.map((row, i) => [...row, ...TAPS.map((j) => Number(i === j))]);
  for (const i of TAPS) {
    rows[i] = rows[i].map((value) => value / rows[i][i]);
    for (const j of TAPS) if (j !== i) rows[j] = rows[j].map((value, k) => value - rows[j][i] * rows[i][k]);
  }
  return rows.map((row) => row.slice(TAPS.length));
}

const LIKENESS = TAPS.map((i) => TAPS.map((j) => likeness(i - j)));
const INVERSE = inverseOf(LIKENESS.map((row, i) => row.map((value, j) => value + (i === j) / STIFFNESS)));

function normalized(weights) {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** For a sample that lies `place` texels after the first of six. */
function exactWeightsAt(place) {
  const plain = normalized(TAPS.map((i) => sinc(place - i) * sinc((place - i) / 3)));
  const errors = TAPS.map((i) => likeness(place - i) - dot(LIKENESS[i], plain));
  return normalized(TAPS.map((i) => plain[i] + dot(INVERSE[i], errors)));
}

/** The twin is the benchmark's baseline, so it does not solve for weights at each sample. This grid is 16 times the kernels'. */
const PHASES = 4096;
const WEIGHTS = Array.from({ length: PHASES + 1 }, (_, phase) => exactWeightsAt(2 + phase / PHASES));
const weightsAt = (place) => WEIGHTS[Math.round((place - 2) * PHASES)];

/** Filters premultiplied texels. It is not widened, so it is the truth only where a pixel spans at most a texel. */
export function lanczos({ width, height, texels }, x, y, wraps) {
  const left = Math.floor(x - 0.5) - 2;
  const top = Math.floor(y - 0.5) - 2;
  const [across, down] = [weightsAt(x - 0.5 - left), weightsAt(y - 0.5 - top)];
  let red = 0,
    green = 0,
    blue = 0,
    alpha = 0;
  for (let j = 0; j < 6; j++) {
    let row = top + j;
    const overPole = wraps && (row < 0 || row >= height);
    if (overPole) row = row < 0 ? -1 - row : 2 * height - 1 - row;
    row = clamp(row, 0, height - 1);
    for (let i = 0; i < 6; i++) {
      const column = wraps ? (left + i + width + (overPole ? width >> 1 : 0)) % width : clamp(left + i, 0, width - 1);
      const at = 4 * (row * width + column);
      const w = across[i] * down[j];
      red += w * texels[at];
      green += w * texels[at + 1];
      blue += w * texels[at + 2];
      alpha += w * texels[at + 3];
    }
  }
  return alpha > 0 ? [red / alpha, green / alpha, blue / alpha, alpha] : CLEAR;
}
