/** Skies with suns, lamps and neither. */
import { angleBetween, direction, toRadians } from '../../dist/geometry/vector.js';
import { paintView, random, sphereView } from '../support/images.js';

export const towards = (yaw, pitch) => direction(toRadians(yaw), toRadians(pitch));

export const isWithin = (degrees, a, b) => angleBetween(a, b) < toRadians(degrees);

/** Blue above, and dark, rough ground below. */
export function landscape(width, seed = 1) {
  const next = random(seed);
  return paintView(sphereView(width), ([x, y]) =>
    y > 0 ? [0.6 - 0.4 * y, 0.7 - 0.3 * y, 1 + 0.2 * x] : [0.3, 0.2, 0.1].map((value) => value * next() ** 2),
  );
}

/** The landscape with one texel of 222,000 above its horizon, where the seed puts it. */
export function sunny(width, seed) {
  const [image, next] = [landscape(width, seed), random(seed + 99)];
  const [x, y] = [Math.floor(next() * width), Math.floor((0.1 + 0.3 * next()) * (width / 2))];
  image.data.set([222000, 150000, 60000], 3 * (y * width + x));
  return { image, x, y };
}
