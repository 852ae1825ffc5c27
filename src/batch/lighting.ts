/** The light that an output's files describe: what remains of its sky, and its sun. */
import { visibleLayers } from '../definition/layers.js';
import type { Harmonics } from '../formats/image.js';
import { harmonicsIn } from '../geometry/harmonics.js';
import { length, scale, type Vec3 } from '../geometry/vector.js';
import { sunAt, type Lighting, type Sun } from '../passes/lighting/measure.js';
import { luminanceOf } from '../passes/lighting/patch-map.js';
import type { OutputPlan } from '../plan/outputs/output-plan.js';
import { reportAt } from '../plan/report.js';
import type { Renderer } from '../scheduler/renderer.js';
import { measure } from './measure.js';
import type { ReadyOutput } from './ready-output.js';

/** A difference under this share of the whole sky's light is only that of resampling. */
const LEAST_REMOVED = 1e-4;

const removersOf = ({ plan }: ReadyOutput) =>
  visibleLayers(plan.output.layers).filter(({ common }) => common.remove_sun);

/**
 * The light that `whole` has and `rest` lacks, which allows for every turn, grade, mask and layer between the sun and
 * the output. Its total is in the first harmonic, and its mean direction in the next three.
 */
function removedSun(whole: Lighting, rest: Lighting): Sun | null {
  const channel = (c: 0 | 1 | 2): number => Math.max(0, 4 * Math.PI * (whole.ambient[c] - rest.ambient[c]));
  const along = (index: number): number => luminanceOf(whole.sh[index]!) - luminanceOf(rest.sh[index]!);
  const irradiance: Vec3 = [channel(0), channel(1), channel(2)];
  const moment: Vec3 = [along(3), along(1), along(2)];
  const isSeen = luminanceOf(irradiance) > LEAST_REMOVED * 4 * Math.PI * Math.abs(luminanceOf(whole.ambient));
  return isSeen && length(moment) > 0 ? sunAt(scale(moment, 1 / length(moment)), irradiance) : null;
}

/** A writer that is given no harmonics takes them from its first level, which is only right if that is sharp. */
export const needsLighting = ({ texts, encoding, roughnesses }: OutputPlan): boolean =>
  texts.some(({ write }) => write) || (encoding.support.harmonics === true && roughnesses.length > 0);

/** A texture's own harmonics are in the axes of its faces. */
export const storedHarmonics = ({ output: { shape } }: OutputPlan, { sh }: Lighting): Harmonics =>
  shape.kind === 'cube' && shape.axes ? harmonicsIn(shape.axes, sh) : sh;

export async function measureLighting(renderer: Renderer, output: ReadyOutput): Promise<Lighting> {
  const rest = await measure(renderer, output, 'lighting');
  if (removersOf(output).length === 0) return rest;
  return { ...rest, sun: removedSun(await measure(renderer, output, 'lightingWithSun'), rest) };
}

export async function warnOfMissingSun(renderer: Renderer, output: ReadyOutput): Promise<void> {
  const removers = removersOf(output);
  if (removers.length === 0 || !(await measure(renderer, output, 'missingSun'))) return;
  const names = removers.map(({ origin }) => `[${origin.name}]`).join(' or ');
  reportAt(removers[0]!.origin, output.problems).warn(
    'remove_sun',
    `No sun was found in ${names}, so that layer is left as it is. A sun is a small spot that is far brighter than white.`,
  );
}
