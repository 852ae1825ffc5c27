/** Automatic exposure. The whole sphere is metered once, so every face, mip level and size of a sky gets one gain. */
import { rawFinish } from '../compositor/develop.js';
import { DISPLAY_GAMMA, middleGrey } from '../compositor/grade.js';
import { LAYER_TYPES } from '../compositor/layers/table.js';
import { passType, singleCell, type Pass } from '../compositor/pass.js';
import type { Scene } from '../compositor/scene.js';
import { visibleLayers } from '../definition/layers.js';
import { shadeStack } from './shade.js';
import type { LinkedStack } from './stack.js';

/** Samples are then 1° apart. Finer ones would not move a mean over the sphere. */
const METERED_VIEW = { projection: 'sphere', width: 180, height: 90 } as const;
const METERED_SAMPLES = 2;

/** What is this many times brighter than the reading is glare. Sunlit clouds stay under it, and a sun is far above. */
const GLARE_RATIO = 32;
/** The first reading includes the sun. Each further one leaves out the glare of the one before. */
const READINGS = 4;

/** A day sky of 2,000 cd/m², where 1 is 10,000. A sky that is darker than this is shown darker than middle grey. */
const DAYLIGHT = 0.2;
/** The share of that fall which is shown. Moonlight is 18 stops under day, and photographers print it 2 or 3 under. */
const SHOWN_FALL = 0.15;

interface MeterSettings {
  readonly linear: boolean;
  /** The sky's values are known amounts of light. */
  readonly photometric: boolean;
}

function gainFor(reading: number, { linear, photometric }: MeterSettings): number {
  if (reading === 0) return 1;
  const fall = photometric ? Math.min(1, reading / DAYLIGHT) ** (SHOWN_FALL / (linear ? 1 : DISPLAY_GAMMA)) : 1;
  return (middleGrey(linear) * fall) / reading;
}

/** Its result is the gain, as one double. */
export const meter = passType<MeterSettings>({
  name: 'meter',
  kind: 'reduce',
  grid: () => singleCell(8),
  prepare:
    (settings, { machine, kernels, results: [input] }) =>
    (_, { origin }) => {
      const { address, width, height } = input!;
      let reading = Infinity;
      for (let round = 0; round < READINGS && reading > 0; round++)
        reading = kernels.meterLight(address, width, height, GLARE_RATIO * reading);
      new DataView(machine.buffer).setFloat64(origin, gainFor(reading, settings), true);
    },
});

/** `sharp` is the scene's stack before any blur of the output, which would spread the sun where it cannot be ignored. */
export function meterFor(sharp: LinkedStack, { layers, linear, finish }: Scene): Pass {
  const overBlack = rawFinish({ alpha: false, debug: finish.debug });
  const map = shadeStack({ ...sharp, mirrored: false }, METERED_VIEW, METERED_SAMPLES, overBlack);
  const photometric = visibleLayers(layers).some(({ type }) => LAYER_TYPES[type]?.photometric);
  return meter.of({ linear, photometric }, map);
}
