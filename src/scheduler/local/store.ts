/**
 * Decoded sources, textures and the results of passes: each is made once, shared while in use, and kept while it is
 * still wanted.
 */
import type { Machine } from '../../compositor/machine.js';
import { newOwner } from '../../tiles/memory.js';

export interface Releasable {
  /** Call it once, after the value has settled. */
  release(): void;
}

export interface Lease<T> extends Releasable {
  readonly value: Promise<T>;
  /** The borrower on whose behalf the value is made. */
  readonly maker: unknown;
}

/** A file, and the content that it had when it was read. */
export type Provenance = readonly (readonly [path: string, hash: string])[];

export interface Resource<T> {
  readonly key: string;
  readonly bytes: number;
  /** Empty for the result of a pass, whose key names all that it is made of. */
  readonly from: Provenance;
  /** What it allocates for `owner` lasts as long as the entry, and so do the leases that it passes to `hold`. */
  make(owner: number, hold: (lease: Releasable) => void): Promise<T>;
}

interface Entry {
  readonly owner: number;
  readonly bytes: number;
  readonly held: Releasable[];
  /** Absent for the result of a pass. */
  readonly from: Map<string, string> | undefined;
  readonly value: Promise<unknown>;
  /** Dropped once the value is made, since a borrower holds a whole scene. */
  maker: unknown;
  users: number;
  /** Making it failed. */
  spoilt: boolean;
}

/** Nothing says when the result of a pass will be needed again, so the latest are kept, up to these limits. */
const IDLE_RESULTS = 64;
const IDLE_RESULT_BYTES = 128 * 2 ** 20;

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

  lease<T>(resource: Resource<T>, borrower?: unknown): Lease<T> {
    const { key, from } = resource;
    this.#forgetOldContent(from);
    const known = this.#entries.get(key);
    if (known?.spoilt && known.users === 0) this.#free(key, known);
    const entry = known && !known.spoilt ? known : this.#create(resource, borrower);
    this.#markUsed(key, entry);
    for (const [path, hash] of from) entry.from?.set(path, hash);
    entry.users++;
    return {
      value: entry.value as Promise<T>,
      maker: entry.maker,
      release: () => {
        if (--entry.users > 0) return;
        if (this.#isWorthKeeping(entry)) this.#markUsed(key, entry);
        else this.#free(key, entry);
      },
    };
  }

  /**
   * Frees what is no longer wanted, and then the oldest idle entries until the rest fit `idleBytes`.
   * It passes over the sources and the passes whose hashes are in `needed`.
   */
  trim(idleBytes: number, needed: ReadonlySet<string> = new Set()): void {
    let [bytes, results, resultBytes] = [0, 0, 0];
    for (const [key, entry] of [...this.#entries].reverse()) {
      if (entry.users > 0 || this.#entries.get(key) !== entry) continue;
      if ([key, ...(entry.from?.values() ?? [])].some((hash) => needed.has(hash))) continue;
      const isSurplus = !entry.from && (results >= IDLE_RESULTS || resultBytes + entry.bytes > IDLE_RESULT_BYTES);
      if (isSurplus || bytes + entry.bytes > idleBytes || !this.#isWorthKeeping(entry)) {
        this.#free(key, entry);
        continue;
      }
      bytes += entry.bytes;
      if (!entry.from) [results, resultBytes] = [results + 1, resultBytes + entry.bytes];
    }
  }

  #markUsed(key: string, entry: Entry): void {
    this.#entries.delete(key);
    this.#entries.set(key, entry);
  }

  #create(resource: Resource<unknown>, maker: unknown): Entry {
    const [owner, held] = [newOwner(), new Array<Releasable>()];
    const from = resource.from.length > 0 ? new Map<string, string>() : undefined;
    const value = resource.make(owner, (lease) => held.push(lease));
    const entry: Entry = { owner, bytes: resource.bytes, held, from, value, maker, users: 0, spoilt: false };
    value.then(
      () => (entry.maker = undefined),
      () => (entry.spoilt = true),
    );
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
