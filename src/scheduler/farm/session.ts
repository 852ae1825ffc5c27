/** One scene on the farm: parts go out as jobs, and the pixels that come back are copied into place. */
import { setMaxListeners } from 'node:events';
import type { Machine } from '../../compositor/machine.js';
import type { Scene } from '../../compositor/scene.js';
import type { Target } from '../../compositor/shader.js';
import type { Emit } from '../events.js';
import { SourceError, type Part, type Session, type SourcePaths } from '../executor.js';
import { bandsOf, intoJobs, pixelsIn, ratesOf, type Rates } from './bands.js';
import type { Errand, Flights } from './flights.js';
import { packScene } from './job.js';
import { readReply } from './replies.js';
import type { Offer, Supplier } from './supplier.js';

export interface Office {
  readonly build: string;
  readonly machine: Machine;
  readonly flights: Flights;
  readonly supplier: Supplier;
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
  readonly #office: Office;
  readonly #signal: AbortSignal;
  readonly #rates: Rates;
  readonly #packed: object;
  readonly #packedBytes: number;
  readonly #offers: readonly Offer[];
  readonly #errands = new Set<Errand>();
  /** Rejects each render that is under way. */
  readonly #renders = new Set<(error: Error) => void>();
  #unsent: Band[][] = [];
  #failure: Error | undefined;

  constructor(office: Office, scene: Scene, { paths, fileBytes }: Sources, signal: AbortSignal) {
    this.#office = office;
    this.#signal = signal;
    this.#rates = ratesOf(scene);
    this.#packed = packScene(office.build, scene, fileBytes);
    this.#packedBytes = JSON.stringify(this.#packed).length;
    this.#offers = [...paths].map(([hash, path]) => ({ hash, path, bytes: fileBytes[hash]!, fail: this.#fail }));
    office.supplier.offer(this.#offers);
    // All of a project's outputs share one signal, and may be open at once.
    setMaxListeners(0, signal);
    signal.addEventListener('abort', this.#abort);
  }

  render(whole: Part, target: Target, onPixels: (count: number) => void): Promise<number> {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => {
      const parts = bandsOf(whole, this.#rates);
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
    this.#office.supplier.retract(this.#offers).catch(() => undefined);
  }

  readonly #abort = (): void => this.#fail(this.#signal.reason as Error);

  /** A cancelled errand never arrives, so nothing is written after this. */
  readonly #fail = (error: Error): void => {
    this.#failure ??= error;
    this.#unsent = [];
    this.#office.flights.cancel(this.#errands);
    for (const reject of this.#renders) reject(this.#failure);
  };

  #send(): void {
    const errands = intoJobs(this.#unsent.splice(0).flat(), this.#rates).map((bands) => {
      const parts = bands.map(({ part }) => part);
      const errand: Errand = {
        job: { ...this.#packed, parts },
        bytes: this.#packedBytes + pixelsIn(parts) * this.#rates.pixelBytes,
        fail: this.#fail,
        arrive: (reply) => {
          this.#errands.delete(errand);
          this.#receive(bands, reply);
        },
      };
      this.#errands.add(errand);
      return errand;
    });
    this.#office.flights.add(errands);
  }

  #receive(bands: readonly Band[], bytes: Buffer): void {
    const reply = readReply(bytes);
    if (!reply) return this.#fail(new Error('a worker sent a reply that cannot be read'));
    if ('unreadable' in reply) {
      const isOurs = this.#offers.some(({ hash }) => hash === reply.unreadable);
      return this.#fail(isOurs ? new SourceError(reply.unreadable, reply.reason) : new Error(reply.reason));
    }
    const { worker, ms, faults, pixels } = reply;
    const expected = pixelsIn(bands.map(({ part }) => part)) * this.#rates.pixelBytes;
    if (pixels.length !== expected || faults.length !== bands.length)
      return this.#fail(new Error(`worker ${worker} sent a reply of the wrong size`));

    let offset = 0;
    bands.forEach((band, index) => {
      offset += this.#copy(band, pixels.subarray(offset));
      band.done(faults[index]!);
    });
    this.#office.emit({ event: 'job.done', worker, bytes: pixels.length, ms });
  }

  /** Returns the number of bytes that it took. */
  #copy({ part: { region }, target }: Band, pixels: Uint8Array): number {
    const { pixelBytes } = this.#rates;
    const rowBytes = region.width * pixelBytes;
    for (let row = 0; row < region.height; row++) {
      const address = target.origin + (region.y + row) * target.rowStep + region.x * pixelBytes;
      this.#office.machine.bytes(address, rowBytes).set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes));
    }
    return region.height * rowBytes;
  }
}
