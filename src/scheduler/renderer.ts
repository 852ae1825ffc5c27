/** Scenes → pixels, within a memory budget. One of these stays warm for a whole batch, watch or preview. */
import { availableParallelism, totalmem } from 'node:os';
import { OutOfMemory, type Machine } from '../compositor/machine.js';
import type { Scene } from '../compositor/scene.js';
import { bytesPerPixel, decodedBytes } from '../formats/image.js';
import type { DecodedImage } from '../recognition/borders.js';
import { canvasBytes, type Canvas } from '../tiles/canvas.js';
import { expectToTouch } from '../tiles/huge-pages.js';
import { createMachine, newOwner } from '../tiles/memory.js';
import { mapInLanes, settleAll } from '../tiles/settle.js';
import { stitch, type Reduce, type RenderView } from '../tiles/stitcher.js';
import type { Span } from '../tiles/tasks.js';
import { Budget } from './budget.js';
import type { Executor, Part, SourcePaths, SourceWarning } from './executor.js';
import { withImages, type Workshop } from './local/bind.js';
import { LocalExecutor } from './local/executor.js';
import { Pool } from './local/pool.js';
import { Store } from './local/store.js';
import type { RunOptions } from './options.js';

/** Half of the 4 GiB that the kernels can address, or less on a small machine or in a small container. */
function defaultMemory(): number {
  return Math.min(2 ** 31, totalmem() / 2, (process.constrainedMemory() || Infinity) / 2);
}

/** Estimates are rough, so a budget leaves this much of the address space free. */
const MOST_MEMORY = 3.5 * 2 ** 30;

interface Subject {
  readonly scene: Scene;
  readonly paths: SourcePaths;
  readonly signal: AbortSignal;
}

export interface Order<T> extends Subject {
  readonly canvases: readonly Canvas[];
  /** Takes each canvas as it is completed. Its memory is reused afterwards. */
  deliver(canvas: Canvas, surfaces: Span[][]): Promise<T> | T;
  onSamples?(count: number): void;
}

export interface Outcome<T> {
  readonly delivered: T[];
  /** The number of pixels that had no finite colour. */
  readonly faults: number;
  readonly warnings: readonly SourceWarning[];
}

export class Renderer {
  readonly machine: Machine = createMachine();
  readonly pool: Pool;
  readonly executor: Executor;
  readonly #store: Store;
  readonly #shop: Workshop;
  readonly #budget: Budget;

