/** The pass that paints a stack of layers into a view. A plain conversion is this pass and nothing else. */
import { BLOCK_HEIGHT, BLOCK_WIDTH } from '../compositor/codes.js';
import type { BoundLayer } from '../compositor/graph.js';
import { LAYER_TYPES } from '../compositor/layers/table.js';
import { passType, type Pass, type PassContext } from '../compositor/pass.js';
import type { Finish } from '../compositor/scene.js';
import { Shader } from '../compositor/shader.js';
import { distinctLayers } from '../definition/layers.js';
import { bytesPerPixel } from '../formats/image.js';
import type { Size, View } from '../geometry/view.js';
import type { LinkedGrade, LinkedLayer, LinkedStack } from './stack.js';

export interface ShadeSettings extends Omit<LinkedStack, 'inputs'> {
  readonly view: View;
  /** On each axis of a pixel. */
  readonly samples: number;
  readonly finish: Finish;
}

/** A tile of about this many samples is a fraction of a millisecond for each layer: fine enough for 64 cores to end together. */
const SAMPLES_A_TILE = 2 ** 14;

/** Wide tiles read and write longer runs of memory. Both sides are whole blocks. */
function tileFor(samples: number): Size {
  const pixels = SAMPLES_A_TILE / samples ** 2;
  const height = BLOCK_HEIGHT * (pixels >= 2 ** 14 ? 4 : pixels >= 2 ** 11 ? 2 : 1);
  return { width: BLOCK_WIDTH * Math.ceil(pixels / height / BLOCK_WIDTH), height };
}

const countLayers = (stack: readonly LinkedLayer[]): number =>
  stack.reduce((sum, { children, mask }) => sum + 1 + countLayers(children) + (mask ? countLayers([mask]) : 0), 0);

const bindGrade = ({ linear, lut }: LinkedGrade, { textures }: PassContext) => ({
  linear,
  lut: lut === undefined ? undefined : textures[lut]![0],
});

function bindLayer({ texture, inputs, children, mask, ...layer }: LinkedLayer, context: PassContext): BoundLayer {
  return {
    ...layer,
    ...bindGrade(layer, context),
    textures: texture === undefined ? [] : context.textures[texture]!,
    results: Object.fromEntries(Object.entries(inputs).map(([name, index]) => [name, context.results[index]!])),
    children: children.map((child) => bindLayer(child, context)),
    mask: mask && bindLayer(mask, context),
  };
}

export const shade = passType<ShadeSettings>({
  name: 'shade',
  kind: 'shade',

  grid: ({ layers, view, samples, finish }) => ({
    width: view.width,
    height: view.height,
    cellBytes: bytesPerPixel(finish.layout),
    tile: tileFor(samples),
    work: samples ** 2 * Math.max(1, countLayers(layers)),
  }),

  textures: ({ textures }) => textures,

  prepare({ layers, view, samples, finishing: linked, ...rest }, context) {
    const meter = linked?.meter === undefined ? undefined : context.results[linked.meter];
    const finishing = linked && { ...bindGrade(linked, context), meter };
    const scene = { ...rest, layers: layers.map((layer) => bindLayer(layer, context)), finishing };
    const shader = new Shader(scene, view, samples, context);
    return (tile, target) => shader.shade(tile, target);
  },
});

export function shadeStack(
  { inputs, ...stack }: LinkedStack,
  view: View,
  samples: number,
  finish: Finish,
): Pass<ShadeSettings> {
  const isSized = distinctLayers(stack.layers).some(({ type, settings }) => LAYER_TYPES[type]?.usesEquator?.(settings));
  return shade.of({ ...stack, equator: isSized ? stack.equator : 0, view, samples, finish }, ...inputs);
}
