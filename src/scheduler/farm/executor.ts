import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { Machine } from '../../compositor/machine.js';
import type { Scene } from '../../compositor/scene.js';
import type { Emit } from '../events.js';
import { FARM_WIDTH, type Executor, type Session, type SourcePaths } from '../executor.js';
import { explain } from '../explain.js';
import { parseAddress } from './address.js';
import { connect, IMPATIENT } from './connection.js';
import { Flights } from './flights.js';
import { BEAT_MS, channelOf, LEASE_MS } from './keys.js';
import { readCall } from './replies.js';
import { Roster } from './roster.js';
import { FarmSession, type Office } from './session.js';
import { sizeOf, Supplier } from './supplier.js';

/** Long enough for Redis to restart. After that, renders fail instead of hanging. */
const PATIENCE_MS = LEASE_MS;

interface Link {
  readonly build: string;
  readonly url: string;
  readonly redis: Redis;
  /** Subscribed to the build's channel. */
  readonly listener: Redis;
  readonly roster: Roster;
  readonly flights: Flights;
}

/** Renders on the workers of a farm. */
class FarmExecutor implements Executor {
  readonly width = FARM_WIDTH;
  readonly #link: Link;
  readonly #office: Office;
  #timer: NodeJS.Timeout | undefined;
  #troubledSince: number | undefined;
  #saidWaiting = false;

  constructor(link: Link, machine: Machine, emit: Emit) {
    const { build, redis, listener, flights } = link;
    this.#link = link;
    this.#office = { build, machine, flights, supplier: new Supplier(redis, build), emit };
    // A call that cannot be answered now is repeated by its worker, or made up for by the audit.
    listener.on('message', (_, text) => void this.#answer(text).catch(() => undefined));
    this.#timer = setTimeout(() => void this.#beat(), BEAT_MS);
  }

  /** Only workers decode sources. */
  footprint(): number {
    return 0;
  }

  async open(scene: Scene, paths: SourcePaths, signal: AbortSignal): Promise<Session> {
    const fileBytes: Record<string, number> = {};
    for (const [hash, path] of paths) fileBytes[hash] = await sizeOf(hash, path);
    signal.throwIfAborted();
    return new FarmSession(this.#office, scene, { paths, fileBytes }, signal);
  }

  async close(): Promise<void> {
    const { flights, redis, listener } = this.#link;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    await flights.close();
    redis.disconnect();
    listener.disconnect();
  }

  async #answer(text: string): Promise<void> {
    const call = readCall(text);
    if (!call) return;
    await ('replied' in call
      ? this.#link.flights.collect(call.replied)
      : this.#office.supplier.send(call.wants, call.chunk));
  }

  async #beat(): Promise<void> {
    const { url, roster, flights } = this.#link;
    const { emit } = this.#office;
    try {
      await roster.refresh();
      await flights.audit();
      if (this.#troubledSince !== undefined) emit({ event: 'redis.back', url });
      this.#troubledSince = undefined;
      const waiting = flights.busy && roster.lanes === 0;
      if (waiting && !this.#saidWaiting) emit({ event: 'farm.waiting', url });
      this.#saidWaiting = waiting;
    } catch (error) {
      if (this.#timer) this.#endure(error);
    }
    this.#timer?.refresh();
  }

  #endure(error: unknown): void {
    const { url, redis, flights } = this.#link;
    const reason = redis.status === 'ready' ? explain(error) : 'the connection is lost';
    if (this.#troubledSince === undefined) this.#office.emit({ event: 'redis.lost', url, reason });
    this.#troubledSince ??= performance.now();
    if (performance.now() - this.#troubledSince < PATIENCE_MS) return;
    flights.failAll(new Error(`Redis at ${url} has not worked for ${PATIENCE_MS / 1000} s: ${reason}`));
  }
}

/** Connects, and gives what a renderer needs to make its executor. */
export async function joinFarm(url: string, emit: Emit): Promise<(machine: Machine) => Executor> {
  const address = parseAddress(url);
  const build = randomUUID();
  const redis = await connect(address, IMPATIENT);
  let listener: Redis | undefined;
  try {
    listener = await connect(address, IMPATIENT);
    await listener.subscribe(channelOf(build));
    const roster = new Roster(redis, emit);
    const flights = new Flights(redis, () => roster.lanes);
    await Promise.all([roster.refresh(), flights.ready()]);
    const link = { build, url: address.shown, redis, listener, roster, flights };
    return (machine) => new FarmExecutor(link, machine, emit);
  } catch (error) {
    redis.disconnect();
    listener?.disconnect();
    throw error;
  }
}
