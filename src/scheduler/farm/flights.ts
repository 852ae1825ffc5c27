/**
 * A build's jobs, from waiting their turn to their reply. BullMQ sees a job through a worker's death. This sees it
 * through Redis's: the build's own memory is the record, and `audit` makes Redis agree with it.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { briefly, resultsOf } from './connection.js';
import { LEASE_MS, PREFIX, QUEUE, queueKey, slotKey, tendQueue } from './keys.js';

/** The most that a build's jobs and their replies take in Redis. */
const WINDOW_BYTES = 256 * 2 ** 20;
const FEWEST_IN_FLIGHT = 4;
const JOB_OPTIONS = { attempts: 3, removeOnComplete: true, stackTraceLimit: 0 };

/** A job to be done. Unless it is cancelled first, one of its methods is called, once. */
export interface Errand {
  readonly job: object;
  /** Of the job and its reply together. */
  readonly bytes: number;
  arrive(reply: Buffer): void;
  fail(error: Error): void;
}

interface Flight {
  readonly errand: Errand;
  /** Settles once Redis has the job, or has failed to take it. */
  readonly posting: Promise<void>;
  posted: boolean;
}

type JobRecord = readonly [timestamp: string | null, finishedOn: string | null, failedReason: string | null];

const ignore = (): void => undefined;

export class Flights {
  readonly #redis: Redis;
  readonly #queue: Queue;
  readonly #lanes: () => number;
  /** In order of arrival. */
  readonly #waiting = new Set<Errand>();
  /** By job id. An id is never used twice, so a job that is sent again cannot meet its former self. */
  readonly #flying = new Map<string, Flight>();
  /** Jobs that are over, but may still be in Redis. BullMQ does not remove one while a worker holds its lock. */
  readonly #litter = new Set<string>();
  readonly #removals = new Set<Promise<void>>();
  #bytes = 0;
  #closed = false;

  /** `lanes` says how many jobs the workers can run at once. */
  constructor(redis: Redis, lanes: () => number) {
    this.#redis = redis;
    this.#lanes = lanes;
    this.#queue = new Queue(QUEUE, { connection: redis, prefix: PREFIX, skipMetasUpdate: true }).on('error', ignore);
  }

  get busy(): boolean {
    return this.#flying.size > 0;
  }

  async ready(): Promise<void> {
    await this.#queue.waitUntilReady();
  }

  add(errands: readonly Errand[]): void {
    for (const errand of errands) this.#waiting.add(errand);
    this.#fill();
  }

  cancel(errands: ReadonlySet<Errand>): void {
    for (const errand of errands) this.#waiting.delete(errand);
    for (const [id, { errand }] of this.#flying) if (errands.has(errand)) this.#ground(id);
    this.#fill();
  }

  failAll(error: Error): void {
    const errands = new Set([...this.#waiting, ...[...this.#flying.values()].map(({ errand }) => errand)]);
    this.cancel(errands);
    for (const errand of errands) errand.fail(error);
  }

  async collect(id: string): Promise<void> {
    const reply = this.#flying.has(id) ? await this.#redis.getBuffer(slotKey(id)) : null;
    if (!reply?.length) return;
    this.#ground(id)?.arrive(reply);
    this.#fill();
  }

  /** Renews the leases, collects replies whose call was lost, and sends again what Redis no longer has. */
  async audit(): Promise<void> {
    const posted = [...this.#flying].filter(([, flight]) => flight.posted);
    await Promise.all(posted.map(([id]) => this.#auditOne(id)));
    this.#fill();
    await this.#sweep();
  }

  async close(): Promise<void> {
    const sweepUp = async (): Promise<void> => {
      while (!this.#closed) {
        await this.#sweep();
        if (this.#litter.size === 0) return;
        await sleep(10);
      }
    };
    await briefly(sweepUp());
    this.#closed = true;
    await this.#queue.close();
  }

  /** Two jobs for each lane: one to run, and one to be there when it ends. More would only hold other builds up. */
  #fill(): void {
    const most = Math.max(FEWEST_IN_FLIGHT, 2 * this.#lanes());
    for (const errand of this.#waiting) {
      if (this.#flying.size >= most || (this.busy && this.#bytes + errand.bytes > WINDOW_BYTES)) return;
      this.#waiting.delete(errand);
      // The audit finds a job that did not get there.
      this.#launch(errand).catch(ignore);
    }
  }

  #launch(errand: Errand): Promise<unknown> {
    const id = randomUUID();
    const post = async (): Promise<void> => {
      await this.#redis.set(slotKey(id), '', 'PX', LEASE_MS);
      await this.#queue.add('render', errand.job, { ...JOB_OPTIONS, jobId: id });
      await Promise.all([this.#redis.pexpire(queueKey(id), LEASE_MS), tendQueue(this.#redis)]);
    };
    const outcome = post();
    const posting = outcome.catch(ignore).then(() => void (flight.posted = true));
    const flight: Flight = { errand, posting, posted: false };
    this.#flying.set(id, flight);
    this.#bytes += errand.bytes;
    return outcome;
  }

  /** Ends a flight, and returns its errand, unless it has ended already. */
  #ground(id: string): Errand | undefined {
    const flight = this.#flying.get(id);
    if (!flight) return undefined;
    this.#flying.delete(id);
    this.#bytes -= flight.errand.bytes;
    const removal = flight.posting.then(() => this.#remove(id)).catch(ignore);
    this.#removals.add(removal);
    void removal.then(() => this.#removals.delete(removal));
    return flight.errand;
  }

  async #auditOne(id: string): Promise<void> {
    const [slot, record] = [slotKey(id), queueKey(id)];
    const look = this.#redis.multi().strlen(slot).hmget(record, 'timestamp', 'finishedOn', 'failedReason');
    const [replyBytes, [timestamp, finishedOn, failedReason], slotExists] = (await resultsOf(
      look.pexpire(slot, LEASE_MS).pexpire(record, LEASE_MS),
    )) as [number, JobRecord, number];

    if (replyBytes > 0) return this.collect(id);
    if (!slotExists || timestamp === null) {
      const errand = this.#ground(id);
      if (errand) await this.#launch(errand);
    } else if (finishedOn !== null) {
      this.#ground(id)?.fail(new Error(failedReason ?? 'its job ended with no reply'));
    }
  }

  async #remove(id: string): Promise<void> {
    this.#litter.add(id);
    const [, removed] = await Promise.all([this.#redis.unlink(slotKey(id)), this.#queue.remove(id)]);
    if (removed) this.#litter.delete(id);
  }

  async #sweep(): Promise<void> {
    await Promise.all(this.#removals);
    await Promise.all([...this.#litter].map((id) => this.#remove(id)));
    await tendQueue(this.#redis);
  }
}
