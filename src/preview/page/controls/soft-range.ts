/** The stretch of a key's values that its slider covers. Any other value can be typed, and widens it. */
import type { KeyInfo } from '../../protocol/outline.js';
import type { Range } from './inputs.js';

/** By the key's name, or by its table and name. The first that matches counts, within the key's own limits. */
const USEFUL: readonly (readonly [key: RegExp, min: number, max: number, step?: number])[] = [
  [/(yaw|roll|hue|left|right|longitude)$/, -180, 180],
  [/ (sun|moon)_pitch$/, -20, 90],
  [/(pitch|top|bottom|latitude)$/, -90, 90],
  [/ exposure$/, -8, 8, 0.05],
  [/ (opacity|coverage|softness)$/, 0, 1],
  [/ (blur|blend_seam)$/, 0, 30],
  [/ temperature$/, 2000, 12000, 50],
  [/ (saturation|contrast)$/, 0, 2],
  [/ (sun|moon)_size$/, 0, 10],
  [/ (haze|intensity)$/, 0, 10],
  [/ (ozone|power|scale|force_aspect)$/, 0, 4],
  [/^fog layer density$/, 0, 0.5],
  [/ (altitude|thickness)$/, 0, 12000, 10],
  [/ drift_[xz]$/, -10000, 10000, 10],
  [/ [xy]_shift$/, -256, 256, 1],
  [/ angle$/, 0, 120],
  [/ size$/, 0, 512, 1],
  [/ (width|height|sphere_width)$/, 64, 4096, 64],
  [/ count$/, 0, 50000, 100],
  [/ (seed|frames)$/, 1, 120, 1],
];

/** Limits that are no further apart than a full turn make a good slider as they are. */
const WIDEST_LIMITS = 360;
/** A key that nothing is known of runs to this many times its default. */
const DEFAULT_MULTIPLE = 4;
/** A slider has between this many steps and ten times as many. */
const FEWEST_STEPS = 100;

export function softRange(table: string, info: KeyInfo): Range {
  const { min: lowest = -Infinity, max: highest = Infinity } = info;
  const reach = DEFAULT_MULTIPLE * (Math.abs(Number(info.fallback.value)) || 1);
  const guess = highest - lowest <= WIDEST_LIMITS ? [lowest, highest] : [info.fallback.value === 0 ? -reach : 0, reach];
  const [, ...known] = USEFUL.find(([key]) => key.test(`${table} ${info.key}`)) ?? [];
  const [low = 0, high = 1, usual] = known.length > 0 ? known : guess;
  const [min, max] = [Math.max(low, lowest), Math.min(high, highest)];
  const step = usual ?? (info.kind === 'integer' ? 1 : 10 ** Math.floor(Math.log10((max - min) / FEWEST_STEPS)));
  return { min: info.excludesMin && min === lowest ? min + step : min, max, step };
}

/** The ends stay on the steps, so that the slider's values stay round. */
export function widened({ min, max, step }: Range, value: number): Range {
  const onStep = (round: (steps: number) => number): number => Number((round(value / step) * step).toPrecision(12));
  // Rounding down must not reach a 0 that the key may refuse.
  const low = value < min ? onStep(Math.floor) || value : min;
  return { min: low, max: value > max ? onStep(Math.ceil) : max, step };
}
