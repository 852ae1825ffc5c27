/** Where the points of a view look, whatever its projection. `projection.ts` says what each answer means. */
import { welded } from './projections/globe.js';
import { projectionOf, type View } from './projections/table.js';
import type { Place, Rect } from './rect.js';
import type { Cone, Vec3 } from './vector.js';

export { projectionOf, type View } from './projections/table.js';
export type { Place, Rect, Size } from './rect.js';

export const directionAt = (view: View, x: number, y: number): Vec3 => projectionOf(view).directionAt(view, x, y);

/** Where a unit vector falls, or nothing if the view does not see it. The middle of pixel i is at i + ½. */
export const placeOf = (view: View, direction: Vec3): Place | undefined => projectionOf(view).placeOf(view, direction);

/** In steradians, for whole `column` and `row`. A view's pixels sum to what it sees. */
export const pixelSolidAngle = (view: View, column: number, row: number): number =>
  projectionOf(view).pixelSolidAngle(view, column, row);

/** No step of one pixel turns the direction by more than this, except near the rim of a mirror ball. */
export const pixelAngleRad = (view: View): number => projectionOf(view).pixelAngleRad(view);

/** The number of columns after which the picture repeats. */
export const distinctColumns = (view: View): number =>
  projectionOf(view).outline === 'welded' ? welded.period(view) : view.width;

/** A cone that holds every direction seen within `rect`. */
export function coneAround(view: View, rect: Rect): Cone {
  const { x, y, width, height } = rect;
  const projection = projectionOf(view);
  const diagonal = Math.sqrt(width * width + height * height);
  return {
    axis: projection.directionAt(view, x + width / 2, y + height / 2),
    radiusRad: projection.spreadRad?.(view, rect) ?? (projection.pixelAngleRad(view) * diagonal) / 2,
  };
}

/** What is wrong with a view from another machine, of which only the projection's name and the size are known to be good. */
export function faultOfView(view: View): string | undefined {
  const projection = projectionOf(view);
  const checks = new Map(Object.entries<(value: unknown) => boolean>(projection.properties));
  const given = new Map<string, unknown>(Object.entries(view));
  for (const known of ['projection', 'width', 'height']) given.delete(known);
  if ([...given.keys()].some((key) => !checks.has(key))) return `a ${view.projection} view has an unknown property`;
  for (const [key, holds] of checks) if (!holds(given.get(key))) return `a ${view.projection} view has no valid ${key}`;
  return projection.fault?.(view);
}
