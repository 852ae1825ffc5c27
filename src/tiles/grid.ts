/** Splits a region into tiles, which threads claim from a counter in shared memory without asking the main thread. */
import type { Grid, Tally } from '../compositor/pass.js';
import type { Rect } from '../geometry/view.js';

export interface Tiling {
  readonly region: Rect;
  readonly tileWidth: number;
  readonly tileHeight: number;
}

/** `side` is the user's choice, which is rounded up to whole steps of the grid. */
export function tilingOf({ tile, step }: Grid, region: Rect, side: number | undefined): Tiling {
  if (side === undefined) return { region, tileWidth: tile.width, tileHeight: tile.height };
  const roundUp = (unit = 1): number => Math.ceil(side / unit) * unit;
  return { region, tileWidth: roundUp(step?.width), tileHeight: roundUp(step?.height) };
}

/** Whether a region lies within a grid, and is made of its whole steps. */
export function isRegionOf({ width, height, step }: Grid, region: Rect): boolean {
  const fits = (start: number, length: number, size: number, unit = 1): boolean =>
    start % unit === 0 && (start + length === size || (start + length < size && length % unit === 0));
  return fits(region.x, region.width, width, step?.width) && fits(region.y, region.height, height, step?.height);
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

const TILE_WORDS = 3;

/** Word 0 counts claims. Each tile then has three words: whether it is done, and the two counts of its tally. */
export class TileBoard {
  readonly #words: Int32Array;
  readonly #count: number;
  readonly #step: number;

  static wordsFor(tiling: Tiling): number {
    return 1 + TILE_WORDS * tileCount(tiling);
  }

  constructor(words: Int32Array) {
    this.#words = words;
    this.#count = (words.length - 1) / TILE_WORDS;
    this.#step = scatterStep(this.#count);
  }

  /** A tile that no other thread has, if any is left. */
  claim(): number | undefined {
    for (;;) {
      const turn = Atomics.add(this.#words, 0, 1);
      if (turn >= this.#count) return undefined;
      const index = (turn * this.#step) % this.#count;
      if (Atomics.load(this.#words, 1 + TILE_WORDS * index) === 0) return index;
    }
  }

  finish(index: number, { nonFinite, clipped }: Tally): void {
    const first = 1 + TILE_WORDS * index;
    this.#words[first + 1] = nonFinite;
    this.#words[first + 2] = clipped;
    Atomics.store(this.#words, first, 1);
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
    return this.#sum(0) === this.#count;
  }

  get tally(): Tally {
    return { nonFinite: this.#sum(1), clipped: this.#sum(2) };
  }

  #sum(word: number): number {
    let sum = 0;
    for (let at = 1 + word; at < this.#words.length; at += TILE_WORDS) sum += this.#words[at]!;
    return sum;
  }
}
