/** The parts of one scene go out as jobs, and the cells that come back are copied into place. */
import { setMaxListeners } from 'node:events';
import { cellAt, sumTallies, type Tally, type Target } from '../../compositor/pass.js';
import { SourceError } from '../../report/source-error.js';
import type { Part, SourcePaths } from '../executor.js';
import type { Findings } from '../findings.js';
import type { LocalContext } from '../local/context.js';
import { bandsOf, bytesIn, cellsIn, intoJobs } from './bands.js';
import type { Dispatcher, JobRequest } from './dispatcher.js';
import type { Job } from './job.js';
import { readReply } from './replies.js';
import type { Uploader } from './uploader.js';

/** What all the sessions of a build share. */
export interface FarmContext {
  readonly build: string;
  readonly local: LocalContext;
  readonly dispatcher: Dispatcher;
  readonly uploader: Uploader;
  /** The most bytes of cells to ask for in one job. */
  readonly replyBytes: number;
}

export interface PartRequest extends Pick<Job['parts'][number], 'place' | 'finished'> {
  readonly part: Part;
  readonly target: Target;
  readonly findings: Findings;
  readonly onCells: ((count: number) => void) | undefined;
}

interface Band extends PartRequest {
  done(tally: Tally): void;
}

export class JobSender {
  readonly #farm: FarmContext;
  readonly #signal: AbortSignal;
  readonly #paths: SourcePaths;
  readonly #scene: object;
  readonly #sceneBytes: number;
  readonly #jobs = new Set<JobRequest>();
  /** Rejects each part that is under way. */
  readonly #underWay = new Set<(error: Error) => void>();
  #unsent: Band[][] = [];
  #failure: Error | undefined;

  /** `scene` is all of a job but its parts. */
  constructor(farm: FarmContext, scene: object, paths: SourcePaths, signal: AbortSignal) {
    this.#farm = farm;
    this.#signal = signal;
    this.#paths = paths;
    this.#scene = scene;
    this.#sceneBytes = JSON.stringify(scene).length;
    // All of a project's outputs share one signal, and may be open at once.
    setMaxListeners(0, signal);
    signal.addEventListener('abort', this.#abort);
  }

  send(request: PartRequest): Promise<Tally> {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      const parts = bandsOf(request.part, this.#farm.replyBytes);
      const tallies: Tally[] = [];
      const done = (tally: Tally): void => {
        if (tallies.push(tally) < parts.length) return;
        this.#underWay.delete(reject);
        resolve(sumTallies(tallies));
      };
      this.#underWay.add(reject);
      // The faces and mip levels of an output are asked for in one turn of the event loop, and may share jobs.
      if (this.#unsent.length === 0) setImmediate(() => this.#flush());
      this.#unsent.push(parts.map((part) => ({ ...request, part, done })));
    });
  }

  close(): void {
    this.#signal.removeEventListener('abort', this.#abort);
  }

  /** A cancelled job gets no reply, so no cell is written after this. */
  readonly fail = (error: Error): void => {
    this.#failure ??= error;
    this.#unsent = [];
    this.#farm.dispatcher.cancel(this.#jobs);
    for (const reject of this.#underWay) reject(this.#failure);
  };

  readonly #abort = (): void => this.fail(this.#signal.reason as Error);

  #flush(): void {
    const jobs = intoJobs(this.#unsent.splice(0).flat(), this.#farm.replyBytes).map((bands) => {
      const parts = bands.map(({ part: { goal, region }, place, finished }) => ({ goal, place, region, finished }));
      const job: JobRequest = {
        job: { ...this.#scene, parts },
        jobBytes: this.#sceneBytes,
        replyBytes: bytesIn(bands.map(({ part }) => part)),
        onError: this.fail,
        onReply: (reply) => {
          this.#jobs.delete(job);
          this.#receive(bands, reply, job.replyBytes);
        },
      };
      this.#jobs.add(job);
      return job;
    });
    this.#farm.dispatcher.add(jobs);
  }

  #receive(bands: readonly Band[], bytes: Buffer, expectedBytes: number): void {
    const reply = readReply(bytes);
    if (!reply) return this.fail(new Error('a worker sent a reply that cannot be read'));
    if ('unreadable' in reply) {
      const { unreadable, reason } = reply;
      return this.fail(this.#paths.has(unreadable) ? new SourceError(unreadable, reason) : new Error(reason));
    }
    const { worker, ms, tallies, findings, cells } = reply;
    if (cells.length !== expectedBytes || tallies.length !== bands.length)
      return this.fail(new Error(`worker ${worker} sent a reply of the wrong size`));

    let offset = 0;
    bands.forEach((band, index) => {
      offset += this.#copy(band, cells.subarray(offset));
      band.findings.add(findings);
      band.onCells?.(cellsIn(band.part));
      band.done(tallies[index]!);
    });
    this.#farm.local.emit({ event: 'job.done', worker, bytes: cells.length, ms });
  }

  /** Returns the number of bytes that it took. */
  #copy({ part: { pass, region }, target }: Band, cells: Uint8Array): number {
    const { cellBytes } = pass.grid;
    const rowBytes = region.width * cellBytes;
    for (let row = 0; row < region.height; row++) {
      const address = cellAt(target, region.x, region.y + row, cellBytes);
      this.#farm.local.machine.bytes(address, rowBytes).set(cells.subarray(row * rowBytes, (row + 1) * rowBytes));
    }
    return region.height * rowBytes;
  }
}
