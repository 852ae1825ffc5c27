/** What a worker does with one job. A job may run twice: the second reply is the same, or is not stored. */
import { UnrecoverableError } from 'bullmq';
import type { Redis } from 'ioredis';
import { OutOfMemory } from '../../compositor/machine.js';
import { stopwatch, type Emit } from '../../report/events.js';
import { SourceError } from '../../report/source-error.js';
import { explain } from '../../report/explain.js';
import type { Fetch } from '../executor.js';
import type { Renderer } from '../renderer.js';
import { resultsOf } from './connection.js';
import { BuildGone, downloadInto } from './download.js';
import { channelOf, LEASE_MS, renewQueueLease, slotKey } from './keys.js';
import { explainRedis, isRefusal, retryWhileFull } from './refusals.js';
import { packReply, type Notification, type Reply } from './replies.js';
import type { SourceCache } from './source-cache.js';
import { Refusal, validateJob, type ValidJob } from './validate.js';

/** How often a running job checks whether its build has cancelled it. */
const CANCEL_CHECK_MS = 250;

/** What all the jobs of a worker share. */
export interface WorkerContext {
  readonly worker: string;
  readonly redis: Redis;
  readonly cache: SourceCache;
  readonly renderer: Renderer;
  readonly emit: Emit;
}

async function render(job: ValidJob, context: WorkerContext, signal: AbortSignal): Promise<Reply> {
  const { worker, redis, cache, renderer } = context;
  const { build, scene, parts } = job;
  const finished = new Map<string, Fetch>();
  for (const [key, hash] of job.finished)
    finished.set(key, (bytes) => downloadInto(bytes, redis, { build, hash, signal }));
  const elapsed = stopwatch();
  try {
    const rendered = await cache.withFiles(job, signal, (paths) =>
      renderer.renderParts({ scene, paths, signal, finished }, parts),
    );
    return { worker, ms: elapsed(), ...rendered };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { worker, unreadable: error.hash, reason: error.message, cells: new Uint8Array() };
  } finally {
    renderer.tidy();
  }
}

async function sendReply(id: string, { build }: ValidJob, reply: Reply, { redis, emit }: WorkerContext): Promise<void> {
  const notification: Notification = { replied: id };
  const bytes = packReply(reply);
  const [stored] = await retryWhileFull(() =>
    resultsOf(
      redis
        .pipeline()
        .set(slotKey(id), bytes, 'PX', LEASE_MS, 'XX')
        .publish(channelOf(build), JSON.stringify(notification)),
    ),
  );
  const { worker, cells } = reply;
  if (!stored) emit({ event: 'job.dropped', worker });
  else if ('ms' in reply) emit({ event: 'job.done', worker, bytes: cells.length, ms: reply.ms });
  else emit({ event: 'job.failed', worker, reason: `cannot read a source: ${reply.reason}` });
}

function reasonFor(error: unknown): string {
  if (error instanceof Refusal) return `refused a job: ${error.message}`;
  return isRefusal(error) ? `Redis cannot be used: ${explainRedis(error)}` : explain(error);
}

/**
 * If this throws, BullMQ tries the job again, unless the error is unrecoverable. The build reports the last error.
 * `shutdown` is aborted when the worker stops without finishing its jobs.
 */
export async function runJob(id: string, data: unknown, context: WorkerContext, shutdown: AbortSignal): Promise<void> {
  const { worker, redis, emit } = context;
  const stop = new AbortController();
  const stopIfCancelled = async (): Promise<void> => {
    if (redis.status === 'ready' && !(await redis.exists(slotKey(id)))) stop.abort();
  };
  const timer = setInterval(() => void stopIfCancelled().catch(() => undefined), CANCEL_CHECK_MS);
  shutdown.addEventListener('abort', () => stop.abort());
  try {
    await Promise.all([stopIfCancelled(), renewQueueLease(redis)]);
    stop.signal.throwIfAborted();
    const job = validateJob(data);
    emit({ event: 'job.started', worker });
    await sendReply(id, job, await render(job, context, stop.signal), context);
  } catch (error) {
    if (shutdown.aborted) throw error;
    // If the build comes back after all, its audit sends the job again.
    if (stop.signal.aborted || error instanceof BuildGone) {
      emit({ event: 'job.dropped', worker });
      return;
    }
    const reason = reasonFor(error);
    emit({ event: 'job.failed', worker, reason });
    const isFinal = error instanceof Refusal || error instanceof OutOfMemory || isRefusal(error);
    throw new (isFinal ? UnrecoverableError : Error)(`worker ${worker}: ${reason}`);
  } finally {
    clearInterval(timer);
  }
}
