/** Work that ends sooner than this needs no bar. */
const REDRAW_MS = 100;
const CELLS = 30;

/** One line of a terminal that is drawn over and over. */
export class ProgressBar {
  #startedAt: number | undefined;
  #drawnAt = 0;
  #visible = false;

  readonly update = (fraction: number): void => {
    const now = performance.now();
    if (fraction > 1 - 1e-9) {
      this.#startedAt = undefined;
      return this.clear();
    }
    this.#startedAt ??= now;
    const elapsed = now - this.#startedAt;
    if (now - this.#drawnAt < REDRAW_MS || elapsed < REDRAW_MS) return;

    const filled = Math.round(fraction * CELLS);
    const left =
      elapsed > 1000 && fraction > 0.01 ? `, ${Math.ceil((elapsed * (1 - fraction)) / fraction / 1000)} s left` : '';
    const line = `${'█'.repeat(filled)}${'░'.repeat(CELLS - filled)} ${Math.floor(fraction * 100)}%${left}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.#drawnAt = now;
    this.#visible = true;
  };

  /** Makes way for a line of the log. */
  clear(): void {
    if (this.#visible) process.stderr.write('\r\x1b[K');
    this.#visible = false;
  }
}
