/** The air of one sky, lit by its sun and moon: the passes that it needs, and the record that the kernels read. */
import type { PaintContext } from '../../layer-type.js';
import type { Pass, PassResult } from '../../pass.js';
import { airTables, veil, view } from './air-passes.js';
import { pitchDegOf, storeAir, storeLamp, type Air, type Viewpoint } from './air.js';
import { AIR_KEY, AIR_MOON, AIR_SUN } from './codes.js';
import type { Heavens } from './heavens.js';
import type { SkySettings } from './keys.js';

/** Below this the sun adds under a thousandth to a moonless night, so all such frames share one view. */
const LOWEST_SUN_DEG = -30;
/** The moon's light in the air counts once the sun is below the first pitch, until it is itself below the second. */
const [MOONLIT_BELOW_DEG, LOWEST_MOON_DEG] = [0, -12];

function viewpointOf({ haze, ozone, ground_color: [red, green, blue], altitude, stars }: SkySettings): Viewpoint {
  return { haze, ozone, ground: [red, green, blue], altitude, glow: stars };
}

/** With `veiled`, there are also the tables that the `veil` kernel reads. */
export function lightingPasses(settings: SkySettings, { sun, moon }: Heavens, veiled: boolean): Record<string, Pass> {
  const viewpoint = viewpointOf(settings);
  const { sunlight, diffuse } = airTables(viewpoint);
  const passes: Record<string, Pass> = { sunlight, diffuse };
  const addLamp = (name: string, pitchDeg: number, glow: boolean): void => {
    passes[`${name}View`] = view.of({ ...viewpoint, glow, pitchDeg }, sunlight, diffuse);
    if (veiled) passes[`${name}Veil`] = veil.of({ ...viewpoint, glow, pitchDeg }, sunlight, diffuse);
  };
  addLamp('sun', Math.max(pitchDegOf(sun), LOWEST_SUN_DEG), viewpoint.glow);
  if (moon && pitchDegOf(sun) < MOONLIT_BELOW_DEG && pitchDegOf(moon) > LOWEST_MOON_DEG)
    addLamp('moon', pitchDegOf(moon), false);
  return passes;
}

/** `results` are those of `lightingPasses`. A pass that lights clouds can call this too, with `workspace.lend()`. */
export function storeLighting(
  settings: SkySettings,
  { sun, moon, key }: Heavens,
  context: Pick<PaintContext, 'machine' | 'floats'>,
  results: Readonly<Record<string, PassResult | undefined>>,
): Air {
  const { machine } = context;
  const air = storeAir(machine, context, viewpointOf(settings), results);
  storeLamp(machine, air + AIR_SUN, sun, results.sunView, results.sunVeil);
  if (moon) storeLamp(machine, air + AIR_MOON, moon, results.moonView, results.moonVeil);
  storeLamp(machine, air + AIR_KEY, key);
  return air;
}
