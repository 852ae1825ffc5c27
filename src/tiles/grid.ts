/** Splits a region into tiles, which threads claim from a counter in shared memory without asking the main thread. */
import type { Rect } from '../geometry/view.js';

export interface Tiling {
  readonly region: Rect;
  readonly tileWidth: number;
  readonly tileHeight: number;
}

const columnsOf = ({ region, tileWidth }: Tiling): number => Math.ceil(region.width / tileWidth);

export const tileCount = (tiling: Tiling): number =>
  columnsOf(tiling) * Math.ceil(tiling.region.height / tiling.tileHeight);

export function tileAt(tiling: Tiling, index: number): Rect {
  const { region, tileWidth, tileHeight } = tiling;
  const x = (index % columnsOf(tiling)) * tileWidth;
  const y = Math.floor(index / columnsOf(tiling)) * tileHeight;
  return {
    x: region.x + x,
    y: region.y + y,
    width: Math.min(tileWidth, region.width - x),
    height: Math.min(tileHeight, region.height - y),
  };
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/**
 * A step that visits every tile once, each far from the last. Neighbouring tiles need the same strips of a pyramid
 * and the same fresh pages, and threads that took them together would wait for each other.
 */
function scatterStep(count: number): number {
  let step = Math.max(1, Math.min(Math.round(count * 0.382), 2 ** 20));
  while (gcd(step, count) !== 1) step++;
  return step;
}

/** Word 0 counts claims. Each tile then has a word: 0 until it is done, and then 1 + its faulty pixels. */
export class TileBoard {
  readonly #words: Int32Array;
  readonly #count: number;
  readonly #step: number;

  static wordsFor(tiling: Tiling): number {
    return 1 + tileCount(tiling);
  }

  constructor(words: Int32Array) {
    this.#words = words;
    this.#count = words.length - 1;
    this.#step = scatterStep(this.#count);
  }

  /** A tile that no other thread has, if any is left. */
  claim(): number | undefined {
    for (;;) {
      const turn = Atomics.add(this.#words, 0, 1);
      if (turn >= this.#count) return undefined;
      const index = (turn * this.#step) % this.#count;
      if (Atomics.load(this.#words, 1 + index) === 0) return index;
    }
  }

  finish(index: number, faults: number): void {
    Atomics.store(this.#words, 1 + index, 1 + faults);
  }

  get exhausted(): boolean {
    return Atomics.load(this.#words, 0) >= this.#count;
  }

  /** No more tiles are handed out. */
  close(): void {
    Atomics.store(this.#words, 0, this.#count);
  }

  /** Hands out again whatever is unfinished. */
  reopen(): void {
    Atomics.store(this.#words, 0, 0);
  }

  get complete(): boolean {
    return !this.#words.includes(0, 1);
  }

  get faults(): number {
    return this.#words.subarray(1).reduce((sum, word) => sum + word - 1, 0);
  }
}
