/** A worker's sources: fetched once, checked, and kept in a private folder until their room is needed. */
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Redis } from 'ioredis';
import type { Source } from '../../compositor/scene.js';
import { stopwatch, type Emit } from '../events.js';
import { SourceError, type SourcePaths } from '../executor.js';
import { explain } from '../explain.js';
import { probe } from '../plan/scene.js';
import { channelOf, CHUNK_BYTES, chunkKey } from './keys.js';
import type { Call } from './replies.js';
import type { VettedJob } from './vet.js';

const LONGEST_PAUSE_MS = 200;
const CHANGED = 'the file changed while it was being read';

interface Entry {
  readonly path: string;
  readonly bytes: number;
  /** What the file's own header says. */
  readonly source: Promise<Source>;
  users: number;
}

export class SourceCache {
  readonly #redis: Redis;
  readonly #limit: number;
  readonly #emit: Emit;
  readonly #folder = mkdtempSync(join(tmpdir(), 'skyloom-worker-'));
  /** By hash, least recently used first. */
  readonly #entries = new Map<string, Entry>();

  constructor(redis: Redis, limitBytes: number, emit: Emit) {
    this.#redis = redis;
    this.#limit = limitBytes;
    this.#emit = emit;
  }

  holds(path: string): boolean {
    return this.#entries.has(basename(path).split('.')[0]!);
  }

  /** The job's files stay until `use` has settled, even if they are more than the limit. */
  async lend<T>(job: VettedJob, signal: AbortSignal, use: (paths: SourcePaths) => Promise<T>): Promise<T> {
    const held = new Map<string, Entry>();
    try {
      for (const [hash, claimed] of Object.entries(job.scene.sources)) {
        const entry = await this.#borrow(hash, job, signal);
        held.set(hash, entry);
        if (!isDeepStrictEqual(await entry.source, claimed)) throw new SourceError(hash, CHANGED);
      }
      return await use(new Map([...held].map(([hash, { path }]) => [hash, path])));
    } finally {
      for (const entry of held.values()) entry.users--;
      this.#trim();
    }
  }

  close(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  async #borrow(hash: string, job: VettedJob, signal: AbortSignal): Promise<Entry> {
    for (;;) {
      const known = this.#entries.get(hash);
      const entry = known ?? this.#create(hash, job, signal);
      this.#entries.delete(hash);
      this.#entries.set(hash, entry);
      entry.users++;
      this.#trim();
      try {
        await entry.source;
        return entry;
      } catch (error) {
        this.#drop(hash, entry);
        // Another job's fetch may have failed for reasons of its own, such as being called off.
        if (!known) throw error;
      }
    }
  }

  #create(hash: string, job: VettedJob, signal: AbortSignal): Entry {
    // Vetting has made sure that the hash is hexadecimal, and the extension one from the table of formats.
    const path = join(this.#folder, `${hash}.${job.scene.sources[hash]!.extension}`);
    const bytes = job.fileBytes[hash]!;
    const fetch = async (): Promise<Source> => {
      const elapsed = stopwatch();
      await writeFile(path, this.#download(job.build, hash, bytes, signal));
      this.#emit({ event: 'source.fetched', hash, bytes, ms: elapsed() });
      return probe(path).then(
        ({ source }) => source,
        (error: unknown) => Promise.reject(new SourceError(hash, explain(error))),
      );
    };
    return { path, bytes, source: fetch(), users: 0 };
  }

  async *#download(build: string, hash: string, bytes: number, signal: AbortSignal): AsyncGenerator<Buffer> {
    const digest = createHash('sha256');
    for (let start = 0; start < bytes; start += CHUNK_BYTES) {
      const chunk = await this.#chunk(build, { wants: hash, chunk: start / CHUNK_BYTES }, signal);
      if (chunk.length !== Math.min(CHUNK_BYTES, bytes - start)) throw new SourceError(hash, CHANGED);
      digest.update(chunk);
      yield chunk;
    }
    if (digest.digest('hex') !== hash) throw new SourceError(hash, CHANGED);
  }

  /** Asks until it is there, which also covers a lost call and a Redis that has restarted. */
  async #chunk(build: string, call: Extract<Call, { wants: string }>, signal: AbortSignal): Promise<Buffer> {
    for (let pauseMs = 2; ; pauseMs = Math.min(1.5 * pauseMs, LONGEST_PAUSE_MS)) {
      signal.throwIfAborted();
      const chunk = await this.#redis.getBuffer(chunkKey(build, call.wants, call.chunk));
      if (chunk) return chunk;
      await this.#redis.publish(channelOf(build), JSON.stringify(call));
      await sleep(pauseMs);
    }
  }

  #trim(): void {
    let bytes = [...this.#entries.values()].reduce((sum, entry) => sum + entry.bytes, 0);
    for (const [hash, entry] of this.#entries) {
      if (bytes <= this.#limit) return;
      if (entry.users > 0) continue;
      bytes -= entry.bytes;
      this.#drop(hash, entry);
    }
  }

  #drop(hash: string, entry: Entry): void {
    if (this.#entries.get(hash) !== entry) return;
    this.#entries.delete(hash);
    rmSync(entry.path, { force: true });
  }
}
