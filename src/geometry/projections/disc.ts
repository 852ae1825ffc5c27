/** A light probe, a fisheye or a mirror ball. */
import { angleAtRadius, diameterRad, directionThroughLens, LENSES, radiusAtAngle, spreadRad } from '../lens.js';
import type { Optics } from '../lens.js';
import type { Projection } from '../projection.js';
import { fromCentred, toCentred, type Size } from '../rect.js';
import { clamp, toRadians } from '../vector.js';

export interface DiscView extends Size, Optics {
  readonly projection: 'disc';
}

export const disc: Projection<DiscView> = {
  outline: 'round',
  properties: {
    lens: (value) => LENSES.some((lens) => lens === value),
    fovDeg: (value) => typeof value === 'number' && value >= 1 && value <= 360,
  },
  fault: ({ width, height }) => (width === height ? undefined : 'a light probe is not square'),

  directionAt: (view, x, y) => directionThroughLens(view, (2 * x) / view.width - 1, (2 * y) / view.height - 1),

  placeOf(view, [right, up, forward]) {
    const angle = Math.atan2(Math.hypot(right, up), forward);
    if (angle > toRadians(view.fovDeg / 2)) return undefined;
    const radius = radiusAtAngle(view, angle);
    const bearing = Math.atan2(-up, view.lens === 'mirror_ball' ? -right : right);
    return fromCentred(view, radius * Math.cos(bearing), radius * Math.sin(bearing));
  },

  /** Taken at the pixel's middle. On the rim it counts by about the share of it that is inside. */
  pixelSolidAngle(view, x, y) {
    const radius = Math.hypot(...toCentred(view, x + 0.5, y + 0.5));
    const inside = clamp(((1 - radius) * view.width) / 2 + 0.5, 0, 1);
    const angle = angleAtRadius(view, Math.min(radius, 1));
    // A mirror ball keeps areas. An equidistant lens draws the circle at θ with a radius of θ, not sin θ.
    const density = view.lens === 'mirror_ball' || angle === 0 ? 1 : Math.sin(angle) / angle;
    return (inside * density * diameterRad(view) ** 2) / (view.width * view.height);
  },

  /** A mirror ball's pixels grow without bound towards its rim. They count up to 120°, where they have doubled. */
  pixelAngleRad: (view) =>
    diameterRad(view) /
    Math.min(view.width, view.height) /
    (view.lens === 'mirror_ball' ? Math.cos(toRadians(Math.min(view.fovDeg / 2, 120)) / 2) : 1),

  spreadRad(view, { x, y, width, height }) {
    const radius = Math.hypot((2 * x + width) / view.width - 1, (2 * y + height) / view.height - 1);
    return spreadRad(view, radius, Math.sqrt(width * width + height * height) / view.width);
  },
};
