/** Looks out from the middle of the sky. */
import { clamp, dot, normalize, scale, toDegrees, toLocal, toRadians, toWorld } from '../../../geometry/vector.js';
import { turned, type Orientation, type Vec3 } from '../../../geometry/vector.js';
import { anglesOf, BEARINGS, type Camera, type Label, type Point, type Setting } from './camera.js';

const USUAL_FOV_DEG = 100;
/** A direction that is nearer than this to the plane of the eye is far off any screen. */
const NEAREST_DEPTH = 0.01;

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

  toScreen(): Orientation {
    const [right, up, forward] = this.orientation();
    const [across, upwards] = this.#reach();
    return [scale(right, 1 / across), scale(up, 1 / upwards), forward];
  }

  directionAt([x, y]: Point): Vec3 {
    const [across, upwards] = this.#reach();
    return normalize(toWorld(this.orientation(), [x * across, y * upwards, 1]));
  }

  pointOf(direction: Vec3): Point | undefined {
    const [x, y, depth] = toLocal(this.toScreen(), direction);
    return depth < NEAREST_DEPTH ? undefined : [x / depth, y / depth];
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
    const { panels = [], files = [] } = this.#setting.picture ?? {};
    return BEARINGS.flatMap(([name, direction]): Label[] => {
      const at = this.pointOf(direction);
      if (!at) return [];
      const face = panels.findIndex(
        ({ view }) => view.projection === 'plane' && dot(view.face.centre, direction) === 1,
      );
      const text = files.length > 1 ? `${name} · ${files[face]!.name}` : name;
      return [{ text, at }];
    });
  }

  describe(): string {
    const yawDeg = this.#setting.picture?.mirrored ? -this.#yawDeg : this.#yawDeg;
    return `facing ${Math.round(yawDeg)}°, ${Math.round(this.#pitchDeg)}°  fov ${Math.round(this.#fovDeg)}°`;
  }

  orientation(): Orientation {
    return turned(this.#yawDeg, this.#pitchDeg, 0);
  }

  /** The tangents of half the field of view. */
  #reach(): Point {
    const { width, height } = this.#setting.size;
    const perPixel = Math.tan(toRadians(this.#fovDeg) / 2) / Math.max(width, height);
    return [width * perPixel, height * perPixel];
  }
}
