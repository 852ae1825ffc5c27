/** What the two ways of looking at a picture share: from inside the sky, and down on its files. */
import { toDegrees, type Vec3 } from '../../../geometry/vector.js';
import type { Size } from '../../../geometry/view.js';
import type { Panel, Picture } from '../../protocol/stream.js';

/** On the screen, from −1 to 1 rightwards and upwards. */
export type Point = readonly [x: number, y: number];

export interface Label {
  readonly text: string;
  readonly at: Point;
}

/** What the cameras look through, and at. */
export interface Setting {
  readonly size: Size;
  readonly picture: Picture | undefined;
}

export interface Camera {
  readonly inside: boolean;
  /** The rows of the vertex shader's matrix. */
  toScreen(panel: Panel): readonly Vec3[];
  directionAt(point: Point): Vec3 | undefined;
  /** Nothing, if it is behind the eye or in no panel. It may lie off the screen. */
  pointOf(direction: Vec3): Point | undefined;
  /** Carries the picture along from one point to another. */
  drag(from: Point, to: Point): void;
  zoom(factor: number, about: Point): void;
  reset(): void;
  labels(): Label[];
  describe(): string;
}

export const anglesOf = ([x, y, z]: Vec3): { yawDeg: number; pitchDeg: number } => ({
  yawDeg: toDegrees(Math.atan2(x, z)),
  pitchDeg: toDegrees(Math.atan2(y, Math.hypot(x, z))),
});

export const BEARINGS: readonly (readonly [name: string, direction: Vec3])[] = [
  ['forward', [0, 0, 1]],
  ['right', [1, 0, 0]],
  ['back', [0, 0, -1]],
  ['left', [-1, 0, 0]],
  ['up', [0, 1, 0]],
  ['down', [0, -1, 0]],
];
