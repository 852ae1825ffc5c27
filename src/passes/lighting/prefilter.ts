/** A view of the sky as a rough surface mirrors it. `kernels/lighting/ggx.ts` derives the sum. */
import { BLOCK_HEIGHT, BLOCK_WIDTH, CLUSTER_SIDE, NODE_BYTES } from '../../compositor/codes.js';
import { rawFinish } from '../../compositor/develop.js';
import { cellAt, passType, singleCell } from '../../compositor/pass.js';
import type { Finish } from '../../compositor/scene.js';
import { clamp } from '../../geometry/vector.js';
import { pixelAngleRad, type View } from '../../geometry/view.js';
import { shade, type ShadeSettings } from '../shade.js';
import { standIn, type LinkedStack, type StackLayer } from '../stack.js';
import { patchesOf } from './patches.js';
import { surveyOf } from './survey.js';

/** It is built in one piece, which takes less time than sending it across a farm would. */
export const lightTree = passType<null>({
  name: 'light tree',
  kind: 'reduce',
  // Each level has a quarter of the nodes of the one below, down to 8.
  grid: (_, [leaves]) => singleCell(((leaves!.width * leaves!.height - 8) / 3) * NODE_BYTES),
  prepare:
    (_, { kernels, results: [leaves] }) =>
    (_tile, target) =>
      kernels.buildTree(cellAt(target, 0, 0, 0), leaves!.address, leaves!.height),
});

/** Shading, for a stack whose top is a `ggxLayer`. The texels of a cluster share a list, so no tile may cut one. */
export const prefilter = passType<ShadeSettings>({
  ...shade,
  name: 'prefilter',
  kind: 'filter',
  grid: (settings, inputs) => ({
    ...shade.grid(settings, inputs),
    tile: { width: BLOCK_WIDTH, height: BLOCK_HEIGHT },
    step: { width: CLUSTER_SIDE, height: CLUSTER_SIDE },
    // A texel sums a thousand lights or two, and about twenty cost as much as a sample of a layer.
    work: 80 * settings.samples ** 2,
  }),
});

/** The most rows of leaves, with which the tree takes 112 MB, and the fewest, which cost next to nothing. */
const [MOST_LEAF_ROWS, FEWEST_LEAF_ROWS] = [1024, 256];
/** Leaves that are further apart than 1.4 α would show through the lobe as a lattice. */
const NARROWEST_ALPHA = Math.PI / MOST_LEAF_ROWS / 1.4;
/** A lobe that is narrower than a pixel by more than this can fall between pixels, and a sun would be lost. */
const MOST_PIXEL_ALPHAS = 4;

export interface Lobe {
  readonly view: View;
  /** Above 0. At 1 the result is irradiance over π. */
  readonly roughness: number;
  /** The stack's colours are sRGB values, and not light. */
  readonly srgb: boolean;
}

/**
 * The layer that shows `stack` prefiltered, when it is laid over it. Far from its peak, a lobe's weight is proportional
 * to α². So one that is too narrow to be summed is replaced by a wider one, faded until their tails agree, and the
 * sharp sky beneath makes up the rest of the light.
 */
export function ggxLayer(stack: LinkedStack, { view, roughness, srgb }: Lobe, { debug }: Finish): StackLayer {
  const [wanted, pixelRad] = [roughness ** 2, pixelAngleRad(view)];
  const visible = pixelRad > MOST_PIXEL_ALPHAS * wanted ? Math.min(pixelRad / 2, 1) : wanted;
  const alpha = Math.max(visible, NARROWEST_ALPHA);

  // A coarse source is enlarged until α spans one of its texels.
  const fewestRows = 2 ** Math.ceil(Math.log2(Math.PI / alpha));
  const survey = surveyOf(stack, clamp(fewestRows, FEWEST_LEAF_ROWS, MOST_LEAF_ROWS));
  const patchRows = Math.min(2 ** Math.floor(Math.log2(survey.rows)), MOST_LEAF_ROWS);
  const leaves = patchesOf(stack, { ...survey, patchRows, fromSrgb: srgb }, rawFinish({ alpha: false, debug }));
  const layer = standIn('ggx', { alpha, srgb }, { leaves, tree: lightTree.of(null, leaves) });
  return { ...layer, common: { ...layer.common, opacity: (wanted / alpha) ** 2 } };
}
