/** Checks that a Redis server can host a farm, and works out how much a build may keep in it. */
import type { Redis } from 'ioredis';
import { channelOf, PREFIX } from './keys.js';

export interface Capacity {
  /** The most bytes of pixels in one reply, or of a source in one chunk. */
  readonly valueBytes: number;
  /** The most bytes that a build keeps in Redis as jobs and replies. It keeps as much again as chunks. */
  readonly windowBytes: number;
}

/**
 * Neither `proto-max-bulk-len` nor `client-query-buffer-limit` can be set below 1 MiB, so a value of this size fits
 * in every Redis, with room for a reply's header and for the next read from the socket.
 */
export const SAFE_VALUE_BYTES = 2 ** 20 - 2 ** 16;
/** This holds one block of the widest pixels, which is the least that a job can be. */
const MIN_VALUE_BYTES = 2 ** 14;
const MAX_WINDOW_BYTES = 128 * 2 ** 20;

/** Redis also holds each value in its network buffers, and other builds may start, so a window takes only a share. */
const WINDOW_SHARE = 1 / 8;
/** Fewer values than this at a time would leave a worker idle between jobs. */
const VALUES_PER_WINDOW = 4;

/** The commands that the farm and BullMQ's scripts run, with `key` standing for a key of ours. */
const COMMANDS = `
  del key, exists key, pexpire key 1, unlink key, get key, mget key, set key 0, strlen key, incr key,
  hget key 0, hmget key 0, hgetall key, hset key 0 0, hmset key 0 0, hincrby key 0 1,
  llen key, lpos key 0, lrange key 0 0, lpush key 0, rpush key 0, lrem key 0 0, rpoplpush key key,
  smembers key, sadd key 0, srem key 0, xadd key * 0 0, xtrim key maxlen 0,
  zadd key 0 0, zrem key 0, zrange key 0 0, zrangebyscore key 0 0, zpopmin key, bzpopmin key 1,
  eval 0 0, evalsha 0 0, publish channel 0, ping`;

/**
 * Redis checks rights, free memory and its own role as it queues each command of a transaction.
 * So a transaction that is discarded finds every refusal, and changes nothing.
 */
async function dryRun(redis: Redis): Promise<void> {
  const names: Readonly<Record<string, string>> = { key: `${PREFIX}:dry-run`, channel: channelOf('dry-run') };
  await redis.call('multi');
  await Promise.all(
    COMMANDS.split(',').map((command) => {
      const [name, ...args] = command.trim().split(' ');
      return redis.call(name!, ...args.map((arg) => names[arg] ?? arg));
    }),
  );
  await redis.call('discard');
}

function capacityFor(freeBytes: number): Capacity {
  const windowBytes = Math.min(MAX_WINDOW_BYTES, Math.floor(freeBytes * WINDOW_SHARE));
  const valueBytes = Math.max(MIN_VALUE_BYTES, Math.min(SAFE_VALUE_BYTES, Math.floor(windowBytes / VALUES_PER_WINDOW)));
  return { valueBytes, windowBytes: Math.max(windowBytes, valueBytes) };
}

/** Throws if the server cannot be used. Nothing else may use the connection meanwhile. */
export async function inspectServer(redis: Redis): Promise<Capacity> {
  const info = await redis.info();
  const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
  const mode = field('cluster_enabled') === '1' ? 'cluster' : field('redis_mode');
  if (mode === 'cluster' || mode === 'sentinel') throw new Error(`it is a ${mode}, and a farm needs a single server`);
  const version = field('redis_version');
  if (version !== undefined && version.localeCompare('6.2', 'en', { numeric: true }) < 0)
    throw new Error(`it is version ${version}, and a farm needs 6.2 or later`);
  await dryRun(redis);
  const limit = Number(field('maxmemory'));
  return capacityFor(limit > 0 ? limit - Number(field('used_memory') ?? 0) : Infinity);
}
