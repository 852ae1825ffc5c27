/** How many pixels a draft has. While a value is being dragged, that follows how long the last draft took. */
import { clamp } from '../geometry/vector.js';

/** Six faces of 209, or a sphere map of 724×362: a few tens of milliseconds for a dozen layers. */
const MOST_PIXELS = 2 ** 18;
/** Six faces of 74. Below this a draft shows too little, and its time goes on tables that have one size anyway. */
const FEWEST_PIXELS = 2 ** 15;

/** This leaves the rest of a tenth of a second for planning and drawing. */
const SLOW_MS = 70;
/** A step up in size would still not be slow, with some room so that the size does not flicker. */
const QUICK_MS = 45;

/** The size goes in steps of √2, so that the page meets the same few again and can keep their meshes. */
const STEPS = 2 * Math.log2(MOST_PIXELS / FEWEST_PIXELS);

export class DraftSize {
  #stepsDown = 0;

  pixels(interactive: boolean): number {
    return MOST_PIXELS / Math.SQRT2 ** (interactive ? this.#stepsDown : 0);
  }

  /** Tells it how long an interactive draft took. */
  record(ms: number): void {
    const change = ms > SLOW_MS ? Math.ceil(2 * Math.log2(ms / SLOW_MS)) : ms < QUICK_MS ? -1 : 0;
    this.#stepsDown = clamp(this.#stepsDown + change, 0, STEPS);
  }
}
