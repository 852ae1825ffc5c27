/** Which octaves of noise make a cloud. */
import { scale, turned, type Orientation } from '../../../geometry/vector.js';
import { seededRandom } from './random.js';

export interface Octave {
  /** Takes a point into the noise's space. Each octave is turned its own way, so no grid lines up. */
  readonly orientation: Orientation;
  readonly frequency: number;
  readonly amplitude: number;
  readonly seed: number;
}

export interface CloudOctaves {
  /** Pushes the points about along x, y and z, which draws the shapes out into wisps. */
  readonly warp: readonly Octave[];
  /** Together these have a standard deviation of 1. */
  readonly coarse: readonly Octave[];
  readonly fine: readonly Octave[];
  /** The coarse octaves, as seen from a little nearer the zenith. */
  readonly towardsLight: readonly Octave[];
}

/** Not a whole number, so that the octaves' cells never coincide. */
const LACUNARITY = 2.13;
const PERSISTENCE = 0.56;
const COARSE_OCTAVES = 4;

const scaled = ([right, up, forward]: Orientation, factor: number): Orientation => [
  scale(right, factor),
  scale(up, factor),
  scale(forward, factor),
];

export function cloudOctaves(size: number, octaves: number, seed: number, deck: boolean): CloudOctaves {
  const random = seededRandom(seed);
  const octave = (frequency: number, amplitude: number): Octave => {
    const orientation = scaled(turned(360 * random(), 180 * random(), 360 * random()), frequency);
    return { orientation, frequency, amplitude, seed: Math.floor(random() * 2 ** 31) };
  };
  const base = (deck ? 0.75 : 0.9) / size;
  const warp = [0, 1, 2].map(() => octave(1.4 * base, (deck ? 0.02 : 0.045) / base));
  const deviation = Math.sqrt((1 - PERSISTENCE ** (2 * octaves)) / (1 - PERSISTENCE ** 2));
  const all = Array.from({ length: octaves }, (_, n) => octave(base * LACUNARITY ** n, PERSISTENCE ** n / deviation));
  const coarse = all.slice(0, COARSE_OCTAVES);
  const towardsLight = deck
    ? coarse.map((each) => ({ ...each, orientation: scaled(each.orientation, 1 - 0.035 * Math.min(size, 2)) }))
    : [];
  return { warp, coarse, fine: all.slice(COARSE_OCTAVES), towardsLight };
}

/** The level that the noise exceeds over `coverage` of the sky, by the logistic approximation to its normal distribution. */
export function thresholdFor(coverage: number): number {
  return Math.max(-100, Math.min(100, Math.log((1 - coverage) / coverage) / 1.65));
}
