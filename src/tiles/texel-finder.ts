/** Finds the texels around a direction in a set of views, such as the faces of a cube, rendering only those blocks. */
import { angleBetween, type Cone, type Vec3 } from '../geometry/vector.js';
import { coneAround, directionAt, distinctColumns, pixelSolidAngle, type Rect } from '../geometry/view.js';
import type { Placement } from './canvas.js';
import { settleAll } from './settle.js';

export interface Texel {
  readonly placement: Placement;
  readonly x: number;
  readonly y: number;
  readonly direction: Vec3;
  readonly solidAngle: number;
  /** Red, green, blue and alpha. A change to it is seen by later searches. */
  readonly color: Float32Array;
}

/** Renders a region as packed RGBA floats. */
export type RenderFloats = (placement: Placement, region: Rect) => Promise<Float32Array>;

const BLOCK_SIDE = 16;

/** Each texel is an object, so this bounds the memory to some tens of megabytes. */
const MOST_BLOCKS = 1024;

function blocksNear({ view }: Placement, cone: Cone): Rect[] {
  const search = (x: number, y: number, side: number): Rect[] => {
    // A welded map's last column is its first again.
    const rect = { x, y, width: Math.min(side, distinctColumns(view) - x), height: Math.min(side, view.height - y) };
    if (rect.width <= 0 || rect.height <= 0) return [];
    const { axis, radiusRad } = coneAround(view, rect);
    if (angleBetween(axis, cone.axis) > radiusRad + cone.radiusRad) return [];
    if (side === BLOCK_SIDE) return [rect];
    const half = side / 2;
    return [0, half].flatMap((down) => [0, half].flatMap((right) => search(x + right, y + down, half)));
  };
  return search(0, 0, Math.max(BLOCK_SIDE, 2 ** Math.ceil(Math.log2(Math.max(view.width, view.height)))));
}

export class TexelFinder {
  readonly #placements: readonly Placement[];
  readonly #render: RenderFloats;
  readonly #blocks = new Map<string, Promise<Texel[]>>();

  constructor(placements: readonly Placement[], render: RenderFloats) {
    this.#placements = placements;
    this.#render = render;
  }

  /** Nothing, if that would take too many blocks. */
  async within(cone: Cone): Promise<Texel[] | undefined> {
    const near = this.#placements.flatMap((placement, index) =>
      blocksNear(placement, cone).map((rect) => ({ key: `${index} ${rect.x} ${rect.y}`, placement, rect })),
    );
    const missing = near.filter(({ key }) => !this.#blocks.has(key));
    if (this.#blocks.size + missing.length > MOST_BLOCKS) return undefined;
    for (const { key, placement, rect } of missing) this.#blocks.set(key, this.#load(placement, rect));
    const texels = await settleAll(near.map(({ key }) => this.#blocks.get(key)!));
    return texels.flat().filter(({ direction }) => angleBetween(direction, cone.axis) <= cone.radiusRad);
  }

  async #load(placement: Placement, rect: Rect): Promise<Texel[]> {
    const { view } = placement;
    const colors = await this.#render(placement, rect);
    return Array.from({ length: rect.width * rect.height }, (_, index) => {
      const [x, y] = [rect.x + (index % rect.width), rect.y + Math.floor(index / rect.width)];
      const direction = directionAt(view, x + 0.5, y + 0.5);
      // A welded map's first column stands for its last as well.
      const solidAngle = pixelSolidAngle(view, x, y) * (x + distinctColumns(view) < view.width ? 2 : 1);
      return { placement, x, y, direction, solidAngle, color: colors.subarray(4 * index, 4 * index + 4) };
    });
  }
}
