import { color, type Rgba } from '../../definition/colors.js';
import { choice, integer, number, optional } from '../../definition/fields.js';
import { axisOf, type Plane } from '../address.js';
import { layerType } from '../layer-type.js';
import { cloudOctaves, thresholdFor, type Octave } from './models/cloud-octaves.js';
import { SEED } from './models/random.js';

/** The underside of a cloud is lit by the blue sky. */
const shaded = ([red, green, blue, alpha]: Rgba): Rgba => [0.56 * red, 0.61 * green, 0.71 * blue, alpha];

/** How much darker a deck is where more cloud lies towards the light. Set by eye. */
const DECK_RELIEF = 0.5;

/** The kernel gives no weight to an octave with over half a cell to a sample. The extra 0.01 allows for rounding. */
const FINEST_OCTAVE = 0.51;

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

  prepare(settings, { kernels, rays, orientation, sampleRad, planes, matrix }) {
    const deck = settings.projection === 'plane';
    const octaves = cloudOctaves(settings.scale, settings.octaves, settings.seed, deck);
    const threshold = thresholdFor(settings.coverage);
    // In standard deviations of the density, which spans about six. The 0.02 keeps a softness of 0 from dividing by 0.
    const edge = 0.02 + 6 * settings.softness;
    const colors = [
      ...settings.color,
      ...(settings.core_color ?? (deck ? shaded(settings.color) : settings.color)),
    ] as const;

    const [axes, points, offsets] = [matrix(orientation), planes('CloudPoints'), planes('Vectors')];
    const [coarse, fine, towardsLight] = [planes('Plane'), planes('Plane'), planes('Plane')];

    /** Returns a function that writes the sum of some octaves to the plane `sum`. */
    const summing = (sum: Plane, list: readonly Octave[], isDensity = false): (() => void) => {
      const visible = list
        .filter(({ frequency }) => frequency * sampleRad <= FINEST_OCTAVE)
        .map((octave) => ({ ...octave, toNoise: matrix(octave.orientation) }));
      return () => {
        kernels.clear(sum);
        for (const { toNoise, frequency, amplitude, seed } of visible)
          kernels.addOctave(sum, points, toNoise, frequency, amplitude, seed, isDensity);
      };
    };
    const warps = octaves.warp.map((octave, axis) => summing(axisOf(offsets, axis), [octave]));
    const densities = [
      summing(coarse, octaves.coarse, true),
      summing(fine, octaves.fine, true),
      summing(towardsLight, octaves.towardsLight),
    ];
    return {
      reach: deck ? { axis: orientation[1], radiusRad: Math.PI / 2 } : undefined,
      paint(out) {
        kernels.placeClouds(points, rays, axes, sampleRad, deck);
        for (const sum of warps) sum();
        kernels.displace(points, offsets);
        for (const sum of densities) sum();
        kernels.shadeClouds(
          out,
          points,
          coarse,
          fine,
          towardsLight,
          threshold,
          edge,
          deck ? DECK_RELIEF : 0,
          ...colors,
        );
      },
    };
  },
});
