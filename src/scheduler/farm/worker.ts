/** The daemon that renders for others. */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { hostname } from 'node:os';
import { Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { RENDERER_VERSION } from '../../version.js';
import type { Emit } from '../events.js';
import type { RunOptions } from '../options.js';
import { Renderer } from '../renderer.js';
import { parseAddress } from './address.js';
import { briefly, connect, PATIENT } from './connection.js';
import { doJob, type Bench } from './do-job.js';
import { BEAT_MS, FORMAT, PREFIX, QUEUE, tendQueue } from './keys.js';
import { signIn, signOut } from './roster.js';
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
/** A job that has outlived this many workers may be what kills them. */
const MOST_STALLS = 3;

/** One job travels while another renders, and many threads finish a job sooner than the next can be fetched. */
const lanesFor = (threads: number): number => 1 + Math.ceil(threads / 2);

function reportOutages(redis: Redis, url: string, emit: Emit): void {
  redis.once('reconnecting', () => {
    emit({ event: 'redis.lost', url, reason: 'the connection is lost' });
    redis.once('ready', () => {
      emit({ event: 'redis.back', url });
      reportOutages(redis, url, emit);
    });
  });
}

/** Finishes the jobs in hand and takes no more. Without Redis they could not be delivered, so it does not wait. */
async function drain(queue: Worker, redis: Redis): Promise<void> {
  const lost = new Promise((resolve) => redis.once('close', resolve));
  if (redis.status === 'ready') await Promise.race([queue.pause(), lost]);
  queue.cancelAllJobs();
  await briefly(queue.close(true));
}

async function serve(bench: Bench, url: string, signal: AbortSignal): Promise<void> {
  const { worker, redis, renderer, emit } = bench;
  const id = randomUUID();
  const { threads } = renderer.pool;
  const badge = { format: FORMAT, renderer: RENDERER_VERSION, name: worker, lanes: lanesFor(threads) };
  const beat = async (): Promise<void> => {
    if (redis.status === 'ready') await Promise.all([signIn(redis, id, badge), tendQueue(redis)]);
  };
  await beat();

  const queue = new Worker<unknown>(QUEUE, (job, _, halt) => doJob(job.id!, job.data, bench, halt!), {
    connection: redis,
    prefix: PREFIX,
    concurrency: badge.lanes,
    maxStalledCount: MOST_STALLS,
    removeOnComplete: { count: 0 },
    ...TIMING,
  });
  // These are lost connections, which are reported once, and lost jobs, which their builds send again.
  queue.on('error', () => undefined);
  const timer = setInterval(() => void beat().catch(() => undefined), BEAT_MS);
  try {
    await queue.waitUntilReady();
    emit({ event: 'worker.ready', worker, url, threads, version: RENDERER_VERSION });
    if (!signal.aborted) await once(signal, 'abort');
    emit({ event: 'worker.draining', worker });
  } finally {
    await drain(queue, redis);
    clearInterval(timer);
    if (redis.status === 'ready') await briefly(Promise.all([signOut(redis, id), tendQueue(redis)]));
  }
}

/** Runs until `signal` is aborted. */
export async function work(options: WorkerOptions): Promise<void> {
  const worker = options.name ?? `${hostname()}-${process.pid}`;
  const emit: Emit = (event) => options.onEvent({ ...event, ...{ worker } });
  const address = parseAddress(options.redis);
  const redis = await connect(address, PATIENT);
  reportOutages(redis, address.shown, emit);
  let cache: SourceCache | undefined;
  let renderer: Renderer | undefined;
  try {
    cache = new SourceCache(redis, options.cache ?? USUAL_CACHE_BYTES, emit);
    renderer = new Renderer({ ...options, onEvent: emit }, cache.holds.bind(cache));
    await serve({ worker, redis, cache, renderer, emit }, address.shown, options.signal);
  } finally {
    redis.disconnect();
    await renderer?.close();
    cache?.close();
  }
}
