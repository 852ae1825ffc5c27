/**
 * The colours of a rectangle of a view: rays, layers and quantising, a block at a time.
 * Code that runs for each block, here and in the layers, avoids destructuring and spreading arrays. Those go through
 * iterators, which every thread would spend tens of milliseconds optimising.
 */
import { distinctLayers } from '../definition/layers.js';
import { mirror, WORLD, type Cone, type Orientation } from '../geometry/vector.js';
import { coneAround, pixelAngleRad, projectionOf, type Rect, type View } from '../geometry/view.js';
import { nextColors, type Colors } from './address.js';
import { BLOCK_HEIGHT, BLOCK_WIDTH } from './codes.js';
import { developer, type Developer, type Finishing } from './develop.js';
import { compileGraph, composite, cull, type BoundLayer, type Node } from './graph.js';
import { OutOfMemory, type Kernels } from './machine.js';
import type { PassContext, Target } from './pass.js';
import { rayCaster, type RayCaster } from './rays.js';
import type { Scene } from './scene.js';

export interface BoundScene extends Pick<Scene, 'mirrored' | 'equator' | 'finish'> {
  readonly layers: readonly BoundLayer[];
  /** The view is a sphere map, whose samples count by their area and not alike. */
  readonly byArea?: boolean | undefined;
  readonly finishing?: Finishing | undefined;
  /** The world's orientation in the view's axes, if the view is turned. */
  readonly world?: Orientation | undefined;
}

export class Shader {
  readonly #kernels: Kernels;
  readonly #debug: boolean;
  readonly #byArea: boolean;
  readonly #view: View;
  readonly #samples: number;
  readonly #color: Colors;
  readonly #graph: readonly Node[];
  readonly #castRays: RayCaster;
  readonly #develop: Developer;

  constructor(scene: BoundScene, view: View, samples: number, context: PassContext) {
    const { machine, kernels, workspace } = context;
    this.#kernels = kernels;
    this.#debug = scene.finish.debug;
    this.#byArea = scene.byArea === true && samples > 1;
    this.#view = view;
    this.#samples = samples;
    this.#color = workspace.colors;
    const sampleRad = pixelAngleRad(view) / samples;
    const graphContext = { machine, kernels, workspace, sampleRad, equator: scene.equator };
    const { world = WORLD } = scene;
    this.#graph = compileGraph(scene.layers, scene.mirrored ? mirror(world) : world, graphContext);
    const withSteps = distinctLayers(scene.layers).some(({ textures }) => textures.length > 0);
    this.#castRays = rayCaster(view, { machine, samples, withSteps, rays: workspace.rays, ...workspace.lend() });
    this.#develop = developer(scene.finish, view, context, scene.finishing);
  }

  /** With `debug`, the pixels of a tile that throws count as having no finite colour. */
  shade(tile: Rect, target: Target): void {
    try {
      const cone = coneAround(this.#view, tile);
      const stack = cull(this.#graph, cone);
      if (stack.every(({ painter, mask }) => painter?.ignoresBlock && !mask))
        return this.#eachBlock(tile, target, (block) => this.#sumSamples(stack, block, cone));
      this.#eachBlock(tile, target, (block) => {
        const narrower = coneAround(this.#view, block);
        this.#sumSamples(cull(stack, narrower), block, narrower);
      });
    } catch (error) {
      if (!this.#debug || error instanceof OutOfMemory) throw error;
      this.#eachBlock(tile, target, () => this.#kernels.fill(this.#color, NaN, NaN, NaN, 1));
    }
  }

  #eachBlock(tile: Rect, target: Target, paint: (block: Rect) => void): void {
    const right = tile.x + tile.width;
    const bottom = tile.y + tile.height;
    for (let y = tile.y; y < bottom; y += BLOCK_HEIGHT) {
      for (let x = tile.x; x < right; x += BLOCK_WIDTH) {
        const block = { x, y, width: Math.min(BLOCK_WIDTH, right - x), height: Math.min(BLOCK_HEIGHT, bottom - y) };
        this.#kernels.beginBlock(x, y, block.width, block.height);
        paint(block);
        this.#develop(this.#color, this.#samples ** 2, block, target);
      }
    }
  }

  /** Each round takes the same sample of every pixel, so averaging is a plain sum of planes. */
  #sumSamples(stack: readonly Node[], block: Rect, cone: Cone): void {
    const kernels = this.#kernels;
    const sum = this.#color;
    const sample = nextColors(sum);
    for (let round = 0; round < this.#samples ** 2; round++) {
      const row = Math.floor(round / this.#samples);
      const color = round === 0 ? sum : sample;
      this.#castRays(block, round % this.#samples, row);
      composite(kernels, stack, color, cone);
      if (this.#byArea) kernels.weighByArea(color, this.#view.height, this.#samples, row);
      if (round > 0) kernels.accumulate(sum, sample);
    }
    if (projectionOf(this.#view).outline === 'round') kernels.clearOutsideDisc(sum, this.#view.width);
  }
}
