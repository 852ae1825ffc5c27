/** The two ways of looking at a picture: from inside the sky, and down on its files. */
import { clamp, dot, normalize, scale, toDegrees, toRadians, toWorld, turned } from '../../geometry/vector.js';
import type { Frame, Vec3 } from '../../geometry/vector.js';
import { directionAt, type Size } from '../../geometry/view.js';
import type { Panel, Picture } from '../protocol.js';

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

const USUAL_FOV_DEG = 100;

export class InsideCamera implements Camera {
  readonly inside = true;
  readonly #setting: Setting;
  #yawDeg = 0;
  #pitchDeg = 0;
  /** Across the longer side of the screen. */
  #fovDeg = USUAL_FOV_DEG;

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  toScreen(): Frame {
    const [right, up, forward] = this.#frame();
    const [across, upwards] = this.#reach();
    return [scale(right, 1 / across), scale(up, 1 / upwards), forward];
  }

  directionAt([x, y]: Point): Vec3 {
    const [across, upwards] = this.#reach();
    return normalize(toWorld(this.#frame(), [x * across, y * upwards, 1]));
  }

  drag(from: Point, to: Point): void {
    const reach = this.#reach();
    const turnDeg = (axis: 0 | 1): number =>
      toDegrees(Math.atan(from[axis] * reach[axis]) - Math.atan(to[axis] * reach[axis]));
    this.#yawDeg = ((this.#yawDeg + turnDeg(0) + 540) % 360) - 180;
    this.#pitchDeg = clamp(this.#pitchDeg + turnDeg(1), -90, 90);
  }

  zoom(factor: number): void {
    this.#fovDeg = clamp(2 * toDegrees(Math.atan(Math.tan(toRadians(this.#fovDeg) / 2) / factor)), 2, 150);
  }

  face(direction: Vec3): void {
    ({ yawDeg: this.#yawDeg, pitchDeg: this.#pitchDeg } = anglesOf(direction));
  }

  /** Turns to the middle of a lone image, as a perspective output need not look forward. */
  reset(): void {
    const [only, other] = this.#setting.picture?.panels ?? [];
    this.face(only?.view.projection === 'plane' && !other ? only.view.face.centre : [0, 0, 1]);
    this.#fovDeg = USUAL_FOV_DEG;
  }

  /** The six bearings, and in a cube map of six files, which lies there. */
  labels(): Label[] {
    const [right, up, forward] = this.toScreen();
    const { panels = [], files = [] } = this.#setting.picture ?? {};
    return BEARINGS.flatMap(([name, direction]): Label[] => {
      const depth = dot(forward, direction);
      if (depth < 0.01) return [];
      const face = panels.findIndex(
        ({ view }) => view.projection === 'plane' && dot(view.face.centre, direction) === 1,
      );
      const text = files.length > 1 ? `${name} · ${files[face]!.name}` : name;
      return [{ text, at: [dot(right, direction) / depth, dot(up, direction) / depth] }];
    });
  }

  describe(): string {
    const yawDeg = this.#setting.picture?.mirrored ? -this.#yawDeg : this.#yawDeg;
    return `facing ${Math.round(yawDeg)}°, ${Math.round(this.#pitchDeg)}°  fov ${Math.round(this.#fovDeg)}°`;
  }

  #frame(): Frame {
    return turned(this.#yawDeg, this.#pitchDeg, 0);
  }

  /** The tangents of half the field of view. */
  #reach(): Point {
    const { width, height } = this.#setting.size;
    const perPixel = Math.tan(toRadians(this.#fovDeg) / 2) / Math.max(width, height);
    return [width * perPixel, height * perPixel];
  }
}

/** The share of the screen that the files take before any zoom. */
const FIT = 0.9;

/** Its state is relative to the extent of the files, so it means the same for any output. */
export class FlatCamera implements Camera {
  readonly inside = false;
  readonly #setting: Setting;
  /** What lies at the middle of the screen, from 0 to 1 rightwards and downwards. */
  #centre: readonly [number, number] = [0.5, 0.5];
  #zoom = 1;

  constructor(setting: Setting) {
    this.#setting = setting;
  }

  toScreen({ place }: Pick<Panel, 'place'>): Frame {
    const { extent, across, upwards } = this.#scales();
    return [
      [place.width * across, 0, (place.x - this.#centre[0] * extent.width) * across],
      [0, place.height * upwards, (place.y - this.#centre[1] * extent.height) * upwards],
      [0, 0, 1],
    ];
  }

  directionAt([x, y]: Point): Vec3 | undefined {
    for (const panel of this.#setting.picture?.panels ?? []) {
      const [[width, , left], [, height, top]] = this.toScreen(panel);
      const [u, v] = [(x - left) / width, (y - top) / height];
      const { view } = panel;
      if (u >= 0 && u <= 1 && v >= 0 && v <= 1) return directionAt(view, u * view.width, v * view.height);
    }
    return undefined;
  }

  drag(from: Point, to: Point): void {
    const { extent, across, upwards } = this.#scales();
    this.#centre = [
      clamp(this.#centre[0] + (from[0] - to[0]) / (across * extent.width), 0, 1),
      clamp(this.#centre[1] + (from[1] - to[1]) / (upwards * extent.height), 0, 1),
    ];
  }

  zoom(factor: number, [x, y]: Point): void {
    const before = this.#zoom;
    this.#zoom = clamp(before * factor, 0.5, 256);
    this.drag([(x * this.#zoom) / before, (y * this.#zoom) / before], [x, y]);
  }

  reset(): void {
    this.#centre = [0.5, 0.5];
    this.#zoom = 1;
  }

  /** The name of each file, at its top left corner. */
  labels(): Label[] {
    return (this.#setting.picture?.files ?? []).map((file) => {
      const [[, , left], [, , top]] = this.toScreen(file);
      return { text: file.name, at: [left, top] };
    });
  }

  describe(): string {
    return `zoom ${Math.round(50 * this.#scales().across * this.#setting.size.width)}%`;
  }

  /** `across` and `upwards` are the screen's units in one pixel of the output. */
  #scales(): { extent: Size; across: number; upwards: number } {
    const { size, picture } = this.#setting;
    const places = picture?.files.map(({ place }) => place) ?? [];
    const extent = {
      width: Math.max(1, ...places.map(({ x, width }) => x + width)),
      height: Math.max(1, ...places.map(({ y, height }) => y + height)),
    };
    const factor = 2 * FIT * this.#zoom * Math.min(size.width / extent.width, size.height / extent.height);
    return { extent, across: factor / size.width, upwards: -factor / size.height };
  }
}
