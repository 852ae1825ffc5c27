/** White balls under a sky, by the exact sum over its texels. They are seen from afar, looking forward. */
import { direction, dot, normalize, toRadians } from '../../dist/geometry/vector.js';
import { directionAt, pixelSolidAngle } from '../../dist/geometry/view.js';
import { paintView, pixelOf, sphereView } from '../support/images.js';

/** The roughness of each ball of metal, and then a matt one. */
export const BALLS = { mirror: 0, rough: 0.5, matt: null };

const EYE = [0, 0, -1];
const towards = (yaw, pitch) => direction(toRadians(yaw), toRadians(pitch));

/** Blue above and brown below, with a red and a green glow, and a sun of one texel behind the right shoulder. */
export function sunnySky() {
  const glow = (ray, centre) => 0.6 * Math.exp(12 * (dot(ray, centre) - 1));
  const sky = paintView(sphereView(128), (ray) => {
    const up = 0.5 + 0.5 * Math.tanh(5 * ray[1]);
    const [red, green] = [glow(ray, towards(-130, 10)), glow(ray, towards(110, -25))];
    return [0.12 + red, 0.08 + 0.12 * up + green, 0.04 + 0.36 * up];
  });
  sky.data.set([600, 500, 350], 3 * (20 * sky.width + 113));
  return sky;
}

function texelsOf(sky) {
  const view = sphereView(sky.width);
  return Array.from({ length: sky.width * sky.height }, (_, i) => {
    const [x, y] = [i % sky.width, Math.floor(i / sky.width)];
    return { ray: directionAt(view, x + 0.5, y + 0.5), area: pixelSolidAngle(view, x, y), color: pixelOf(sky, x, y) };
  });
}

/** GGX with Smith's height-correlated shadowing, times the cosine, but for a constant. */
function metal(normal, roughness) {
  const [a2, nv] = [roughness ** 4, dot(normal, EYE)];
  return (ray) => {
    const nl = dot(normal, ray);
    if (nl <= 0) return 0;
    const nh2 = (nl + nv) ** 2 / (2 + 2 * dot(ray, EYE));
    const shadowing = nl * Math.sqrt(nv * nv * (1 - a2) + a2) + nv * Math.sqrt(nl * nl * (1 - a2) + a2);
    return nl / ((nh2 * (a2 - 1) + 1) ** 2 * shadowing);
  };
}

/** A white ball loses no light, so its colour is a weighted mean of the sky. */
function meanOf(texels, weightOf) {
  let [red, green, blue, total] = [0, 0, 0, 0];
  for (const { ray, area, color } of texels) {
    const weight = area * weightOf(ray);
    red += weight * color[0];
    green += weight * color[1];
    blue += weight * color[2];
    total += weight;
  }
  return [red / total, green / total, blue / total];
}

/** A mirror is not judged this near the sun, where each engine draws a highlight of its own. */
const NEAR_SUN = Math.cos(toRadians(15));

/** Points on each ball, with their colours. The rim is left out, where prefiltering is known to be a poor model. */
export function exactBalls(sky, side) {
  const texels = texelsOf(sky);
  const sun = texels.reduce((best, texel) => (texel.color[1] > best.color[1] ? texel : best));
  const points = [];
  for (let y = 1; y < side; y += 4) {
    for (let x = 1; x < side; x += 4) {
      const [u, v] = [(2 * x + 1) / side - 1, 1 - (2 * y + 1) / side];
      if (u * u + v * v < 0.75) points.push({ x, y, normal: [u, v, -Math.sqrt(1 - u * u - v * v)] });
    }
  }
  const colorOn = (normal, roughness) => {
    if (roughness === null) return meanOf(texels, (ray) => Math.max(0, dot(normal, ray)));
    if (roughness > 0) return meanOf(texels, metal(normal, roughness));
    const reflected = normalize(normal.map((part, axis) => 2 * dot(normal, EYE) * part - EYE[axis]));
    // A lobe about a texel wide reads the sky between its texels.
    return dot(reflected, sun.ray) > NEAR_SUN
      ? null
      : meanOf(texels, (ray) => Math.exp(2000 * (dot(ray, reflected) - 1)));
  };
  return Object.values(BALLS).map((roughness) =>
    points.map((point) => ({ ...point, color: colorOn(point.normal, roughness) })).filter(({ color }) => color),
  );
}

/** The root of the mean square of the relative error, over points and channels. A shot ends at 1. */
export function relativeError(shot, points) {
  const errors = points.flatMap(({ x, y, color }) =>
    color.map((exact, channel) => pixelOf(shot, x, y)[channel] / Math.min(exact, 1) - 1),
  );
  return Math.hypot(...errors) / Math.sqrt(errors.length);
}
