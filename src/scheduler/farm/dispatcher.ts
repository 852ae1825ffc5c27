/**
 * Sends a build's jobs to Redis, a window at a time, and collects their replies. BullMQ retries a job whose worker
 * dies, but not one that Redis loses. So the build keeps its own list, and `audit` sends again what Redis lacks.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { CLEAN_UP_MS, resultsOf, withTimeout } from './connection.js';
import { LEASE_MS, PREFIX, QUEUE, queueKey, renewQueueLease, slotKey } from './keys.js';
import { explainRedis, isRefusal, retryWhileFull, unusable } from './refusals.js';
import { SAFE_VALUE_BYTES } from './server.js';

/** Even with no workers some jobs are queued, so that the first to join can start at once. */
const MIN_PENDING_JOBS = 4;
/** A restart loses a job once. A Redis that loses the same job this often is evicting it or turning it away. */
const MAX_LOSSES = 4;
const JOB_OPTIONS = { attempts: 3, removeOnComplete: true, stackTraceLimit: 0 };

/** A job to be done. Unless it is cancelled first, one of its methods is called, once. */
export interface JobRequest {
  readonly job: object;
  readonly jobBytes: number;
  readonly replyBytes: number;
  onReply(reply: Buffer): void;
  onError(error: Error): void;
}

/** A request that has been sent to Redis, and has no reply yet. */
interface PendingJob {
  readonly request: JobRequest;
  /** How many times Redis has lost this request before. */
  readonly losses: number;
  /** Resolves once Redis has the job, or has failed to take it. */
  readonly sending: Promise<void>;
  sent: boolean;
}

export interface DispatcherOptions {
  /** The server's URL as errors show it. */
  readonly url: string;
  /** The most bytes of jobs and replies to keep in Redis. */
  readonly windowBytes: number;
  /** How many jobs the workers can run at once. */
  lanes(): number;
}

type JobRecord = readonly [timestamp: string | null, finishedOn: string | null, failedReason: string | null];
type ListIndex = number | null;

const ignore = (): void => undefined;
const bytesOf = ({ jobBytes, replyBytes }: JobRequest): number => jobBytes + replyBytes;

const explainLosses = ({ jobBytes }: JobRequest): string =>
  jobBytes > SAFE_VALUE_BYTES
    ? `it does not take a job of ${jobBytes} bytes, so raise its proto-max-bulk-len and client-query-buffer-limit`
    : `it lost one job ${MAX_LOSSES} times, so raise its maxmemory, or set its maxmemory-policy to noeviction`;

export class Dispatcher {
  readonly #redis: Redis;
  readonly #queue: Queue;
  readonly #options: DispatcherOptions;
  /** In order of arrival. */
  readonly #waiting = new Set<JobRequest>();
  /** By job id. A job that is sent again gets a new id, so a late reply to the old one is ignored. */
  readonly #pending = new Map<string, PendingJob>();
  /** Jobs that are over, but may still be in Redis. BullMQ does not remove one while a worker holds its lock. */
  readonly #toRemove = new Set<string>();
  readonly #removals = new Set<Promise<void>>();
  #pendingBytes = 0;
  #closed = false;

  constructor(redis: Redis, options: DispatcherOptions) {
    this.#redis = redis;
    this.#options = options;
    // `inspectServer` has checked the version. BullMQ's own check prints its warnings to the console.
    const settings = { connection: redis, prefix: PREFIX, skipMetasUpdate: true, skipVersionCheck: true };
    this.#queue = new Queue(QUEUE, settings).on('error', ignore);
  }

  get busy(): boolean {
    return this.#pending.size > 0;
  }

  add(requests: readonly JobRequest[]): void {
    for (const request of requests) this.#waiting.add(request);
    this.#fillWindow();
  }

