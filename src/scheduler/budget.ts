interface Waiter {
  readonly bytes: number;
  readonly admit: () => void;
}

/**
 * Holds work back, in order of arrival, until there is memory for it.
 * Work that is larger than the whole budget is not refused: it runs alone.
 */
export class Budget {
  readonly #limit: number;
  readonly #waiting: Waiter[] = [];
  #reserved = 0;
  #running = 0;

  constructor(limitBytes: number) {
    this.#limit = limitBytes;
  }

  get limit(): number {
    return this.#limit;
  }

  /** What no running work has reserved. */
  get spare(): number {
    return Math.max(0, this.#limit - this.#reserved);
  }

  async spend<T>(wanted: number, work: () => Promise<T>): Promise<T> {
    const bytes = Math.min(Math.ceil(wanted), this.#limit);
    await new Promise<void>((admit) => {
      this.#waiting.push({ bytes, admit });
      this.#admit();
    });
    try {
      return await work();
    } finally {
      this.#reserved -= bytes;
      this.#running--;
      this.#admit();
    }
  }

  #admit(): void {
    for (let next; (next = this.#waiting[0]) && (this.#running === 0 || next.bytes <= this.spare);) {
      this.#waiting.shift();
      this.#reserved += next.bytes;
      this.#running++;
      next.admit();
    }
  }
}
