/**
 * The colours of a rectangle of a view: rays, layers and quantising, a block at a time.
 * Code that runs for each block, here and in the layers, avoids destructuring and spreading arrays. Those go through
 * iterators, which every thread would spend tens of milliseconds optimising.
 */
import { distinctLayers } from '../definition/layers.js';
import { LIMITS } from '../definition/limits.js';
import { bytesPerPixel, type PixelLayout } from '../formats/image.js';
import type { Cone } from '../geometry/vector.js';
import { coneAround, distinctColumns, pixelAngleRad, type Rect, type View } from '../geometry/view.js';
import { asAddress, nextColors, type Colors } from './address.js';
import { BLOCK_HEIGHT, BLOCK_WIDTH, Tonemap } from './codes.js';
import { compileGraph, composite, cull, type BoundLayer, type Node } from './graph.js';
import { OutOfMemory, type Machine } from './machine.js';
import { rayCaster, type RayCaster } from './rays.js';
import type { Scene } from './scene.js';
import { CHANNEL_TYPES } from './texture.js';
import type { Workspace } from './workspace.js';

export interface BoundScene extends Pick<Scene, 'mirrored' | 'equator' | 'finish'> {
  readonly layers: readonly BoundLayer[];
}

/** Where pixels go: the address of the view's pixel (0, 0), and the step to the row below. */
export interface Target {
  readonly origin: number;
  readonly rowStep: number;
}

/** Colours as they are: four floats, straight, top row first. */
export const FLOAT_PIXELS: PixelLayout = {
  sample: 'f32',
  channels: 4,
  bgr: false,
  bottomUp: false,
  premultiplied: false,
};

const TONEMAP_CODES = { none: Tonemap.None, reinhard: Tonemap.Reinhard, aces: Tonemap.Aces };

const DITHERED_LEVELS: Partial<Record<PixelLayout['sample'], number>> = { u8: 255, u16: 65535 };

export class Shader {
  readonly #machine: Machine;
  readonly #scene: BoundScene;
  readonly #view: View;
  readonly #samples: number;
  readonly #color: Colors;
  readonly #graph: readonly Node[];
  readonly #castRays: RayCaster;

  constructor(machine: Machine, workspace: Workspace, scene: BoundScene, view: View, samples: number) {
    this.#machine = machine;
    this.#scene = scene;
    this.#view = view;
    this.#samples = samples;
    this.#color = workspace.colors;
    workspace.reset();
    const sampleRad = pixelAngleRad(view) / samples;
    const context = { machine, kernels: machine.kernels, workspace, sampleRad, equator: scene.equator };
    this.#graph = compileGraph(scene.layers, scene.mirrored, context);
    const withSteps = distinctLayers(scene.layers).some(({ textures }) => textures.length > 0);
    this.#castRays = rayCaster(view, { machine, samples, withSteps, rays: workspace.rays, ...workspace.lend() });
  }

  /** Returns how many pixels had no finite colour. With `debug`, a tile that throws counts as all such pixels. */
  shade(tile: Rect, target: Target): number {
    try {
      const cone = coneAround(this.#view, tile);
      const stack = cull(this.#graph, cone);
      if (stack.every(({ painter }) => painter?.ignoresBlock))
        return this.#eachBlock(tile, target, (block) => this.#sumSamples(stack, block, cone));
      return this.#eachBlock(tile, target, (block) => {
        const narrower = coneAround(this.#view, block);
        this.#sumSamples(cull(stack, narrower), block, narrower);
      });
    } catch (error) {
      if (!this.#scene.finish.debug || error instanceof OutOfMemory) throw error;
      return this.#eachBlock(tile, target, () => this.#machine.kernels.fill(this.#color, NaN, NaN, NaN, 1));
    }
  }

  #eachBlock(tile: Rect, target: Target, paint: (block: Rect) => void): number {
    const right = tile.x + tile.width;
    const bottom = tile.y + tile.height;
    let faults = 0;
    for (let y = tile.y; y < bottom; y += BLOCK_HEIGHT) {
      for (let x = tile.x; x < right; x += BLOCK_WIDTH) {
        const block = { x, y, width: Math.min(BLOCK_WIDTH, right - x), height: Math.min(BLOCK_HEIGHT, bottom - y) };
        this.#machine.kernels.beginBlock(x, y, block.width, block.height);
        paint(block);
        faults += this.#finish(block, target);
      }
    }
    return faults;
  }

  /** Each pass takes the same sample of every pixel, so averaging is a plain sum of planes. */
  #sumSamples(stack: readonly Node[], block: Rect, cone: Cone): void {
    const { kernels } = this.#machine;
    const sum = this.#color;
    const sample = nextColors(sum);
    for (let pass = 0; pass < this.#samples ** 2; pass++) {
      this.#castRays(block, pass % this.#samples, Math.floor(pass / this.#samples));
      composite(kernels, stack, pass === 0 ? sum : sample, cone);
      if (pass > 0) kernels.accumulate(sum, sample);
    }
    if (this.#view.projection === 'disc') kernels.clearOutsideDisc(sum, this.#view.width);
  }

  #finish(block: Rect, { origin, rowStep }: Target): number {
    const { kernels } = this.#machine;
    const { alpha, exposure, toSrgb, dither, debug, layout } = this.#scene.finish;
    const tonemap = TONEMAP_CODES[this.#scene.finish.tonemap];
    const premultiply = alpha && layout.premultiplied;
    const faults = kernels.resolve(this.#color, 1 / this.#samples ** 2, alpha, debug);
    if (exposure !== 0 || tonemap !== Tonemap.None || toSrgb || premultiply) {
      kernels.grade(this.#color, 2 ** exposure, tonemap, toSrgb, premultiply);
    }
    const pixelBytes = bytesPerPixel(layout);
    const first = asAddress(origin + block.y * rowStep + block.x * pixelBytes);
    const levels = DITHERED_LEVELS[layout.sample];
    if (dither && levels) kernels.dither(this.#color, levels, distinctColumns(this.#view));
    kernels.pack(this.#color, first, rowStep, pixelBytes, CHANNEL_TYPES[layout.sample], layout.bgr);
    return faults;
  }
}
