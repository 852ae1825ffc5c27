/** What a projection consists of. Each is one module in `projections/`, and one row in the table there. */
import type { Place, Rect, Size } from './rect.js';
import type { Vec3 } from './vector.js';

/**
 * Which part of an image holds the sky, and how its edges meet.
 *
 * - `flat`: all of it, on one plane.
 * - `whole`: all of it, and no edge continues at the opposite one.
 * - `cylinder`: all of it, and the right edge continues at the left.
 * - `welded`: the same, but the two meet in the middle of the first and last columns.
 * - `capped`: a cylinder that GZDoom closes with two plain caps.
 * - `round`: the disc that touches its edges.
 */
export type Outline = 'flat' | 'whole' | 'cylinder' | 'welded' | 'capped' | 'round';

export interface Projection<V extends Size> {
  readonly outline: Outline;
  /** Its pixels look where they should at one size only, so it has no smaller draft. */
  readonly fixedSize?: boolean;
  /** For each property that its views have besides their size: whether a value from another machine will do. */
  readonly properties: Readonly<Record<Exclude<keyof V, keyof Size | 'projection'>, (value: unknown) => boolean>>;
  /** What is wrong with a view whose properties are each good, if anything is. */
  fault?(view: V): string | undefined;

  /** The unit vector along which a point of the image looks. */
  directionAt(view: V, x: number, y: number): Vec3;
  /** The inverse of `directionAt`, or nothing if the view does not see that unit vector. */
  placeOf(view: V, direction: Vec3): Place | undefined;
  /** How much of the sphere the pixel in a column and row stands for, in steradians. */
  pixelSolidAngle(view: V, column: number, row: number): number;
  /** No step of one pixel turns the direction by more than this. */
  pixelAngleRad(view: V): number;
  /** How far from its middle a rectangle can look. Only needed where `pixelAngleRad` is not a true bound. */
  spreadRad?(view: V, rect: Rect): number;
}
