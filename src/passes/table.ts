/** Every type of pass. The pool, the farm and the tests all walk this. */
import { scattering } from '../compositor/layers/atmosphere.js';
import { AIR_PASSES } from '../compositor/layers/sky/air-passes.js';
import { SPACE_PASSES } from '../compositor/layers/sky/space.js';
import { starCatalogue } from '../compositor/layers/stars.js';
import { CLOUD_PASSES } from '../compositor/layers/weather/passes.js';
import type { PassType } from '../compositor/pass.js';
import { blur } from './blur.js';
import { compress } from './compress.js';
import { lighting } from './lighting/measure.js';
import { patches } from './lighting/patches.js';
import { lightTree, prefilter } from './lighting/prefilter.js';
import { missingSun, sunHole, sunlessMap } from './lighting/remove-sun.js';
import { meter } from './meter.js';
import { shade } from './shade.js';

// prettier-ignore
const TYPES: readonly PassType[] = [
  shade,
  starCatalogue,
  scattering,
  ...AIR_PASSES,
  ...SPACE_PASSES,
  ...CLOUD_PASSES,
  compress,
  blur,
  meter,
  patches,
  lighting,
  lightTree,
  prefilter,
  sunHole,
  sunlessMap,
  missingSun,
];

export const PASS_TYPES: Readonly<Record<string, PassType>> = Object.fromEntries(
  TYPES.map((type) => [type.name, type]),
);