  /** `isWanted` says whether a source is worth keeping decoded. Without `elsewhere`, it renders on its own threads. */
  constructor(options: RunOptions, isWanted: (path: string) => boolean, elsewhere?: (machine: Machine) => Executor) {
    for (const name of ['threads', 'tile', 'memory'] as const) {
      const value = options[name] ?? 1;
      if (!Number.isInteger(value) || value < 1) throw new RangeError(`${name} must be a whole number from 1`);
    }
    const emit = options.onEvent ?? (() => undefined);
    this.pool = new Pool(this.machine, options.threads ?? availableParallelism(), emit);
    this.#store = new Store(this.machine, isWanted);
    this.#budget = new Budget(Math.min(options.memory ?? defaultMemory(), MOST_MEMORY));
    this.#shop = { machine: this.machine, pool: this.pool, store: this.#store, emit };
    this.executor = elsewhere?.(this.machine) ?? new LocalExecutor(this.#shop, this.#budget, options.tile);
  }

  /** Returns what `deliver` made of each canvas, and the number of pixels that had no finite colour. */
  async render<T>(order: Order<T>): Promise<Outcome<T>> {
    // Enough canvases that every thread can encode one while another is rendered, as far as memory allows.
    const sourceBytes = this.executor.footprint(order.scene);
    const bytesEach = canvasBytes(order.canvases[0]!, order.scene.finish.layout);
    const room = Math.min(this.#budget.limit / 2, this.#budget.limit - sourceBytes);
    const lanes = Math.max(1, Math.min(order.canvases.length, this.executor.width - 1, Math.floor(room / bytesEach)));
    return this.#withinBudget(sourceBytes + lanes * bytesEach, (alone) => this.#render(order, alone ? 1 : lanes));
  }

  /** The pixels of each part in turn as packed rows, top first, and how many in each had no finite colour. */
  renderParts(
    { scene, paths, signal }: Subject,
    parts: readonly Part[],
  ): Promise<{ pixels: Uint8Array; faults: number[] }> {
    const pixelBytes = bytesPerPixel(scene.finish.layout);
    const bytes = parts.reduce((sum, { region }) => sum + region.width * region.height * pixelBytes, 0);
    return this.#withinBudget(this.executor.footprint(scene) + bytes, async () => {
      signal.throwIfAborted();
      const session = await this.executor.open(scene, paths, signal);
      const owner = newOwner();
      try {
        const address = this.machine.allocate(owner, bytes);
        let next: number = address;
        const renders = parts.map((part) => {
          const { x, y, width, height } = part.region;
          const rowStep = width * pixelBytes;
          const origin = next - y * rowStep - x * pixelBytes;
          next += height * rowStep;
          return session.render(part, { origin, rowStep }, () => undefined);
        });
        const faults = await settleAll(renders);
        return { pixels: this.machine.bytes(address, bytes).slice(), faults };
      } finally {
        this.machine.release(owner);
        await session.close();
      }
    });
  }

  /** Decodes sources on this machine, and lends their pixels to `use`. */
  inspect<T>(
    sources: Scene['sources'],
    hashes: readonly string[],
    paths: SourcePaths,
    use: (images: DecodedImage[]) => T,
  ): Promise<T> {
    const bytes = Object.values(sources).reduce((sum, { info }) => sum + decodedBytes(info), 0);
    return this.#withinBudget(bytes, () => withImages(this.#shop, sources, hashes, paths, use));
  }

  /** Frees the sources that are no longer wanted. */
  tidy(): void {
    this.#store.trim(this.#budget.spare);
  }

  async close(): Promise<void> {
    await this.executor.close();
    await this.pool.close();
  }

  async #withinBudget<T>(bytes: number, work: (alone: boolean) => Promise<T>): Promise<T> {
    expectToTouch(this.machine, bytes);
    try {
      return await this.#budget.spend(bytes, () => work(false));
    } catch (error) {
      if (!(error instanceof OutOfMemory)) throw error;
      // The estimate was short, or the free pages are scattered. With the memory to itself it may still fit.
      return this.#budget.spend(Infinity, () => {
        this.#store.trim(0);
        return work(true);
      });
    }
  }

  async #render<T>(order: Order<T>, lanes: number): Promise<Outcome<T>> {
    const { scene, paths, canvases, signal } = order;
    signal.throwIfAborted();
    const session = await this.executor.open(scene, paths, signal);
    let faults = 0;
    const renderView: RenderView = async ({ view, samples }, target) => {
      const region = { x: 0, y: 0, width: view.width, height: view.height };
      const count = await session.render({ view, samples, region }, target, (pixels) =>
        order.onSamples?.(pixels * samples ** 2),
      );
      faults += count;
    };
    const reduce: Reduce = async (size, levels) => {
      const owner = newOwner();
      try {
        await this.pool.run('mipmaps', { ...size, levels, dither: scene.finish.dither, owner });
      } finally {
        this.machine.release(owner);
      }
    };
    try {
      const delivered = await mapInLanes(canvases, lanes, (canvas) =>
        stitch(this.machine, canvas, scene.finish.layout, { render: renderView, reduce }, (surfaces) =>
          order.deliver(canvas, surfaces),
        ),
      );
      return { delivered, faults, warnings: session.warnings ?? [] };
    } finally {
      await session.close();
    }
  }
}
