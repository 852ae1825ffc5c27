/**
 * A Gaussian blur on the sphere. The layers are shaded into a sphere map, which is filtered, and then shown as a layer.
 * The wider the blur, the smaller the map that it is done on.
 */
import { rawFinish } from '../compositor/develop.js';
import { cellAt, passType, type Pass } from '../compositor/pass.js';
import type { Finish } from '../compositor/scene.js';
import { clamp, toRadians } from '../geometry/vector.js';
import { shadeStack } from './shade.js';
import { mapLayer, type LinkedStack, type StackLayer } from './stack.js';

const TEXEL_BYTES = 16;

interface BlurSettings {
  readonly sigmaRad: number;
  /** The odd number of times finer that the input is than the result. */
  readonly stride: number;
  /** On each axis of a texel of the input. */
  readonly samples: number;
}

export const blur = passType<BlurSettings>({
  name: 'blur',
  kind: 'filter',

  grid({ sigmaRad, stride }, [input]) {
    const row = { width: input!.width / stride, height: 1 };
    // The kernel spans ten deviations each way, and about twenty of its taps cost as much as a sample of a layer.
    const taps = Math.min((10 * sigmaRad * input!.height) / Math.PI, input!.height) ** 2;
    return { ...row, height: input!.height / stride, cellBytes: TEXEL_BYTES, tile: row, step: row, work: taps / 20 };
  },

  prepare({ sigmaRad, stride, samples }, { kernels, results: [input] }) {
    const { address, height } = input!;
    return (tile, target) => {
      for (let row = tile.y; row < tile.y + tile.height; row++)
        kernels.blurRow(cellAt(target, 0, row, TEXEL_BYTES), address, height / stride, stride, row, sigmaRad, samples);
    };
  },
});

/** The smooth filter then draws a Gaussian from the map with no trace of its texels. */
const TEXELS_PER_DEVIATION = 3;
const FEWEST_ROWS = 72;
const MOST_ROWS = 4096;
/** The sky is first shaded at least this fine, so that small bright things keep their light and their place. */
const FIRST_ROWS = 384;
/** The share of the blur, in texels of the coarse map, with which a finer one is brought down to it. */
const SHRINKING_DEVIATION = 1.1;

function blurredMap(stack: LinkedStack, blurDeg: number, finish: Finish): Pass {
  const mostRows = clamp(2 * stack.equator, FIRST_ROWS, MOST_ROWS);
  const rows = clamp(Math.ceil((180 * TEXELS_PER_DEVIATION) / blurDeg), FEWEST_ROWS, mostRows);
  const stride = Math.ceil(FIRST_ROWS / rows) | 1;
  const samples = rows * stride < 2 * FIRST_ROWS ? 2 : 1;
  const sharp = shadeStack(
    { ...stack, byArea: true },
    { projection: 'sphere', width: 2 * rows * stride, height: rows * stride },
    samples,
    finish,
  );

  const texelRad = Math.PI / rows;
  const shrinkingRad = stride > 1 ? SHRINKING_DEVIATION * texelRad : 0;
  // The map is read back through the smooth filter, which cannot ring, and which does half a texel of the blur.
  const variance = toRadians(blurDeg) ** 2 - shrinkingRad ** 2 - (texelRad / 2) ** 2;
  const sigmaRad = Math.sqrt(Math.max(variance, (texelRad / 10) ** 2));
  if (stride === 1) return blur.of({ sigmaRad, stride, samples }, sharp);
  return blur.of({ sigmaRad, stride: 1, samples: 1 }, blur.of({ sigmaRad: shrinkingRad, stride, samples }, sharp));
}

/** A layer that shows `stack` blurred. */
export function blurredLayer(stack: LinkedStack, blurDeg: number, finish: Pick<Finish, 'alpha' | 'debug'>): StackLayer {
  return mapLayer(blurredMap(stack, blurDeg, rawFinish(finish)));
}
