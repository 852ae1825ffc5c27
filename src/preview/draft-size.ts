/** How many pixels a draft has. While a value is being dragged, that follows how long the last draft took. */

/** Six faces of 209, or a sphere map of 724×362: a few tens of milliseconds for a dozen layers. */
const MOST_PIXELS = 2 ** 18;
/** Six faces of 74. Below this a draft shows too little, and its time goes on tables that have one size anyway. */
const FEWEST_PIXELS = 2 ** 15;

/** This leaves the rest of a tenth of a second for planning, sending and drawing. */
const SLOW_MS = 60;
/** Twice the pixels would still not be slow, with some room so that the size does not flicker. */
const QUICK_MS = 0.4 * SLOW_MS;

export class DraftSize {
  #pixels = MOST_PIXELS;

  pixels(interactive: boolean): number {
    return interactive ? this.#pixels : MOST_PIXELS;
  }

  /** Tells it how long an interactive draft took. */
  record(ms: number): void {
    if (ms > SLOW_MS) this.#pixels = Math.max(FEWEST_PIXELS, this.#pixels / 2);
    else if (ms < QUICK_MS) this.#pixels = Math.min(MOST_PIXELS, this.#pixels * 2);
  }
}
