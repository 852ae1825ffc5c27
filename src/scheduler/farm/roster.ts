/** Who is at work on the farm. Each worker shows a badge, which soon expires unless it is shown again. */
import type { Redis } from 'ioredis';
import * as v from 'valibot';
import type { Emit } from '../events.js';
import { resultsOf } from './connection.js';
import { versionClash, Versions, whole } from './job.js';
import { badgeKey, BEAT_MS, ROSTER_KEY } from './keys.js';
import { readJson, WorkerName } from './replies.js';

const BADGE_MS = 8 * BEAT_MS;

/** `lanes` is how many jobs it takes at once. */
const Badge = v.object({ ...Versions.entries, name: WorkerName, lanes: whole(1) });
export type Badge = v.InferOutput<typeof Badge>;

export const signIn = (redis: Redis, id: string, badge: Badge): Promise<unknown> =>
  resultsOf(
    redis
      .multi()
      .set(badgeKey(id), JSON.stringify(badge), 'PX', BADGE_MS)
      .sadd(ROSTER_KEY, id)
      .pexpire(ROSTER_KEY, BADGE_MS),
  );

export const signOut = (redis: Redis, id: string): Promise<unknown> =>
  resultsOf(redis.multi().del(badgeKey(id)).srem(ROSTER_KEY, id));

/** A build's view of the workers. It reports those that come and go. */
export class Roster {
  readonly #redis: Redis;
  readonly #emit: Emit;
  #present = new Map<string, Badge>();

  constructor(redis: Redis, emit: Emit) {
    this.#redis = redis;
    this.#emit = emit;
  }

  /** How many of this build's jobs could run at once. */
  get lanes(): number {
    return [...this.#present.values()].reduce((sum, badge) => sum + (versionClash(badge) ? 0 : badge.lanes), 0);
  }

  async refresh(): Promise<void> {
    const ids = await this.#redis.smembers(ROSTER_KEY);
    const texts = ids.length > 0 ? await this.#redis.mget(ids.map(badgeKey)) : [];
    const before = this.#present;
    this.#present = new Map();
    ids.forEach((id, index) => {
      const badge = readJson(Badge, texts[index] ?? '');
      if (badge) this.#present.set(id, badge);
    });

    for (const [id, { name }] of before) if (!this.#present.has(id)) this.#emit({ event: 'worker.left', worker: name });
    for (const [id, badge] of this.#present) {
      if (before.has(id)) continue;
      const clash = versionClash(badge);
      if (clash) this.#emit({ event: 'worker.refused', worker: badge.name, reason: `it has ${clash}` });
      else this.#emit({ event: 'worker.joined', worker: badge.name });
    }
    const expired = ids.filter((_, index) => texts[index] === null);
    if (expired.length > 0) await this.#redis.srem(ROSTER_KEY, expired);
  }
}
