/** A cube face or a camera: straight lines stay straight. */
import type { Face } from '../cube.js';
import type { Projection } from '../projection.js';
import { fromCentred, type Size } from '../rect.js';
import { dot, length, normalize, toWorld, triangleSolidAngle, type Vec3 } from '../vector.js';

/** The lengths of the face's `right` and `down` set the field of view. */
export interface PlaneView extends Size {
  readonly projection: 'plane';
  readonly face: Face;
}

/** A camera at its widest field of view, with an image one pixel wide and as tall as can be, stays within this. */
const LONGEST_AXIS = 2 ** 22;
const ROUNDING = 1e-9;

const isVector = (value: unknown): boolean =>
  Array.isArray(value) && value.length === 3 && value.every((component) => Number.isFinite(component));

function isFace(value: unknown): boolean {
  const { centre, right, down, ...rest } = Object(value) as Record<string, unknown>;
  return [centre, right, down].every(isVector) && Object.keys(rest).length === 0;
}

/** With a unit centre and axes square to it, no ray is zero or infinite. */
const isSound = ({ centre, right, down }: Face): boolean =>
  Math.abs(length(centre) - 1) < ROUNDING &&
  [right, down].every((axis) => length(axis) < LONGEST_AXIS && Math.abs(dot(axis, centre)) < ROUNDING * LONGEST_AXIS);

function directionAt(view: PlaneView, x: number, y: number): Vec3 {
  const { right, down, centre } = view.face;
  return normalize(toWorld([right, down, centre], [(2 * x) / view.width - 1, (2 * y) / view.height - 1, 1]));
}

export const plane: Projection<PlaneView> = {
  outline: 'flat',
  properties: { face: isFace },
  fault: ({ face }) => (isSound(face) ? undefined : 'a view has axes that no camera has'),

  directionAt,

  placeOf(view, direction) {
    const { right, down, centre } = view.face;
    const depth = dot(direction, centre);
    const along = (axis: Vec3): number => dot(direction, axis) / (dot(axis, axis) * depth);
    const [u, v] = [along(right), along(down)];
    return depth > 0 && Math.abs(u) <= 1 && Math.abs(v) <= 1 ? fromCentred(view, u, v) : undefined;
  },

  pixelSolidAngle(view, x, y) {
    const [topRight, bottomLeft] = [directionAt(view, x + 1, y), directionAt(view, x, y + 1)];
    return (
      triangleSolidAngle(directionAt(view, x, y), topRight, bottomLeft) +
      triangleSolidAngle(directionAt(view, x + 1, y + 1), topRight, bottomLeft)
    );
  },

  pixelAngleRad: ({ face, width, height }) => 2 * Math.max(length(face.right) / width, length(face.down) / height),
};
