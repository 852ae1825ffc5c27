/**
 * Six weights for each filter, widening and phase. A sample reads the level at which it spans 0.75 to 1.5 texels.
 * Past one texel the sinc widens to match while its window keeps the radius of 3, so the cut-off always sits at the
 * sample's own Nyquist frequency and the cost stays at 6×6 taps.
 */
import { Filter } from '../../codes';
import { WEIGHTS } from '../heap';
import { bell, normalize, power, sinc, sinPi, tent } from '../math';
import { above, abs, below, counting, mul, plus, splat, sqrt, times, toFloat, where } from '../simd';
import { flatten, prepareFlattening } from './flatten';
import { INTEGER_ONE } from './texel';

export const PHASE_BITS = 8;
export const PHASES = 1 << PHASE_BITS;

/** Widenings run from 1 to 1.5 in steps of 1/16. */
export const WIDENING_STEPS_PER_TEXEL: f32 = 16;
export const WIDENINGS = 9;

/** An entry is known by its offset into the integer weights, where it has six of 16 bits in units of 1/16384. */
export const ENTRY_BITS = 4;
const ENTRIES = 4 * WIDENINGS * PHASES;

export function firstEntryOf(filter: Filter): usize {
  return (filter * WIDENINGS * PHASES) << ENTRY_BITS;
}

export function integerWeights(entry: usize): usize {
  return WEIGHTS + entry;
}

export function floatWeights(entry: usize): usize {
  return WEIGHTS + (ENTRIES << ENTRY_BITS) + 2 * entry;
}

/**
 * The window ends on a zero of the sinc only at widenings of 1 and 1.5. In between, that would lift the pass band by
 * up to 2%, so the window is raised to this power, which was fitted to keep that band flat.
 */
function taper(widening: f32): f32 {
  return 1 + <f32>0.5 * f32x4.extract_lane(sinPi(sqrt(splat(2 * (widening - 1)))), 0);
}

/**
 * The band, in cycles a texel, that Lanczos is made to pass unchanged. Flattening it lifts the cut-off, so the sinc is
 * widened a tenth further. Both were fitted so that the cut-off stays where plain Lanczos-3 has it.
 */
function flatBand(widening: f32): f32 {
  return <f32>0.24 / (widening * Mathf.sqrt(widening));
}

function sincWidth(widening: f32): f32 {
  return widening + (widening - 1) / 10;
}

function kernel(filter: Filter, x: v128, widening: f32): v128 {
  if (filter == Filter.Nearest) return where(v128.andnot(above(x, -0.5), above(x, 0.5)), splat(1));
  if (filter == Filter.Smooth) return bell(times(x, 1 / widening));
  if (filter == Filter.Linear) return tent(times(x, 1 / widening));
  const window = where(below(abs(x), 3), sinc(times(x, 1.0 / 3)));
  return mul(sinc(times(x, 1 / sincWidth(widening))), power(window, taper(widening)));
}

/** Rounds the weights, and gives the remainder to the nearest tap so that a constant stays constant. */
function roundToIntegers(entry: usize, nearestTap: i32): void {
  let remainder = INTEGER_ONE;
  for (let tap = 0; tap < 6; tap++) {
    const weight = <i32>nearest(load<f32>(floatWeights(entry) + tap * 4) * <f32>INTEGER_ONE);
    store<i16>(integerWeights(entry) + tap * 2, <i16>weight);
    remainder -= weight;
  }
  const at = integerWeights(entry) + nearestTap * 2;
  store<i16>(at, load<i16>(at) + <i16>remainder);
}

/** Once for the memory, before any texture is sampled. */
export function tabulateWeights(): void {
  // No thread has a stack yet, but there is room after the table.
  const room = floatWeights(ENTRIES << ENTRY_BITS);
  let entry: usize = 0;
  for (let filter = Filter.Lanczos; filter <= Filter.Nearest; filter++) {
    for (let step = 0; step < WIDENINGS; step++) {
      const widening: f32 = 1 + <f32>step / WIDENING_STEPS_PER_TEXEL;
      prepareFlattening(room, flatBand(widening));
      for (let phase = 0; phase < PHASES; phase++, entry += 1 << ENTRY_BITS) {
        const shift = -(<f32>phase) / <f32>PHASES;
        v128.store(floatWeights(entry), kernel(filter, plus(toFloat(counting(-2)), shift), widening));
        v128.store(floatWeights(entry), kernel(filter, plus(toFloat(counting(2)), shift), widening), 16);
        normalize(floatWeights(entry), 2);
        if (filter == Filter.Lanczos) {
          flatten(floatWeights(entry), 2 - shift, flatBand(widening), room);
          normalize(floatWeights(entry), 2);
        }
        roundToIntegers(entry, phase < PHASES / 2 ? 2 : 3);
      }
    }
  }
}
