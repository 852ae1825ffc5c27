import type { Redis } from 'ioredis';
import type { Emit } from '../../report/events.js';
import type { RedisAddress } from './address.js';
import { causeOf } from './connection.js';
import { isRefusal } from './refusals.js';

export interface Outage {
  readonly reason: string;
  /** Whether Redis answers and refuses, as opposed to being away. */
  readonly refused: boolean;
  /** How long it has been refusing, or away. */
  readonly ms: number;
}

/** Logs when Redis stops working, and when it works again. */
export class OutageMonitor {
  readonly #redis: Redis;
  readonly #address: RedisAddress;
  readonly #emit: Emit;
  #current: { readonly refused: boolean; readonly since: number } | undefined;
  /** Why the last attempt to reconnect failed, such as a password that has changed. */
  #connectError: unknown;

  constructor(redis: Redis, address: RedisAddress, emit: Emit) {
    this.#redis = redis;
    this.#address = address;
    this.#emit = emit;
    redis.on('error', (error) => (this.#connectError = error)).on('ready', () => (this.#connectError = undefined));
  }

  failed(commandError?: unknown): Outage {
    const connected = this.#redis.status === 'ready';
    const error = connected ? commandError : this.#connectError;
    const refused = isRefusal(error);
    const reason = connected || refused ? causeOf(error, this.#address) : 'the connection is lost';
    if (this.#current?.refused !== refused) {
      this.#current = { refused, since: performance.now() };
      this.#emit({ event: 'redis.lost', url: this.#address.shown, reason });
    }
    return { reason, refused, ms: performance.now() - this.#current.since };
  }

  succeeded(): void {
    if (this.#current) this.#emit({ event: 'redis.back', url: this.#address.shown });
    this.#current = undefined;
  }
}
