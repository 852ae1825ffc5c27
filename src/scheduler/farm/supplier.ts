/** A build's side of the transfer of sources. A chunk goes to Redis only when a worker asks for it. */
import { open, stat } from 'node:fs/promises';
import type { Redis } from 'ioredis';
import { SourceError } from '../executor.js';
import { explain } from '../explain.js';
import { CHUNK_BYTES, chunkKey, LEASE_MS } from './keys.js';

/** The latest chunks stay, as workers tend to want the same ones at the same time. */
const MOST_CHUNKS = 32;

/** A source of an open scene. */
export interface Offer {
  readonly hash: string;
  readonly path: string;
  readonly bytes: number;
  fail(error: SourceError): void;
}

export async function sizeOf(hash: string, path: string): Promise<number> {
  try {
    return (await stat(path)).size;
  } catch (error) {
    throw new SourceError(hash, explain(error));
  }
}

async function readChunk({ path, bytes }: Offer, index: number): Promise<Buffer> {
  const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, bytes - index * CHUNK_BYTES));
  const file = await open(path, 'r');
  try {
    const { bytesRead } = await file.read(chunk, 0, chunk.length, index * CHUNK_BYTES);
    if (bytesRead < chunk.length) throw new Error('the file changed while it was being read');
    return chunk;
  } finally {
    await file.close();
  }
}

export class Supplier {
  readonly #redis: Redis;
  readonly #build: string;
  readonly #offers = new Set<Offer>();
  /** The source of each chunk in Redis, by key, oldest first. */
  readonly #stocked = new Map<string, string>();
  readonly #sending = new Set<string>();

  constructor(redis: Redis, build: string) {
    this.#redis = redis;
    this.#build = build;
  }

  offer(offers: readonly Offer[]): void {
    for (const offer of offers) this.#offers.add(offer);
  }

  async retract(offers: readonly Offer[]): Promise<void> {
    for (const offer of offers) this.#offers.delete(offer);
    await this.#discard([...this.#stocked].filter(([, hash]) => !this.#offerOf(hash)).map(([key]) => key));
  }

  /** Only what is on offer is ever read, whatever a worker asks for. */
  async send(hash: string, index: number): Promise<void> {
    const key = chunkKey(this.#build, hash, index);
    const offer = this.#offerOf(hash);
    if (!offer || index * CHUNK_BYTES >= offer.bytes || this.#sending.has(key)) return;
    this.#sending.add(key);
    try {
      if (await this.#redis.exists(key)) return;
      const chunk = await readChunk(offer, index).catch((error: unknown) => {
        offer.fail(new SourceError(hash, explain(error)));
      });
      if (!chunk || !this.#offerOf(hash)) return;
      this.#stocked.delete(key);
      this.#stocked.set(key, hash);
      const surplus = [...this.#stocked.keys()].slice(0, -MOST_CHUNKS);
      await Promise.all([this.#discard(surplus), this.#redis.set(key, chunk, 'PX', LEASE_MS)]);
    } finally {
      this.#sending.delete(key);
    }
  }

  #offerOf(hash: string): Offer | undefined {
    return [...this.#offers].find((offer) => offer.hash === hash);
  }

  async #discard(keys: readonly string[]): Promise<void> {
    for (const key of keys) this.#stocked.delete(key);
    if (keys.length > 0) await this.#redis.unlink(...keys);
  }
}
