/**
 * A worker's sources: fetched once, checked, and kept in a private folder until their room is needed.
 * Systems clean their temporary folders, so any file may be gone at any time, and is then fetched again.
 */
import { existsSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Redis } from 'ioredis';
import { compacted } from '../../compositor/compact.js';
import type { Source } from '../../compositor/scene.js';
import { stopwatch, type Emit } from '../../report/events.js';
import { SourceError } from '../../report/source-error.js';
import type { SourcePaths } from '../executor.js';
import { explain } from '../../report/explain.js';
import { probe } from '../../plan/scene.js';
import { FILE_CHANGED } from './chunked-file.js';
import { download } from './download.js';
import type { ValidJob } from './validate.js';

/** A cleaner passes once. If a job's files vanish this often, the worker gives the job back. */
const MAX_ATTEMPTS = 3;

interface Entry {
  readonly path: string;
  readonly bytes: number;
  /** What the file's own header says. */
  readonly source: Promise<Source>;
  /** The file's stamp just after it was written. It is absent until then. */
  stamp?: string | undefined;
  users: number;
}

class CacheLost extends Error {}

/** Changes whenever the file is written, replaced or removed. */
function stampOf(path: string): string | undefined {
  try {
    const { size, ino, ctimeMs } = statSync(path);
    return `${size}:${ino}:${ctimeMs}`;
  } catch {
    return undefined;
  }
}

const isIntact = ({ path, stamp }: Entry): boolean => stamp !== undefined && stamp === stampOf(path);

function createFolder(): string {
  mkdirSync(tmpdir(), { recursive: true });
  return mkdtempSync(join(tmpdir(), 'skyloom-worker-'));
}

export class SourceCache {
  readonly #redis: Redis;
  readonly #limit: number;
  readonly #emit: Emit;
  /** By hash, least recently used first. */
  readonly #entries = new Map<string, Entry>();
  #folder = createFolder();
  #downloads = 0;

  constructor(redis: Redis, limitBytes: number, emit: Emit) {
    this.#redis = redis;
    this.#limit = limitBytes;
    this.#emit = emit;
  }

  holds(path: string): boolean {
    return this.#entries.has(basename(path).split('.')[0]!);
  }

  /**
   * The job's files stay until `use` has settled, even if they are more than the limit.
   * It throws a `SourceError` only if the fault lies in the source, and not in this worker's copy of it.
   */
  async withFiles<T>(job: ValidJob, signal: AbortSignal, use: (paths: SourcePaths) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#attempt(job, signal, use);
      } catch (error) {
        // Jobs share a decode, so a first failure may come from a lost copy that another job was reading.
        const attempts = error instanceof CacheLost ? MAX_ATTEMPTS : error instanceof SourceError ? 2 : 1;
        if (attempt >= attempts) throw error;
      }
    }
  }

  close(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  async #attempt<T>(job: ValidJob, signal: AbortSignal, use: (paths: SourcePaths) => Promise<T>): Promise<T> {
    const held = new Map<string, Entry>();
    try {
      for (const [hash, claimed] of Object.entries(job.scene.sources)) {
        const entry = await this.#acquire(hash, job, signal);
        held.set(hash, entry);
        // With its gain map applied, a file has another header.
        const actual = claimed.hdr ? (await probe(entry.path, claimed)).source : await entry.source;
        const expected = claimed.compaction ? compacted(actual, { ...claimed.compaction, from: actual.info }) : actual;
        if (!isDeepStrictEqual(expected, claimed)) throw new SourceError(hash, FILE_CHANGED);
      }
      return await use(new Map([...held].map(([hash, { path }]) => [hash, path])));
    } catch (error) {
      throw [...held.values()].every(isIntact) ? error : this.#lost();
    } finally {
      for (const entry of held.values()) entry.users--;
      this.#trim();
    }
  }

  async #acquire(hash: string, job: ValidJob, signal: AbortSignal): Promise<Entry> {
    for (;;) {
      const known = this.#entries.get(hash);
      const entry = known ?? this.#fetch(hash, job, signal);
      this.#entries.delete(hash);
      this.#entries.set(hash, entry);
      entry.users++;
      this.#trim();
      try {
        await entry.source;
        if (!isIntact(entry)) throw this.#lost();
        return entry;
      } catch (error) {
        this.#drop(hash, entry);
        // An older copy may be gone, or its download cancelled with another job. This job then fetches its own.
        if (!known) throw error;
      }
    }
  }

  #fetch(hash: string, { build, scene, fileBytes }: ValidJob, signal: AbortSignal): Entry {
    if (!existsSync(this.#folder)) this.#folder = createFolder();
    // Validation has made sure that the hash is hexadecimal, and the extension one from the table of formats.
    // Each download has its own name, so a job that still has the path of a lost copy never reads half of a new one.
    const path = join(this.#folder, `${hash}.${this.#downloads++}.${scene.sources[hash]!.extension}`);
    const bytes = fileBytes[hash]!;
    const fetch = async (): Promise<Source> => {
      const elapsed = stopwatch();
      await writeFile(path, download(this.#redis, { build, hash, bytes, signal }));
      entry.stamp = stampOf(path);
      this.#emit({ event: 'source.fetched', hash, bytes, ms: elapsed() });
      const { source } = await probe(path).catch((error: unknown) => {
        throw isIntact(entry) ? new SourceError(hash, explain(error)) : this.#lost();
      });
      return source;
    };
    const entry: Entry = { path, bytes, source: fetch(), users: 0 };
    return entry;
  }

  #lost(): CacheLost {
    return new CacheLost(`something keeps removing or changing its cache in ${this.#folder}`);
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
