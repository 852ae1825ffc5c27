/** One scene on the farm: parts go out as jobs, and the pixels that come back are copied into place. */
import { setMaxListeners } from 'node:events';
import type { Machine } from '../../compositor/machine.js';
import type { Scene } from '../../compositor/scene.js';
import type { Target } from '../../compositor/shader.js';
import type { Emit } from '../../report/events.js';
import { SourceError } from '../../report/source-error.js';
import type { Part, Session, SourcePaths } from '../executor.js';
import { bandsOf, intoJobs, pixelsIn, pixelCostOf, type PixelCost } from './bands.js';
import type { Dispatcher, JobRequest } from './dispatcher.js';
import { packScene } from './job.js';
import { readReply } from './replies.js';
import type { SharedSource, Uploader } from './uploader.js';

/** What all the sessions of a build share. */
export interface FarmContext {
  readonly build: string;
  readonly machine: Machine;
  readonly dispatcher: Dispatcher;
  readonly uploader: Uploader;
  /** The most pixel bytes to ask for in one job. */
  readonly replyBytes: number;
  readonly emit: Emit;
}

export interface Sources {
  readonly paths: SourcePaths;
  readonly fileBytes: Readonly<Record<string, number>>;
}

interface Band {
  readonly part: Part;
  readonly target: Target;
  done(faults: number): void;
}

export class FarmSession implements Session {
  readonly #farm: FarmContext;
  readonly #signal: AbortSignal;
  readonly #cost: PixelCost;
  readonly #packed: object;
  readonly #packedBytes: number;
  readonly #sources: readonly SharedSource[];
  readonly #requests = new Set<JobRequest>();
  /** Rejects each render that is under way. */
  readonly #renders = new Set<(error: Error) => void>();
  #unsent: Band[][] = [];
  #failure: Error | undefined;

  constructor(farm: FarmContext, scene: Scene, { paths, fileBytes }: Sources, signal: AbortSignal) {
    this.#farm = farm;
    this.#signal = signal;
    this.#cost = pixelCostOf(scene);
    this.#packed = packScene(farm.build, scene, fileBytes);
    this.#packedBytes = JSON.stringify(this.#packed).length;
    this.#sources = [...paths].map(([hash, path]) => ({ hash, path, bytes: fileBytes[hash]!, onError: this.#fail }));
    farm.uploader.share(this.#sources);
    // All of a project's outputs share one signal, and may be open at once.
    setMaxListeners(0, signal);
    signal.addEventListener('abort', this.#abort);
  }

  render(whole: Part, target: Target, onPixels: (count: number) => void): Promise<number> {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      const parts = bandsOf(whole, this.#cost, this.#farm.replyBytes);
      let [left, total] = [parts.length, 0];
      const done = (part: Part, faults: number): void => {
        onPixels(pixelsIn([part]));
        total += faults;
        if (--left > 0) return;
        this.#renders.delete(reject);
        resolve(total);
      };
      this.#renders.add(reject);
      // The faces and mip levels of an output are asked for in one turn of the event loop, and may share jobs.
      if (this.#unsent.length === 0) setImmediate(() => this.#send());
      this.#unsent.push(parts.map((part) => ({ part, target, done: (faults) => done(part, faults) })));
    });
  }

  close(): void {
    this.#signal.removeEventListener('abort', this.#abort);
    // Chunks that cannot be deleted now expire.
    this.#farm.uploader.unshare(this.#sources).catch(() => undefined);
  }

  readonly #abort = (): void => this.#fail(this.#signal.reason as Error);

  /** A cancelled request gets no reply, so no pixel is written after this. */
  readonly #fail = (error: Error): void => {
    this.#failure ??= error;
    this.#unsent = [];
    this.#farm.dispatcher.cancel(this.#requests);
    for (const reject of this.#renders) reject(this.#failure);
  };

  #send(): void {
    const requests = intoJobs(this.#unsent.splice(0).flat(), this.#cost, this.#farm.replyBytes).map((bands) => {
      const parts = bands.map(({ part }) => part);
      const request: JobRequest = {
        job: { ...this.#packed, parts },
        jobBytes: this.#packedBytes,
        replyBytes: pixelsIn(parts) * this.#cost.pixelBytes,
        onError: this.#fail,
        onReply: (reply) => {
          this.#requests.delete(request);
          this.#receive(bands, reply);
        },
      };
      this.#requests.add(request);
      return request;
    });
    this.#farm.dispatcher.add(requests);
  }

  #receive(bands: readonly Band[], bytes: Buffer): void {
    const reply = readReply(bytes);
    if (!reply) return this.#fail(new Error('a worker sent a reply that cannot be read'));
    if ('unreadable' in reply) {
      const isOurs = this.#sources.some(({ hash }) => hash === reply.unreadable);
      return this.#fail(isOurs ? new SourceError(reply.unreadable, reply.reason) : new Error(reply.reason));
    }
    const { worker, ms, faults, pixels } = reply;
    const expected = pixelsIn(bands.map(({ part }) => part)) * this.#cost.pixelBytes;
    if (pixels.length !== expected || faults.length !== bands.length)
      return this.#fail(new Error(`worker ${worker} sent a reply of the wrong size`));

    let offset = 0;
    bands.forEach((band, index) => {
      offset += this.#copy(band, pixels.subarray(offset));
      band.done(faults[index]!);
    });
    this.#farm.emit({ event: 'job.done', worker, bytes: pixels.length, ms });
  }

  /** Returns the number of bytes that it took. */
  #copy({ part: { region }, target }: Band, pixels: Uint8Array): number {
    const { pixelBytes } = this.#cost;
    const rowBytes = region.width * pixelBytes;
    for (let row = 0; row < region.height; row++) {
      const address = target.origin + (region.y + row) * target.rowStep + region.x * pixelBytes;
      this.#farm.machine.bytes(address, rowBytes).set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes));
    }
    return region.height * rowBytes;
  }
}
