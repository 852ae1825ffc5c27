import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { Emit } from '../../report/events.js';
import { FARM_WIDTH, type Executor, type SceneRequest, type Session } from '../executor.js';
import type { LocalContext } from '../local/context.js';
import { parseAddress, type RedisAddress } from './address.js';
import { sizeOf } from './chunked-file.js';
import { connect, FAIL_FAST } from './connection.js';
import { Dispatcher } from './dispatcher.js';
import type { FarmContext } from './job-sender.js';
import { channelOf, HEARTBEAT_MS, LEASE_MS } from './keys.js';
import { OutageMonitor } from './outage.js';
import { REFUSAL_PATIENCE_MS, unusable } from './refusals.js';
import { readNotification } from './replies.js';
import { Roster } from './roster.js';
import { inspectServer, type Capacity } from './server.js';
import { FarmSession } from './session.js';
import { Uploader } from './uploader.js';

/** Long enough for Redis to restart. After that, renders fail instead of hanging. */
const OUTAGE_PATIENCE_MS = LEASE_MS;

/** A build's connections to Redis, and what it learnt while making them. */
interface FarmConnection {
  readonly build: string;
  readonly address: RedisAddress;
  readonly redis: Redis;
  /** Subscribed to the build's channel. */
  readonly subscriber: Redis;
  readonly capacity: Capacity;
  readonly roster: Roster;
}

/** Renders on the workers of a farm. */
class FarmExecutor implements Executor {
  readonly width = FARM_WIDTH;
  readonly #connection: FarmConnection;
  readonly #farm: FarmContext;
  readonly #outages: OutageMonitor;
  #timer: NodeJS.Timeout | undefined;
  #saidWaiting = false;

  constructor(connection: FarmConnection, local: LocalContext) {
    const { build, address, redis, subscriber, capacity, roster } = connection;
    const url = address.shown;
    const dispatcher = new Dispatcher(redis, { url, windowBytes: capacity.windowBytes, lanes: () => roster.lanes });
    const uploader = new Uploader(redis, url, build, capacity);
    this.#connection = connection;
    this.#farm = { build, local, dispatcher, uploader, replyBytes: capacity.valueBytes };
    this.#outages = new OutageMonitor(redis, address, local.emit);
    // If this fails, a worker asks for its chunk again, and the audit collects a reply.
    subscriber.on('message', (_, text) => void this.#onNotification(text).catch(() => undefined));
    this.#timer = setTimeout(() => void this.#heartbeat(), HEARTBEAT_MS);
  }

  /** Only workers decode sources. */
  sourceBytes(): number {
    return 0;
  }

  async open(request: SceneRequest): Promise<Session> {
    const fileBytes: Record<string, number> = {};
    for (const [hash, path] of request.paths) fileBytes[hash] = await sizeOf(hash, path);
    request.signal.throwIfAborted();
    return new FarmSession(this.#farm, request, fileBytes);
  }

  async close(): Promise<void> {
    const { redis, subscriber } = this.#connection;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    await this.#farm.dispatcher.close();
    redis.disconnect();
    subscriber.disconnect();
  }

  async #onNotification(text: string): Promise<void> {
    const notification = readNotification(text);
    if (!notification) return;
    await ('replied' in notification
      ? this.#farm.dispatcher.collect(notification.replied)
      : this.#farm.uploader.upload(notification.wants, notification.chunk));
  }

  async #heartbeat(): Promise<void> {
    const { address, roster } = this.#connection;
    const { dispatcher, local } = this.#farm;
    try {
      await roster.refresh();
      await dispatcher.audit();
      this.#outages.succeeded();
      const waiting = dispatcher.busy && roster.lanes === 0;
      if (waiting && !this.#saidWaiting) local.emit({ event: 'farm.waiting', url: address.shown });
      this.#saidWaiting = waiting;
    } catch (error) {
      if (this.#timer) this.#onOutage(error);
    }
    this.#timer?.refresh();
  }

  #onOutage(error: unknown): void {
    const url = this.#connection.address.shown;
    const { dispatcher } = this.#farm;
    const { reason, refused, ms } = this.#outages.failed(error);
    if (refused && ms >= REFUSAL_PATIENCE_MS) dispatcher.failAll(unusable(url, reason));
    else if (ms >= OUTAGE_PATIENCE_MS)
      dispatcher.failAll(new Error(`Redis at ${url} has not worked for ${OUTAGE_PATIENCE_MS / 1000} s: ${reason}`));
  }
}

/** Connects, and gives what a renderer needs to make its executor. */
export async function joinFarm(url: string, emit: Emit): Promise<(local: LocalContext) => Executor> {
  const address = parseAddress(url);
  const build = randomUUID();
  const [redis, { capacity, roster }] = await connect(address, FAIL_FAST, async (connected) => {
    const found = { capacity: await inspectServer(connected), roster: new Roster(connected, emit) };
    await found.roster.refresh();
    return found;
  });
  try {
    const [subscriber] = await connect(address, FAIL_FAST, (connected) => connected.subscribe(channelOf(build)));
    return (local) => new FarmExecutor({ build, address, redis, subscriber, capacity, roster }, local);
  } catch (error) {
    redis.disconnect();
    throw error;
  }
}
