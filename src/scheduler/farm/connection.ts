/** Connections that must succeed at once the first time, and that afterwards reconnect by themselves. */
import { once } from 'node:events';
import { isIP } from 'node:net';
import { Redis, type ChainableCommander, type RedisOptions } from 'ioredis';
import type { RedisAddress } from './address.js';
import { explainRedis, unusable } from './refusals.js';

const CONNECT_MS = 3000;
const RECONNECT_MS = 250;
/** How long to wait for clean-up that may never end. What it leaves in Redis expires. */
export const CLEAN_UP_MS = 2000;

/** Commands wait for Redis to come back. BullMQ's workers require this. */
export const WAIT_FOR_REDIS: RedisOptions = { maxRetriesPerRequest: null };

/** Commands fail while Redis is away or silent, so nothing stale is sent when it returns. */
export const FAIL_FAST: RedisOptions = {
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  socketTimeout: 20_000,
};

/** Redis quotes the arguments of a command that it does not know, and those may be the credentials. */
export function causeOf(error: unknown, { password }: RedisAddress): string {
  const cause = explainRedis(error instanceof AggregateError ? error.errors[0] : error);
  return password === '' ? cause : cause.replaceAll(password, '***');
}

export async function withTimeout<T>(work: Promise<T>, ms: number): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${ms / 1000} s`)), ms);
  });
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/** Connects, and runs `setUp` on the new connection. If either fails, the error names the server and the cause. */
export async function connect<T>(
  address: RedisAddress,
  options: RedisOptions,
  setUp: (redis: Redis) => Promise<T>,
): Promise<[Redis, T]> {
  const { host, port, db, username, password, secure } = address;
  const tls = secure ? { servername: isIP(host) ? undefined : host } : undefined;
  const timing = { retryStrategy: () => RECONNECT_MS, disconnectTimeout: RECONNECT_MS };
  // The ready check would print to the console if INFO were denied, so it is only turned on for reconnections.
  const redis = new Redis({ host, port, db, username, password, tls, ...timing, ...options, enableReadyCheck: false });
  // Whoever uses the connection learns of trouble from its commands or its state.
  redis.on('error', () => undefined);
  let connected = false;
  try {
    await withTimeout(once(redis, 'ready'), CONNECT_MS);
    connected = true;
    redis.options.enableReadyCheck = true;
    return [redis, await withTimeout(setUp(redis), CONNECT_MS)];
  } catch (error) {
    redis.disconnect();
    // The error is not kept as a cause, because ioredis attaches the failed command, password and all.
    const cause = `${causeOf(error, address)}.`;
    throw connected
      ? unusable(address.shown, cause)
      : new Error(`Cannot connect to Redis at ${address.shown}: ${cause}`);
  }
}

/** The results of a batch of commands, or its first error. */
export async function resultsOf(batch: ChainableCommander): Promise<unknown[]> {
  // Redis only says that it discarded a transaction. ioredis keeps the reasons beside that error.
  const results = await batch.exec().catch((error: unknown) => {
    throw (error as { previousErrors?: Error[] }).previousErrors?.[0] ?? error;
  });
  return (results ?? []).map(([error, result]) => {
    if (error) throw error;
    return result;
  });
}
