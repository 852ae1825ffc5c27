/** Connections that must succeed at once the first time, and that afterwards come back by themselves. */
import { once } from 'node:events';
import { isIP } from 'node:net';
import { Redis, type ChainableCommander, type RedisOptions } from 'ioredis';
import { explain } from '../explain.js';
import type { Address } from './address.js';

const CONNECT_MS = 3000;
const RECONNECT_MS = 250;

/** Commands wait for Redis to come back. BullMQ's workers insist on this. */
export const PATIENT: RedisOptions = { maxRetriesPerRequest: null };

/** Commands fail while Redis is away or silent, so nothing stale is sent when it returns. */
export const IMPATIENT: RedisOptions = {
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  socketTimeout: 20_000,
};

/** Redis quotes the arguments of a command that it does not know, and those may be the credentials. */
function causeOf(error: unknown, { password }: Address): string {
  const cause = explain(error instanceof AggregateError ? error.errors[0] : error);
  return password === '' ? cause : cause.replaceAll(password, '***');
}

export async function connect(address: Address, manner: RedisOptions): Promise<Redis> {
  const { host, port, db, username, password, secure } = address;
  const tls = secure ? { servername: isIP(host) ? undefined : host } : undefined;
  const timing = { retryStrategy: () => RECONNECT_MS, disconnectTimeout: RECONNECT_MS };
  const redis = new Redis({ host, port, db, username, password, tls, ...timing, ...manner });
  // Whoever uses the connection learns of trouble from its commands or its state.
  redis.on('error', () => undefined);
  const deadline = AbortSignal.timeout(CONNECT_MS);
  try {
    await once(redis, 'ready', { signal: deadline });
    return redis;
  } catch (error) {
    redis.disconnect();
    const cause = deadline.aborted ? `no answer in ${CONNECT_MS / 1000} s` : causeOf(error, address);
    // eslint-disable-next-line preserve-caught-error -- ioredis attaches the failed command, password and all.
    throw new Error(`Cannot connect to Redis at ${address.shown}: ${cause}.`);
  }
}

/** The results of a batch of commands, or its first error. */
export async function resultsOf(batch: ChainableCommander): Promise<unknown[]> {
  return ((await batch.exec()) ?? []).map(([error, result]) => {
    if (error) throw error;
    return result;
  });
}

/** Waits a little for tidying that may never end or succeed. What it leaves in Redis expires. */
export async function briefly(tidying: Promise<unknown>, ms = 2000): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([tidying.catch(() => undefined), new Promise((resolve) => (timer = setTimeout(resolve, ms)))]);
  clearTimeout(timer);
}
