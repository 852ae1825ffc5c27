/** The list of running workers. Each registers itself on every heartbeat, so a dead one soon drops out. */
import type { Redis } from 'ioredis';
import * as v from 'valibot';
import type { Emit } from '../../report/events.js';
import { resultsOf } from './connection.js';
import { versionClash, Versions, whole } from './job.js';
import { workerKey, HEARTBEAT_MS, ROSTER_KEY } from './keys.js';
import { readJson, WorkerName } from './replies.js';

/** Several heartbeats, so that a busy worker which misses a few is not reported as gone. */
const REGISTRATION_MS = 8 * HEARTBEAT_MS;

/** `lanes` is how many jobs it takes at once. */
const WorkerInfo = v.object({ ...Versions.entries, name: WorkerName, lanes: whole(1) });
export type WorkerInfo = v.InferOutput<typeof WorkerInfo>;

export const register = (redis: Redis, id: string, info: WorkerInfo): Promise<unknown> =>
  resultsOf(
    redis
      .multi()
      .set(workerKey(id), JSON.stringify(info), 'PX', REGISTRATION_MS)
      .sadd(ROSTER_KEY, id)
      .pexpire(ROSTER_KEY, REGISTRATION_MS),
  );

export const unregister = (redis: Redis, id: string): Promise<unknown> =>
  resultsOf(redis.multi().del(workerKey(id)).srem(ROSTER_KEY, id));

/** A build's view of the workers. It reports those that come and go. */
export class Roster {
  readonly #redis: Redis;
  readonly #emit: Emit;
  #present = new Map<string, WorkerInfo>();

  constructor(redis: Redis, emit: Emit) {
    this.#redis = redis;
    this.#emit = emit;
  }

  /** How many of this build's jobs could run at once. */
  get lanes(): number {
    return [...this.#present.values()].reduce((sum, info) => sum + (versionClash(info) ? 0 : info.lanes), 0);
  }

  async refresh(): Promise<void> {
    const ids = await this.#redis.smembers(ROSTER_KEY);
    const texts = ids.length > 0 ? await this.#redis.mget(ids.map(workerKey)) : [];
    const before = this.#present;
    this.#present = new Map();
    ids.forEach((id, index) => {
      const info = readJson(WorkerInfo, texts[index] ?? '');
      if (info) this.#present.set(id, info);
    });

    for (const [id, { name }] of before) if (!this.#present.has(id)) this.#emit({ event: 'worker.left', worker: name });
    for (const [id, info] of this.#present) {
      if (before.has(id)) continue;
      const clash = versionClash(info);
      if (clash) this.#emit({ event: 'worker.refused', worker: info.name, reason: `it has ${clash}` });
      else this.#emit({ event: 'worker.joined', worker: info.name });
    }
    const expired = ids.filter((_, index) => texts[index] === null);
    if (expired.length > 0) await this.#redis.srem(ROSTER_KEY, expired);
  }
}
