/** What a worker does with one job. It may be done twice: the second reply is the same, or is not taken. */
import { UnrecoverableError } from 'bullmq';
import type { Redis } from 'ioredis';
import { OutOfMemory } from '../../compositor/machine.js';
import { stopwatch, type Emit } from '../events.js';
import { SourceError } from '../executor.js';
import { explain } from '../explain.js';
import type { Renderer } from '../renderer.js';
import { resultsOf } from './connection.js';
import { channelOf, LEASE_MS, slotKey, tendQueue } from './keys.js';
import { packReply, type Call, type Reply } from './replies.js';
import type { SourceCache } from './source-cache.js';
import { Refusal, vetJob, type VettedJob } from './vet.js';

/** How often a job under way looks whether it is still wanted. */
const GLANCE_MS = 250;

export interface Bench {
  readonly worker: string;
  readonly redis: Redis;
  readonly cache: SourceCache;
  readonly renderer: Renderer;
  readonly emit: Emit;
}

async function replyTo(job: VettedJob, { worker, cache, renderer }: Bench, signal: AbortSignal): Promise<Reply> {
  const { scene, parts } = job;
  const elapsed = stopwatch();
  try {
    const rendered = await cache.lend(job, signal, (paths) => renderer.renderParts({ scene, paths, signal }, parts));
    return { worker, ms: elapsed(), ...rendered };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { worker, unreadable: error.hash, reason: error.message, pixels: new Uint8Array() };
  } finally {
    renderer.tidy();
  }
}

async function deliver(id: string, { build }: VettedJob, reply: Reply, { redis, emit }: Bench): Promise<void> {
  const call: Call = { replied: id };
  const [taken] = await resultsOf(
    redis
      .pipeline()
      .set(slotKey(id), packReply(reply), 'PX', LEASE_MS, 'XX')
      .publish(channelOf(build), JSON.stringify(call)),
  );
  const { worker, pixels } = reply;
  if (!taken) emit({ event: 'job.dropped', worker });
  else if ('ms' in reply) emit({ event: 'job.done', worker, bytes: pixels.length, ms: reply.ms });
  else emit({ event: 'job.failed', worker, reason: `cannot read a source: ${reply.reason}` });
}

/** What this throws, BullMQ tries again unless it is unrecoverable, and the build reports in the end. */
export async function doJob(id: string, data: unknown, bench: Bench, halt: AbortSignal): Promise<void> {
  const { worker, redis, emit } = bench;
  const stop = new AbortController();
  const glance = async (): Promise<void> => {
    if (halt.aborted || (redis.status === 'ready' && !(await redis.exists(slotKey(id))))) stop.abort();
  };
  const timer = setInterval(() => void glance().catch(() => undefined), GLANCE_MS);
  try {
    await Promise.all([glance(), tendQueue(redis)]);
    stop.signal.throwIfAborted();
    const job = vetJob(data);
    emit({ event: 'job.started', worker });
    await deliver(id, job, await replyTo(job, bench, stop.signal), bench);
  } catch (error) {
    if (halt.aborted) throw error;
    if (stop.signal.aborted) {
      emit({ event: 'job.dropped', worker });
      return;
    }
    const reason = error instanceof Refusal ? `refused a job: ${error.message}` : explain(error);
    emit({ event: 'job.failed', worker, reason });
    const Failure = error instanceof Refusal || error instanceof OutOfMemory ? UnrecoverableError : Error;
    throw new Failure(`worker ${worker}: ${reason}`);
  } finally {
    clearInterval(timer);
  }
}
