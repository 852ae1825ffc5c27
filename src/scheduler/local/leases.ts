import type { Lease, Resource, Store } from './store.js';

/** Whoever wants resources: a session, or a look at some sources. */
export interface Borrower {
  readonly signal?: AbortSignal;
}

/** Leases that are given back together. */
export class Leases {
  readonly #store: Store;
  readonly #borrower: Borrower;
  readonly #held: Lease<unknown>[] = [];

  constructor(store: Store, borrower: Borrower) {
    this.#store = store;
    this.#borrower = borrower;
  }

  /**
   * Another borrower who is making the same resource may fail for reasons of their own: they were aborted, or their
   * copy of a source changed. This one then makes it afresh.
   */
  async take<T>(resource: Resource<T>): Promise<T> {
    for (;;) {
      const lease = this.#store.lease(resource, this.#borrower);
      this.#held.push(lease);
      try {
        return await lease.value;
      } catch (error) {
        if (lease.maker === this.#borrower) throw error;
        this.#borrower.signal?.throwIfAborted();
      }
    }
  }

  /** Call it once every `take` has settled. */
  release(): void {
    for (const lease of this.#held.splice(0)) lease.release();
  }
}
