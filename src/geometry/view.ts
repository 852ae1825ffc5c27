/**
 * Projections: where each point of an image looks.
 * Coordinates are continuous: pixel i spans i to i + 1, and row 0 is the top.
 */
import type { Face } from './cube.js';
import { DOME_TEXTURE, domeFor, domeLatitudeRad } from './dome.js';
import { diameterRad, directionThroughLens, spreadRad, type Optics } from './lens.js';
import { direction, length, normalize, toRadians, toWorld, type Cone, type Vec3 } from './vector.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly x: number;
  readonly y: number;
}

/** A cube face or a camera. The lengths of `right` and `down` set the field of view. */
export interface PlaneView extends Size {
  readonly projection: 'plane';
  readonly face: Face;
}

/** Longitude depends on the column alone, and latitude on the row. A welded map's last column repeats its first. */
export interface GlobeView extends Size {
  readonly projection: 'sphere' | 'welded' | 'dome';
}

/** A light probe, a fisheye or a mirror ball. */
export interface DiscView extends Size, Optics {
  readonly projection: 'disc';
}

export type View = PlaneView | GlobeView | DiscView;

const DOME = domeFor(DOME_TEXTURE.height);

/** The dome's rows are furthest apart at the horizon, by just under this. */
const DOME_ROW_RAD = 0.0084;

/** The number of columns after which the picture repeats. */
export const distinctColumns = ({ projection, width }: View): number =>
  projection === 'welded' ? Math.max(1, width - 1) : width;

export function longitudeRad(view: GlobeView, x: number): number {
  const turn = (view.projection === 'welded' ? x - 0.5 : x) / distinctColumns(view) - 0.5;
  return (view.projection === 'dome' ? -turn : turn) * 2 * Math.PI;
}

export function latitudeRad(view: GlobeView, y: number): number {
  return view.projection === 'dome' ? domeLatitudeRad(DOME, y) : (0.5 - y / view.height) * Math.PI;
}

export function directionAt(view: View, x: number, y: number): Vec3 {
  const u = (2 * x) / view.width - 1;
  const v = (2 * y) / view.height - 1;
  switch (view.projection) {
    case 'plane':
      return normalize(toWorld([view.face.right, view.face.down, view.face.centre], [u, v, 1]));
    case 'disc':
      return directionThroughLens(view, u, v);
    default:
      return direction(longitudeRad(view, x), latitudeRad(view, y));
  }
}

/** No step of one pixel turns the direction by more than this, except near the rim of a mirror ball. */
export function pixelAngleRad(view: View): number {
  switch (view.projection) {
    case 'plane':
      return 2 * Math.max(length(view.face.right) / view.width, length(view.face.down) / view.height);
    case 'disc':
      // A mirror ball's pixels grow without bound towards its rim. They count up to 120°, where they have doubled.
      return (
        diameterRad(view) /
        Math.min(view.width, view.height) /
        (view.lens === 'mirror_ball' ? Math.cos(toRadians(Math.min(view.fovDeg / 2, 120)) / 2) : 1)
      );
    case 'dome':
      return DOME_ROW_RAD;
    default:
      return Math.max((2 * Math.PI) / distinctColumns(view), Math.PI / view.height);
  }
}

/** A cone that holds every direction seen within `rect`. */
export function coneAround(view: View, { x, y, width, height }: Rect): Cone {
  const axis = directionAt(view, x + width / 2, y + height / 2);
  const diagonal = Math.sqrt(width * width + height * height);
  if (view.projection !== 'disc') return { axis, radiusRad: (pixelAngleRad(view) * diagonal) / 2 };
  const radius = Math.hypot((2 * x + width) / view.width - 1, (2 * y + height) / view.height - 1);
  return { axis, radiusRad: spreadRad(view, radius, diagonal / view.width) };
}
