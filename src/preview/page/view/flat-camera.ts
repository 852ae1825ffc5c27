/** Looks down on the output's files. */
import { clamp, type Orientation, type Vec3 } from '../../../geometry/vector.js';
import { directionAt, placeOf, type Size } from '../../../geometry/view.js';
import type { Panel } from '../../protocol/stream.js';
import type { Camera, Label, Point, Setting } from './camera.js';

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

  toScreen({ place }: Pick<Panel, 'place'>): Orientation {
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

  pointOf(direction: Vec3): Point | undefined {
    for (const panel of this.#setting.picture?.panels ?? []) {
      const [[width, , left], [, height, top]] = this.toScreen(panel);
      const { view } = panel;
      const place = placeOf(view, direction);
      if (place) return [left + (width * place.x) / view.width, top + (height * place.y) / view.height];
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
