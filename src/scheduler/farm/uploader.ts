/** A build's side of the transfer of sources and results. A chunk goes to Redis only when a worker asks for it. */
import type { Redis } from 'ioredis';
import { ChunkedFile } from './chunked-file.js';
import { chunkKey, LEASE_MS, MAX_POLL_MS } from './keys.js';
import { explainRedis, isRefusal, retryWhileFull, unusable } from './refusals.js';
import type { Capacity } from './server.js';

/** A chunk is not replaced before the worker that asked for it has looked again, or none might ever get through. */
const MIN_CHUNK_AGE_MS = 2 * MAX_POLL_MS;

/** A source of an open scene, or the result of a pass. */
export interface SharedSource {
  readonly hash: string;
  readonly content: { readonly path: string; readonly bytes: number } | Uint8Array;
  onError(error: Error): void;
}

type Chunks = Pick<ChunkedFile, 'has' | 'read'>;

function chunksOf({ hash, content }: SharedSource, chunkBytes: number): Chunks {
  if (!(content instanceof Uint8Array)) return new ChunkedFile({ hash, ...content }, chunkBytes);
  return {
    has: (index) => index * chunkBytes < content.length,
    // A copy, as the memory may be reused while the chunk waits to be sent.
    read: (index) => Promise.resolve(Buffer.from(content.subarray(index * chunkBytes, (index + 1) * chunkBytes))),
  };
}

export class Uploader {
  readonly #redis: Redis;
  readonly #url: string;
  readonly #build: string;
  readonly #capacity: Capacity;
  readonly #files = new Map<SharedSource, Chunks>();
  /** The chunks in Redis, by key, oldest first. The latest stay, as workers tend to want the same ones together. */
  readonly #uploaded = new Map<string, { readonly hash: string; readonly at: number }>();
  readonly #uploading = new Set<string>();

  constructor(redis: Redis, url: string, build: string, capacity: Capacity) {
    this.#redis = redis;
    this.#url = url;
    this.#build = build;
    this.#capacity = capacity;
  }

  share(sources: readonly SharedSource[]): void {
    for (const source of sources) this.#files.set(source, chunksOf(source, this.#capacity.valueBytes));
  }

  async unshare(sources: readonly SharedSource[]): Promise<void> {
    for (const source of sources) this.#files.delete(source);
    const shared = new Set([...this.#files.keys()].map(({ hash }) => hash));
    await this.#remove([...this.#uploaded].filter(([, { hash }]) => !shared.has(hash)).map(([key]) => key));
  }

  /** Only shared sources are ever read, whatever a worker asks for. A request that is passed over is repeated. */
  async upload(hash: string, index: number): Promise<void> {
    const key = chunkKey(this.#build, hash, index);
    if (this.#uploading.has(key)) return;
    const surplus = this.#chunksToReplace(key);
    if (!surplus) return;
    this.#uploading.add(key);
    try {
      const [exists] = await Promise.all([this.#redis.exists(key), this.#remove(surplus)]);
      const chunk = exists ? undefined : await this.#read(hash, index);
      if (chunk) await retryWhileFull(() => this.#write(key, hash, chunk));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      for (const source of this.#sourcesOf(hash)) source.onError(unusable(this.#url, explainRedis(error)));
    } finally {
      this.#uploading.delete(key);
    }
  }

  /** The chunks to remove so that this one fits in the window, or undefined if it must wait. */
  #chunksToReplace(key: string): string[] | undefined {
    const { windowBytes, valueBytes } = this.#capacity;
    const excess =
      new Set([...this.#uploaded.keys(), ...this.#uploading, key]).size - Math.floor(windowBytes / valueBytes);
    if (excess <= 0) return [];
    const old = [...this.#uploaded].filter(([, { at }]) => performance.now() - at > MIN_CHUNK_AGE_MS);
    return old.length < excess ? undefined : old.slice(0, excess).map(([oldKey]) => oldKey);
  }

  /** Several files may have one hash. One that has changed fails its own scene, and the next is read instead. */
  async #read(hash: string, index: number): Promise<Buffer | undefined> {
    for (const source of this.#sourcesOf(hash)) {
      const file = this.#files.get(source);
      try {
        if (file?.has(index)) return await file.read(index);
      } catch (error) {
        source.onError(error as Error);
      }
    }
    return undefined;
  }

  async #write(key: string, hash: string, chunk: Buffer): Promise<void> {
    if (this.#sourcesOf(hash).length === 0) return;
    // It is listed before the write, so that `unshare` removes it even if the write is still under way.
    this.#uploaded.delete(key);
    this.#uploaded.set(key, { hash, at: Infinity });
    try {
      await this.#redis.set(key, chunk, 'PX', LEASE_MS);
    } finally {
      if (this.#uploaded.has(key)) this.#uploaded.set(key, { hash, at: performance.now() });
    }
  }

  #sourcesOf(hash: string): SharedSource[] {
    return [...this.#files.keys()].filter((source) => source.hash === hash);
  }

  async #remove(keys: readonly string[]): Promise<void> {
    for (const key of keys) this.#uploaded.delete(key);
    if (keys.length > 0) await this.#redis.unlink(...keys);
  }
}
