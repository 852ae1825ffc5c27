/**
 * What the two threads of a `Relay` share: a note for each row that the leader has passed on. The leader never waits,
 * and never wakes the follower, which would cost it a system call for each row. The follower looks again after a nap.
 */
const LEGS = { lead: 0, follow: 1 };
const DROPPED = 2;
const NOTES = 3;

const NAP_MS = 2;
/** Waiting for a leader whose thread died could hold up the very task that replaces it. */
const MOST_NAPS = 2500;

const PAGE_BYTES = 4096;

export class Baton {
  readonly #words: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.#words = new Int32Array(buffer);
  }

  static bufferFor(rows: number): SharedArrayBuffer {
    return new SharedArrayBuffer(4 * (NOTES + rows));
  }

  /** Says whether this is the leg's first start. Rows change where they lie, so a leg cannot be run twice. */
  start(leg: keyof typeof LEGS): boolean {
    return Atomics.add(this.#words, LEGS[leg], 1) === 0;
  }

  pass(row: number, note: number): void {
    Atomics.store(this.#words, NOTES + row, note + 1);
  }

  /** No more rows will come. */
  drop(): void {
    Atomics.store(this.#words, DROPPED, 1);
  }

  /** Waits for a row, and gives its note, or nothing if it will not come. */
  receive(row: number): number | undefined {
    for (let naps = 0; naps < MOST_NAPS; naps++) {
      const isDropped = Atomics.load(this.#words, DROPPED) === 1;
      const word = Atomics.load(this.#words, NOTES + row);
      if (word !== 0) return word - 1;
      if (isDropped) break;
      Atomics.wait(this.#words, DROPPED, 0, NAP_MS);
    }
    return undefined;
  }
}

/** Takes the faults of fresh pages, to spare the leader them. It changes no byte, even one that is being written. */
export function touchPages(pixels: Uint8Array): void {
  for (let at = 0; at < pixels.length; at += PAGE_BYTES) Atomics.or(pixels, at, 0);
}
