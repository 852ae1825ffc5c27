/** A sky whose colour on screen is its direction, and the measure of what an engine shows of it. */
import { angleBetween, normalize, toDegrees, toWorld, turned } from '../../dist/geometry/vector.js';
import { compass, paintView, pixelOf, sphereView } from '../support/images.js';

/** Yaw and pitch in Skyloom's terms. At 90° each, these cover the sphere. Some engines cannot look straight up. */
export const VIEWS = [
  [0, 0],
  [90, 0],
  [180, 0],
  [270, 0],
  [0, 85],
  [0, -85],
];

/** The files of a project that writes that sky as `day`. */
export const compassProject = (keys) => ({
  'compass.png': paintView(sphereView(256), compass),
  'sky.ini': {
    project: { output: 'day' },
    day: { layers: 'compass', ...keys },
    compass: { type: 'sphere_map', bitmap: 'compass.png' },
  },
});

/**
 * The largest angle, in degrees, between where a pixel looks and what its colour says. There is a shot for each of
 * `VIEWS`, and `reach` is the tangent of half their vertical field.
 */
export function worstAngle(shots, reach = 1) {
  let worst = 0;
  for (const [index, [yaw, pitch]] of VIEWS.entries()) {
    const [shot, camera] = [shots[index], turned(yaw, pitch, 0)];
    const step = (2 * reach) / shot.height;
    for (let y = 0; y < shot.height; y++) {
      for (let x = 0; x < shot.width; x++) {
        const ray = toWorld(camera, [(x + 0.5 - shot.width / 2) * step, (shot.height / 2 - y - 0.5) * step, 1]);
        const seen = pixelOf(shot, x, y).map((value) => 2 * value - 1);
        worst = Math.max(worst, angleBetween(normalize(ray), normalize(seen)));
      }
    }
  }
  return toDegrees(worst);
}
