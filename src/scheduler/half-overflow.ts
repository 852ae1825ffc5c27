/** Finds the pixels of an output that are too bright for half floats, and works out the changes that keep their light. */
import { FLOAT_PIXELS } from '../compositor/develop.js';
import type { Machine } from '../compositor/machine.js';
import { bytesOf, cellAt, packedAt, type Target } from '../compositor/pass.js';
import { LARGEST_HALF, LARGEST_HALF_BITS, toHalf } from '../formats/half-bits.js';
import { bytesPerPixel } from '../formats/image.js';
import { distinctColumns, type Rect } from '../geometry/view.js';
import { goalOf, type Placement } from '../tiles/canvas.js';
import { newOwner } from '../tiles/memory.js';
import { spreadExcess, type BrightTexel } from '../tiles/spread-excess.js';
import { TexelFinder, type RenderFloats, type Texel } from '../tiles/texel-finder.js';
import { partFor, type Executor, type SceneRequest } from './executor.js';

export interface Overflow {
  readonly pixels: number;
  /** Whether all of their light was kept. */
  readonly isKept: boolean;
}

/** With more bright pixels than this in one view, it is no sun but a sky that is far too bright, and is clipped. */
const MOST_BRIGHT_PIXELS = 2 ** 16;

/** The faces of one mip level differ only in where they look, and light may pass between them. */
function levelOf(placement: Placement): string {
  const { width, height } = placement.view;
  return JSON.stringify({ ...goalOf(placement), view: [width, height] });
}

/** Every region here is of whole rows. */
const isWithin = ({ y }: BrightTexel, region: Rect): boolean => y >= region.y && y < region.y + region.height;

export class HalfOverflow {
  readonly #machine: Machine;
  readonly #request: SceneRequest;
  readonly #bright = new Map<Placement, BrightTexel[]>();
  readonly #changes = new Map<Placement, Texel[]>();
  /** How many pixels of each view were clipped. */
  readonly #clipped = new Map<Placement, number>();
  #isKept = true;

  constructor(machine: Machine, request: SceneRequest) {
    this.#machine = machine;
    this.#request = request;
  }

  get summary(): Overflow | undefined {
    const pixels = [...this.#clipped.values()].reduce((sum, count) => sum + count, 0);
    return pixels === 0 ? undefined : { pixels, isKept: this.#isKept };
  }

  affects(placement: Placement): boolean {
    return this.#bright.has(placement) || this.#changes.has(placement);
  }

  /** Whether the spread changes a region of a view. */
  changes(placement: Placement, region: Rect): boolean {
    return this.#changes.get(placement)?.some((texel) => isWithin(texel, region)) ?? false;
  }

  /** Looks for the `count` pixels that were clipped in a rendered region of a view. Regions may come in any order. */
  find(placement: Placement, target: Target, region: Rect, count: number): void {
    if (count === 0) return;
    const total = count + (this.#clipped.get(placement) ?? 0);
    this.#clipped.set(placement, total);
    const isTooMany = total > MOST_BRIGHT_PIXELS;
    const bright: BrightTexel[] = [];
    const { channels } = this.#request.scene.finish.layout;
    for (let y = region.y; y < region.y + region.height && !isTooMany; y++) {
      const row = this.#halves(target, 0, y, placement.view.width);
      for (let at = row.indexOf(LARGEST_HALF_BITS); at >= 0; at = row.indexOf(LARGEST_HALF_BITS, at)) {
        const x = Math.floor(at / channels);
        bright.push({ placement, x, y });
        at = (x + 1) * channels;
      }
    }
    // The others are too many, or are negative.
    if (bright.length < count) this.#isKept = false;
    if (isTooMany) this.#bright.delete(placement);
    else if (bright.length > 0) this.#bright.set(placement, bright.concat(this.#bright.get(placement) ?? []));
  }

  /** Renders the surroundings of what was found again, in full floats. `placements` are all those of the output. */
  async spread(executor: Executor, placements: readonly Placement[]): Promise<void> {
    if (this.#bright.size === 0) return;
    const { finish } = this.#request.scene;
    const layout = { ...FLOAT_PIXELS, premultiplied: finish.layout.premultiplied };
    const scene = { ...this.#request.scene, finish: { ...finish, layout } };
    const session = await executor.open({ ...this.#request, scene });
    const render: RenderFloats = async (placement, region) => {
      const [owner, cellBytes] = [newOwner(), bytesPerPixel(layout)];
      try {
        const address = this.#machine.allocate(owner, bytesOf({ ...region, cellBytes }));
        await session.render({ ...partFor(scene, goalOf(placement)), region }, packedAt(address, region, cellBytes));
        return this.#machine.floats(address, 4 * region.width * region.height).slice();
      } finally {
        this.#machine.release(owner);
      }
    };
    try {
      for (const level of new Set([...this.#bright.keys()].map(levelOf))) {
        await this.#spreadLevel(
          placements.filter((placement) => levelOf(placement) === level),
          render,
        );
      }
    } finally {
      session.close();
    }
  }

  /** Writes the changes to a rendered region of a view. */
  apply(placement: Placement, target: Target, region: Rect): void {
    const { view } = placement;
    for (const { x, y, color } of this.#changes.get(placement)?.filter((texel) => isWithin(texel, region)) ?? []) {
      const halves = [color[0]!, color[1]!, color[2]!].map(toHalf);
      for (let column = x; column < view.width; column += distinctColumns(view))
        this.#halves(target, column, y, 1).set(halves);
    }
  }

  async #spreadLevel(faces: readonly Placement[], render: RenderFloats): Promise<void> {
    const bright = faces.flatMap((face) => this.#bright.get(face)?.sort((a, b) => a.y - b.y) ?? []);
    const { changed, isComplete } = await spreadExcess(bright, new TexelFinder(faces, render), LARGEST_HALF);
    if (!isComplete) this.#isKept = false;
    for (const face of faces) {
      const texels = [...changed].filter(({ placement }) => placement === face);
      if (texels.length > 0) this.#changes.set(face, texels);
    }
  }

  #halves(target: Target, x: number, y: number, pixels: number): Uint16Array {
    const { channels } = this.#request.scene.finish.layout;
    return new Uint16Array(this.#machine.buffer, cellAt(target, x, y, 2 * channels), pixels * channels);
  }
}
