/** Decoded sources, textures and tables: each is made once, shared while in use, and kept while it is still wanted. */
import type { Machine } from '../../compositor/machine.js';
import { newOwner } from '../../tiles/memory.js';

export interface Lease<T> {
  readonly value: Promise<T>;
  /** Call it once, after `value` has settled. */
  release(): void;
}

/** A file, and the content that it had when it was read. */
export type Provenance = readonly (readonly [path: string, hash: string])[];

export interface Recipe<T> {
  readonly key: string;
  readonly bytes: number;
  readonly from: Provenance;
  /** What it allocates for `owner` lasts as long as the entry, and so do the leases that it passes to `hold`. */
  make(owner: number, hold: (lease: Lease<unknown>) => void): Promise<T>;
}

interface Entry {
  readonly owner: number;
  readonly bytes: number;
  readonly held: Lease<unknown>[];
  /** Absent for something that is not made from files. */
  readonly from: Map<string, string> | undefined;
  value: Promise<unknown>;
  users: number;
  /** Making it failed. */
  spoilt: boolean;
}

/** Nothing says when a table will be needed again, so the last few are kept. */
const IDLE_TABLES = 8;

export class Store {
  readonly #machine: Machine;
  readonly #isWanted: (path: string) => boolean;
  /** Least recently used first. */
  readonly #entries = new Map<string, Entry>();

  /** `isWanted` says whether anything still to be built reads a file. */
  constructor(machine: Machine, isWanted: (path: string) => boolean) {
    this.#machine = machine;
    this.#isWanted = isWanted;
  }

  lease<T>(recipe: Recipe<T>): Lease<T> {
    this.#forgetOldContent(recipe.from);
    const known = this.#entries.get(recipe.key);
    if (known?.spoilt && known.users === 0) this.#free(recipe.key, known);
    const entry = known && !known.spoilt ? known : this.#create(recipe);
    this.#entries.delete(recipe.key);
    this.#entries.set(recipe.key, entry);
    for (const [path, hash] of recipe.from) entry.from?.set(path, hash);
    entry.users++;
    return {
      value: entry.value as Promise<T>,
      release: () => {
        if (--entry.users === 0 && !this.#isWorthKeeping(entry)) this.#free(recipe.key, entry);
      },
    };
  }

  /** Frees what is no longer wanted, and then the oldest idle entries until the rest fit `idleBytes`. */
  trim(idleBytes: number, spare: ReadonlySet<string> = new Set()): void {
    let [bytes, tables] = [0, 0];
    for (const [key, entry] of [...this.#entries].reverse()) {
      if (entry.users > 0 || this.#entries.get(key) !== entry) continue;
      if ([...(entry.from?.values() ?? [])].some((hash) => spare.has(hash))) continue;
      bytes += entry.bytes;
      const tooMany = !entry.from && ++tables > IDLE_TABLES;
      if (tooMany || bytes > idleBytes || !this.#isWorthKeeping(entry)) this.#free(key, entry);
    }
  }

  #create(recipe: Recipe<unknown>): Entry {
    const [owner, held] = [newOwner(), new Array<Lease<unknown>>()];
    const from = recipe.from.length > 0 ? new Map<string, string>() : undefined;
    const value = recipe.make(owner, (lease) => held.push(lease));
    const entry = { owner, bytes: recipe.bytes, held, from, value, users: 0, spoilt: false };
    value.catch(() => (entry.spoilt = true));
    return entry;
  }

  #forgetOldContent(from: Provenance): void {
    for (const [path, hash] of from) {
      for (const entry of this.#entries.values()) if (entry.from?.get(path) !== hash) entry.from?.delete(path);
    }
  }

  #isWorthKeeping({ spoilt, from }: Entry): boolean {
    return !spoilt && (!from || [...from.keys()].some(this.#isWanted));
  }

  #free(key: string, entry: Entry): void {
    if (this.#entries.get(key) === entry) this.#entries.delete(key);
    this.#machine.release(entry.owner);
    for (const lease of entry.held) lease.release();
  }
}
