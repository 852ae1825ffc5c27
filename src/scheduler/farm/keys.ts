/** All that the farm keeps in Redis. Every key is a lease: it goes unless a living process renews it. */
import type { Redis } from 'ioredis';
import { RENDERER_VERSION } from '../../version.js';

/** Raise it when a message changes its shape or meaning. */
export const FORMAT = 1;

export const LEASE_MS = 60_000;
/** How often leases are renewed, and losses looked for. */
export const BEAT_MS = 1000;

export const PREFIX = 'skyloom';
/** Each version has its own, so two of them can share a Redis while a farm is upgraded. */
export const QUEUE = `jobs-${FORMAT}-${RENDERER_VERSION}`;

/** BullMQ's record of a job, or one of its own keys. */
export const queueKey = (name: string): string => `${PREFIX}:${QUEUE}:${name}`;

/**
 * A build creates this empty with each job, and the worker puts its reply in it, but only if it still exists.
 * So deleting it calls the job off, and a late or second reply leaves nothing behind.
 */
export const slotKey = (job: string): string => `${PREFIX}:slot:${job}`;

/** Sources travel in pieces of this size, so that none holds Redis up. */
export const CHUNK_BYTES = 4 * 2 ** 20;
export const chunkKey = (build: string, hash: string, index: number): string =>
  `${PREFIX}:chunk:${build}:${hash}:${index}`;

/** Where workers call for a build's attention. A call may be lost; each is repeated or made up for. */
export const channelOf = (build: string): string => `${PREFIX}:calls:${build}`;

export const ROSTER_KEY = `${PREFIX}:workers`;
export const badgeKey = (worker: string): string => `${PREFIX}:worker:${worker}`;

const QUEUE_KEYS = ['wait', 'active', 'failed', 'stalled', 'marker', 'meta', 'events', 'id'].map(queueKey);

const TEND_QUEUE = `
  if redis.call('EXISTS', KEYS[1], KEYS[2]) == 0 then return redis.call('DEL', unpack(KEYS)) end
  for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, ARGV[1]) end`;

/** BullMQ would keep its own keys for ever. This leases them while any job waits or runs, and then deletes them. */
export const tendQueue = (redis: Redis): Promise<unknown> =>
  redis.eval(TEND_QUEUE, QUEUE_KEYS.length, ...QUEUE_KEYS, LEASE_MS);
