/** What sets the types of cloud apart: the size of their cells, their coarse shape, and how they take the light. */
import { clamp } from '../../../geometry/vector.js';
import type { Pass } from '../../pass.js';
import { seededRandom } from '../models/random.js';
import { CIRRUS_SHEETS, MARGIN } from './codes.js';
import type { Deck, DeckType } from './keys.js';
import { cloudHeaps, cloudNoise, cloudPuffs, cloudSheet } from './passes.js';

/** `Slot` says what the numbers mean. */
export interface Form {
  readonly cell: number;
  readonly extinction: number;
  readonly glow: number;
  readonly diffusion: number;
  /** Of a deck that is marched. */
  readonly volume?: Record<'squash' | 'relief' | 'floor' | 'raggedness' | 'softness' | 'frost' | 'limb', number> & {
    readonly shape: Pass;
  };
  /** Of one that is not. */
  readonly veil?: Record<'threshold' | 'variant', number>;
}

export const BILLOWS = cloudNoise.of({ wispy: false });
export const WISPS = cloudNoise.of({ wispy: true });

const CELL_METRES = 50;
/** The field is laid out for clouds this high over the eye, whatever their altitude, so that changing it moves none. */
const USUAL_ALTITUDE = 1400;
/** About where the tops of summer clouds turn to ice. */
const FROST_METRES = 7500;
/** A grid is at most 64 levels tall, which is 38 MB. */
const TALLEST = 64 - 2 * MARGIN - 1;

/** The value that a normal variable exceeds with this probability, by Tukey's approximation. It ends at about ±5. */
const exceeded = (probability: number): number => 4.91 * ((1 - probability) ** 0.14 - probability ** 0.14);

/** The share of light that diffuses through a slab, by the two-stream law for droplets. */
const throughSlab = (opticalDepth: number): number => 1 / (1 + 0.11 * opticalDepth);

/** A deck that is too tall for its grid is squashed into it. The grids of light need levels in eights. */
function fit(thickness: number, cell: number): Record<'height' | 'levels' | 'squash', number> {
  const height = Math.min(thickness / cell, TALLEST);
  return { height, levels: 8 * Math.ceil((height + 2 * MARGIN + 1) / 8), squash: height / (thickness / cell) };
}

function cumulus({ coverage, altitude, thickness, scale, density, seed }: Deck): Form {
  // Taller clouds are wider too.
  const cell = CELL_METRES * scale * Math.max(1, thickness / 2400);
  const { height, levels, squash } = fit(thickness, cell);
  const puffs = cloudPuffs.of({
    coverage,
    height,
    overhead: Math.min(USUAL_ALTITUDE / cell, 60),
    storm: clamp((thickness - 3000) / 6000, 0, 1),
    seed,
  });
  // Real cumulus stops 50 to 100 a km. Large cells are not given their due, or no detail would be left in their shade.
  const extinction = 3.6 * density * Math.sqrt(cell / CELL_METRES);
  // Light leaves by the sides of clouds that stand apart.
  const apart = 0.4 * (1 - coverage ** 2);
  return {
    cell,
    extinction,
    glow: 0.07,
    diffusion: apart + (1 - apart) * throughSlab(0.3 * height * extinction),
    volume: {
      shape: cloudHeaps.of({ levels }, puffs),
      squash,
      relief: 0.8,
      floor: MARGIN,
      raggedness: 0,
      softness: Math.min(1, (CELL_METRES / cell) ** 0.7, 0.2 + height / 20),
      frost: MARGIN + ((FROST_METRES - altitude) * squash) / cell,
      limb: 0,
    },
  };
}

function stratus({ coverage, thickness, scale, density, seed }: Deck): Form {
  const cell = CELL_METRES * scale;
  const { height, levels, squash } = fit(thickness, cell);
  // Thin edges hide nothing, so a sheet is drawn a little wider than its coverage. So is cirrus.
  const threshold = Math.max(exceeded(coverage) - 0.12, -4);
  const extinction = 3 * density * Math.sqrt(scale / squash);
  return {
    cell,
    extinction,
    glow: 0.06 + 0.07 * coverage ** 2,
    // The last factor keeps the ground's light in step with the brightness that the march gives an overcast.
    diffusion: throughSlab(0.5 * coverage * height * extinction) * (1 - 0.58 * coverage ** 2),
    volume: {
      shape: cloudSheet.of({ levels, height, threshold, seed: seed | 0 }, BILLOWS),
      squash,
      relief: 0.5,
      floor: -MARGIN,
      raggedness: 0.2,
      softness: clamp(height / 16, 0.15, 0.9),
      frost: levels,
      limb: 0.5 * coverage ** 2,
    },
  };
}

function cirrus({ coverage, thickness, scale, density, seed }: Deck): Form {
  const ofEachSheet = 1 - (1 - coverage) ** (1 / CIRRUS_SHEETS);
  return {
    cell: 1000 * scale,
    extinction: 0.3 * density * Math.sqrt(thickness / 1000),
    glow: 0.08,
    diffusion: 0.9,
    veil: { threshold: Math.max(exceeded(ofEachSheet) - 0.4, -2.5), variant: seededRandom(seed)() },
  };
}

const FORMS: Record<DeckType, (deck: Deck) => Form> = { cumulus, stratus, cirrus };

export const formOf = (deck: Deck): Form => FORMS[deck.type](deck);
