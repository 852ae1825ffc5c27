/** The daemon that renders for others. */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { RENDERER_VERSION } from '../../version.js';
import type { Emit } from '../../report/events.js';
import type { RunOptions } from '../options.js';
import { Renderer } from '../renderer.js';
import { parseAddress, type RedisAddress } from './address.js';
import { CLEAN_UP_MS, connect, WAIT_FOR_REDIS, withTimeout } from './connection.js';
import { FORMAT, HEARTBEAT_MS, PREFIX, QUEUE, renewQueueLease } from './keys.js';
import { OutageMonitor } from './outage.js';
import { isRefusal } from './refusals.js';
import { register, unregister } from './roster.js';
import { runJob, type WorkerContext } from './run-job.js';
import { inspectServer } from './server.js';
import { SourceCache } from './source-cache.js';

export interface WorkerOptions extends RunOptions {
  readonly redis: string;
  readonly name?: string | undefined;
  /** The bytes of source files to keep. */
  readonly cache?: number | undefined;
  readonly signal: AbortSignal;
  readonly onEvent: Emit;
}

const USUAL_CACHE_BYTES = 4 * 2 ** 30;

/**
 * A dead worker's job moves on once its lock has run out and a check has seen that: in 6 to 10 s.
 * The locks can be short because rendering happens in the pool, and never holds up their renewal.
 */
const TIMING = { lockDuration: 6000, lockRenewTime: 2000, stalledInterval: 2000, runRetryDelay: 500 };
/** A job that was running on this many workers when they died may be what kills them. */
const MOST_STALLS = 3;

/** One job travels while another renders, and many threads finish a job sooner than the next can be fetched. */
const lanesFor = (threads: number): number => 1 + Math.ceil(threads / 2);

/** A stopping worker gives up on a Redis that is silent for this long. Service managers wait 10 s or more. */
const SILENCE_MS = 4000;

const ignore = (): void => undefined;

/** BullMQ would ask for the next job again at once after Redis refuses, and so keep a core busy. */
class JobQueue extends Worker<unknown> {
  protected override async moveToActive(token: string, name?: string): Promise<Job<unknown>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      if (isRefusal(error)) await sleep(TIMING.runRetryDelay);
      throw error;
    }
  }
}

/** Resolves once Redis is disconnected or has stopped answering. */
async function untilUnreachable(redis: Redis): Promise<void> {
  const ping = (): Promise<unknown> => redis.ping().catch(ignore);
  while (redis.status === 'ready') {
    if (await withTimeout(ping(), SILENCE_MS).then(ignore, () => true)) return;
    await sleep(HEARTBEAT_MS, undefined, { ref: false });
  }
}

/** Finishes the running jobs and takes no more, unless Redis cannot take their replies. Returns whether it could. */
async function drain(queue: Worker, redis: Redis): Promise<boolean> {
  const finishJobs = (): Promise<boolean> =>
    queue.pause().then(
      () => true,
      () => false,
    );
  const finished = redis.status === 'ready' && (await Promise.race([finishJobs(), untilUnreachable(redis)]));
  queue.cancelAllJobs();
  await withTimeout(queue.close(true), CLEAN_UP_MS).catch(ignore);
  return finished === true && redis.status === 'ready';
}

async function serve(context: WorkerContext, address: RedisAddress, signal: AbortSignal): Promise<void> {
  const { worker, redis, renderer, emit } = context;
  const id = randomUUID();
  const { threads } = renderer.pool;
  const info = { format: FORMAT, renderer: RENDERER_VERSION, name: worker, lanes: lanesFor(threads) };
  const outages = new OutageMonitor(redis, address, emit);
  redis.on('reconnecting', () => outages.failed());

  /** What Redis refused BullMQ since the last heartbeat. A worker that cannot take jobs must not stay registered. */
  let refusal: Error | undefined;
  const heartbeat = async (): Promise<void> => {
    try {
      if (refusal) throw refusal;
      await Promise.all([register(redis, id, info), renewQueueLease(redis)]);
      outages.succeeded();
    } catch (error) {
      refusal = undefined;
      if (!signal.aborted) outages.failed(error);
    }
  };

  const queue = new JobQueue(QUEUE, (job, _, shutdown) => runJob(job.id!, job.data, context, shutdown!), {
    connection: redis,
    prefix: PREFIX,
    concurrency: info.lanes,
    maxStalledCount: MOST_STALLS,
    removeOnComplete: { count: 0 },
    // `inspectServer` has checked the version. BullMQ's own check prints its warnings to the console.
    skipVersionCheck: true,
    autorun: false,
    ...TIMING,
  });
  // The other errors are lost connections, which the monitor reports, and lost jobs, which their builds send again.
  queue.on('error', (error) => (refusal = isRefusal(error) ? error : refusal));

  let timer: NodeJS.Timeout | undefined = setTimeout(() => void heartbeat().then(() => timer?.refresh()), HEARTBEAT_MS);
  const stopped = signal.aborted ? Promise.resolve() : once(signal, 'abort');
  try {
    await Promise.race([Promise.all([heartbeat(), queue.waitUntilReady()]), stopped]);
    if (signal.aborted) return;
    queue.run().catch(ignore);
    emit({ event: 'worker.ready', worker, url: address.shown, threads, version: RENDERER_VERSION });
    await stopped;
    emit({ event: 'worker.draining', worker });
  } finally {
    const reachable = await drain(queue, redis);
    clearTimeout(timer);
    timer = undefined;
    if (reachable)
      await withTimeout(Promise.all([unregister(redis, id), renewQueueLease(redis)]), CLEAN_UP_MS).catch(ignore);
  }
}

/** Runs until `signal` is aborted. */
export async function work(options: WorkerOptions): Promise<void> {
  const worker = options.name ?? `${hostname()}-${process.pid}`;
  const emit: Emit = (event) => options.onEvent({ ...event, ...{ worker } });
  const address = parseAddress(options.redis);
  const [redis] = await connect(address, WAIT_FOR_REDIS, inspectServer);
  let cache: SourceCache | undefined;
  let renderer: Renderer | undefined;
  try {
    cache = new SourceCache(redis, options.cache ?? USUAL_CACHE_BYTES, emit);
    renderer = new Renderer({ ...options, onEvent: emit }, cache.holds.bind(cache));
    await serve({ worker, redis, cache, renderer, emit }, address, options.signal);
  } finally {
    redis.disconnect();
    await renderer?.close();
    cache?.close();
  }
}