  cancel(requests: ReadonlySet<JobRequest>): void {
    for (const request of requests) this.#waiting.delete(request);
    for (const [id, { request }] of this.#pending) if (requests.has(request)) this.#finish(id);
    this.#fillWindow();
  }

  failAll(error: Error): void {
    const requests = new Set([...this.#waiting, ...[...this.#pending.values()].map(({ request }) => request)]);
    this.cancel(requests);
    for (const request of requests) request.onError(error);
  }

  async collect(id: string): Promise<void> {
    const reply = this.#pending.has(id) ? await this.#redis.getBuffer(slotKey(id)) : null;
    if (!reply?.length) return;
    this.#finish(id)?.request.onReply(reply);
    this.#fillWindow();
  }

  /** Renews the leases, collects replies whose notification was lost, and sends again what Redis no longer has. */
  async audit(): Promise<void> {
    const sent = [...this.#pending].filter(([, job]) => job.sent);
    await Promise.all(sent.map(([id]) => this.#auditOne(id)));
    this.#fillWindow();
    await this.#removeFinished();
  }

  async close(): Promise<void> {
    const removeAll = async (): Promise<void> => {
      while (!this.#closed) {
        await this.#removeFinished();
        if (this.#toRemove.size === 0) return;
        await sleep(10);
      }
    };
    await withTimeout(removeAll(), CLEAN_UP_MS).catch(ignore);
    this.#closed = true;
    await this.#queue.close();
  }

  /** Each lane gets two jobs: one to run, and one to be there when it ends. More would only hold other builds up. */
  #fillWindow(): void {
    const most = Math.max(MIN_PENDING_JOBS, 2 * this.#options.lanes());
    for (const request of this.#waiting) {
      const fits = !this.busy || this.#pendingBytes + bytesOf(request) <= this.#options.windowBytes;
      if (this.#pending.size >= most || !fits) return;
      this.#waiting.delete(request);
      this.#send(request, 0);
    }
  }

  #send(request: JobRequest, losses: number): void {
    const id = randomUUID();
    const write = async (): Promise<void> => {
      if (!this.#pending.has(id)) return;
      await this.#redis.set(slotKey(id), '', 'PX', LEASE_MS);
      await this.#queue.add('render', request.job, { ...JOB_OPTIONS, jobId: id });
      await Promise.all([this.#redis.pexpire(queueKey(id), LEASE_MS), renewQueueLease(this.#redis)]);
    };
    // A refusal fails the job. After any other error, the audit finds that the job is missing and sends it again.
    // That includes a protocol error, which Redis may not deliver before it closes the connection.
    const onError = (error: unknown): void => {
      if (!isRefusal(error) || error.message.includes('Protocol error')) return;
      this.#finish(id)?.request.onError(unusable(this.#options.url, explainRedis(error)));
    };
    const sending = Promise.resolve()
      .then(() => retryWhileFull(write))
      .catch(onError)
      .then(() => void (job.sent = true));
    const job: PendingJob = { request, losses, sending, sent: false };
    this.#pending.set(id, job);
    this.#pendingBytes += bytesOf(request);
  }

  /** Takes a job off the list and starts removing it from Redis. Returns it, unless it had finished already. */
  #finish(id: string): PendingJob | undefined {
    const job = this.#pending.get(id);
    if (!job) return undefined;
    this.#pending.delete(id);
    this.#pendingBytes -= bytesOf(job.request);
    const removal = job.sending.then(() => this.#remove(id)).catch(ignore);
    this.#removals.add(removal);
    void removal.then(() => this.#removals.delete(removal));
    return job;
  }

  async #auditOne(id: string): Promise<void> {
    const [slot, record] = [slotKey(id), queueKey(id)];
    const [replyBytes, [timestamp, finishedOn, failedReason], waitIndex, activeIndex, slotExists] = (await resultsOf(
      this.#redis
        .multi()
        .strlen(slot)
        .hmget(record, 'timestamp', 'finishedOn', 'failedReason')
        .lpos(queueKey('wait'), id)
        .lpos(queueKey('active'), id)
        .pexpire(slot, LEASE_MS)
        .pexpire(record, LEASE_MS),
    )) as [number, JobRecord, ListIndex, ListIndex, number];

    if (replyBytes > 0) return this.collect(id);
    if (slotExists && finishedOn !== null)
      return this.#finish(id)?.request.onError(new Error(failedReason ?? 'its job ended with no reply'));
    const queued = timestamp !== null && (waitIndex !== null || activeIndex !== null);
    if (!slotExists || !queued) this.#resend(id);
  }

  #resend(id: string): void {
    const job = this.#finish(id);
    if (!job) return;
    if (job.losses + 1 < MAX_LOSSES) this.#send(job.request, job.losses + 1);
    else job.request.onError(unusable(this.#options.url, explainLosses(job.request)));
  }

  async #remove(id: string): Promise<void> {
    this.#toRemove.add(id);
    const [, removed] = await Promise.all([this.#redis.unlink(slotKey(id)), this.#queue.remove(id)]);
    if (removed) this.#toRemove.delete(id);
  }

  async #removeFinished(): Promise<void> {
    await Promise.all(this.#removals);
    await Promise.all([...this.#toRemove].map((id) => this.#remove(id)));
    await renewQueueLease(this.#redis);
  }
}
