import { choice, color, integer, number, optional, type Rgba } from '../../definition/fields.js';
import { PLANE_BYTES } from '../codes.js';
import { layerType } from '../layer-type.js';
import { cloudRecipe, thresholdFor, type Octave } from './models/cloud-recipe.js';
import { SEED } from './models/random.js';

/** The underside of a cloud is lit by the blue sky. */
const shaded = ([red, green, blue, alpha]: Rgba): Rgba => [0.56 * red, 0.61 * green, 0.71 * blue, alpha];

export const clouds = layerType({
  keys: {
    color: color([1, 1, 1, 1]),
    core_color: optional(color()),
    coverage: number(0.4, 0, 1),
    softness: number(0.25, 0, 1),
    scale: number(1, 0.01, 100),
    octaves: integer(8, 1, 12),
    seed: SEED,
    projection: choice(['sphere', 'plane']),
  },

  prepare(settings, { machine, kernels, frame, sampleRad }) {
    const deck = settings.projection === 'plane';
    const { warp, coarse, fine, towardsLight } = cloudRecipe(settings.scale, settings.octaves, settings.seed, deck);
    const threshold = thresholdFor(settings.coverage);
    const edge = 0.02 + 6 * settings.softness;
    const colors = [
      ...settings.color,
      ...(settings.core_color ?? (deck ? shaded(settings.color) : settings.color)),
    ] as const;

    const add = (plane: number, octaves: readonly Octave[], ofCloud = false): void => {
      for (const { frame: space, frequency, amplitude, seed } of octaves) {
        // The kernel would give this octave no weight anywhere.
        if (frequency * sampleRad > 0.51) continue;
        machine.aim(space);
        kernels.addOctave(plane, frequency, amplitude, seed, ofCloud);
      }
    };
    return {
      reach: deck ? { axis: frame[1], radiusRad: Math.PI / 2 } : undefined,
      paint(out) {
        machine.aim(frame);
        kernels.localiseRays();
        kernels.placeClouds(sampleRad, deck);
        kernels.fill(out, 0, 0, 0, 0);
        warp.forEach((octave, axis) => add(out + axis * PLANE_BYTES, [octave]));
        kernels.displace(out);
        kernels.fill(out, 0, 0, 0, 0);
        add(out, coarse, true);
        add(out + PLANE_BYTES, fine, true);
        add(out + 2 * PLANE_BYTES, towardsLight);
        kernels.shadeClouds(out, threshold, edge, deck ? 0.5 : 0, ...colors);
      },
    };
  },
});
