/** The names of the farm's keys in Redis. Every key expires unless a running process renews it. */
import type { Redis } from 'ioredis';
import { RENDERER_VERSION } from '../../version.js';

/** Raise it when a message changes its shape or meaning. */
export const FORMAT = 2;

export const LEASE_MS = 60_000;
/** How often leases are renewed, and losses looked for. */
export const HEARTBEAT_MS = 1000;
/** The longest that a worker waits between two looks for a chunk that it has asked for. */
export const MAX_POLL_MS = 100;

export const PREFIX = 'skyloom';
/** Each version has its own, so two of them can share a Redis while a farm is upgraded. */
export const QUEUE = `jobs-${FORMAT}-${RENDERER_VERSION}`;

/** BullMQ's record of a job, or one of its own keys. */
export const queueKey = (name: string): string => `${PREFIX}:${QUEUE}:${name}`;

/**
 * A build creates this empty with each job, and the worker puts its reply in it, but only if it still exists.
 * So deleting it cancels the job, and a late or second reply leaves nothing behind.
 */
export const slotKey = (job: string): string => `${PREFIX}:slot:${job}`;

/** One piece of a source file, or of a pass's result. The build chooses the size, and all of a file's chunks but the last have that size. */
export const chunkKey = (build: string, hash: string, index: number): string =>
  `${PREFIX}:chunk:${build}:${hash}:${index}`;

/** The channel on which workers notify a build. Redis may lose a notification, so nothing relies on just one. */
export const channelOf = (build: string): string => `${PREFIX}:calls:${build}`;

export const ROSTER_KEY = `${PREFIX}:workers`;
export const workerKey = (worker: string): string => `${PREFIX}:worker:${worker}`;

const QUEUE_KEYS = ['wait', 'active', 'failed', 'stalled', 'marker', 'meta', 'events', 'id'].map(queueKey);

const RENEW_QUEUE_LEASE = `
  if redis.call('EXISTS', KEYS[1], KEYS[2]) == 0 then return redis.call('DEL', unpack(KEYS)) end
  for _, key in ipairs(KEYS) do redis.call('PEXPIRE', key, ARGV[1]) end`;

/** BullMQ would keep its own keys for ever. This renews their expiry while there are jobs, and then deletes them. */
export const renewQueueLease = (redis: Redis): Promise<unknown> =>
  redis.eval(RENEW_QUEUE_LEASE, QUEUE_KEYS.length, ...QUEUE_KEYS, LEASE_MS);
