/** Image-based lighting as plain sums in doubles, over every texel of a sphere map. */
import { directionAt, pixelSolidAngle } from '../../dist/geometry/view.js';
import { sphereView } from '../support/images.js';

/** Seven numbers for each texel: its direction after `turn`, and its solid angle times red, green, blue and 1. */
export function lightsOf({ width, height, channels, data }, turn = (direction) => direction) {
  const [view, lights] = [sphereView(width, height), new Float64Array(7 * width * height)];
  for (let i = 0; i < width * height; i++) {
    const [x, y] = [i % width, Math.floor(i / width)];
    const solidAngle = pixelSolidAngle(view, x, y);
    lights.set(turn(directionAt(view, x + 0.5, y + 0.5)), 7 * i);
    for (let c = 0; c < 4; c++) lights[7 * i + 3 + c] = solidAngle * (c < 3 ? data[i * channels + c] : 1);
  }
  return lights;
}

/** The mean of the light, weighted by GGX's D(h) times n·l, with the view along the normal. */
export function ggxRadiance(lights, [x, y, z], roughness) {
  let [red, green, blue, total] = [0, 0, 0, 0];
  const alpha2 = roughness ** 4;
  for (let at = 0; at < lights.length; at += 7) {
    const cosine = x * lights[at] + y * lights[at + 1] + z * lights[at + 2];
    if (cosine <= 0) continue;
    const root = ((alpha2 - 1) * (1 + cosine)) / 2 + 1;
    const weight = cosine / (root * root);
    red += weight * lights[at + 3];
    green += weight * lights[at + 4];
    blue += weight * lights[at + 5];
    total += weight * lights[at + 6];
  }
  return [red / total, green / total, blue / total];
}

const BASIS = [
  () => 0.2820948,
  (x, y) => 0.4886025 * y,
  (x, y, z) => 0.4886025 * z,
  (x) => 0.4886025 * x,
  (x, y) => 1.0925484 * x * y,
  (x, y, z) => 1.0925484 * y * z,
  (x, y, z) => 0.3153916 * (3 * z * z - 1),
  (x, y, z) => 1.0925484 * x * z,
  (x, y) => 0.5462742 * (x * x - y * y),
];

export const harmonicsOf = (lights) =>
  BASIS.map((basis) => {
    const sums = [0, 0, 0];
    for (let at = 0; at < lights.length; at += 7) {
      const value = basis(lights[at], lights[at + 1], lights[at + 2]);
      for (let c = 0; c < 3; c++) sums[c] += value * lights[at + 3 + c];
    }
    return sums;
  });

/** Of `{ color, direction }` against the exact sum, as shares of it. */
export function ggxErrors(pixels, lights, roughness) {
  const errors = pixels.flatMap(({ color, direction }) =>
    ggxRadiance(lights, direction, roughness).map((exact, c) => Math.abs(color[c] / exact - 1)),
  );
  return { rms: Math.hypot(...errors) / Math.sqrt(errors.length), worst: Math.max(...errors) };
}
