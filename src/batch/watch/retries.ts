/** A full disk or a lost Redis mends without any file changing, so the projects that it failed are tried again. */

const FIRST_PAUSE_MS = 1000;
/** Soon enough after a repair, and seldom enough not to flood the log of a long outage. */
const LONGEST_PAUSE_MS = 30_000;

export class Retries {
  readonly #retry: (file: string) => void;
  readonly #waiting = new Map<string, { readonly pauseMs: number; readonly timer: NodeJS.Timeout }>();

  constructor(retry: (file: string) => void) {
    this.#retry = retry;
  }

  /** Returns the pause, which doubles with each failure in a row. */
  schedule(file: string): number {
    const last = this.#waiting.get(file);
    clearTimeout(last?.timer);
    const pauseMs = last ? Math.min(2 * last.pauseMs, LONGEST_PAUSE_MS) : FIRST_PAUSE_MS;
    // The watchers keep the daemon alive. A pause must not outlast them.
    this.#waiting.set(file, { pauseMs, timer: setTimeout(this.#retry, pauseMs, file).unref() });
    return pauseMs;
  }

  cancel(file: string): void {
    clearTimeout(this.#waiting.get(file)?.timer);
    this.#waiting.delete(file);
  }
}
