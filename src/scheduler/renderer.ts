/** Scenes → pixels, within a memory budget. One of these stays warm for a whole batch, watch or preview. */
import { availableParallelism, totalmem } from 'node:os';
import { OutOfMemory, type Machine } from '../compositor/machine.js';
import { bytesOf, packedAt, wholeRegion, type PassResult, type PassType, type Tally } from '../compositor/pass.js';
import { decodedBytes } from '../formats/image.js';
import { passFor, type Goal } from '../passes/goal.js';
import { keyOf, passesBelow } from '../passes/graph.js';
import type { DecodedImage } from '../recognition/borders.js';
import { goalOf, placementsOf } from '../tiles/canvas.js';
import { expectToTouch } from '../tiles/huge-pages.js';
import { createMachine, newOwner } from '../tiles/memory.js';
import { settleAll } from '../tiles/settle.js';
import { Budget } from './budget.js';
import type { CanvasRequest, Filled } from './canvas-request.js';
import { fillCanvases } from './canvases.js';
import type { Executor, Part, SceneRequest, SourcePaths } from './executor.js';
import type { Finding } from './findings.js';
import { holdingFor, leastHolding } from './holding.js';
import type { LocalContext } from './local/context.js';
import { dispatch } from './local/dispatch.js';
import { LocalExecutor } from './local/executor.js';
import { Pool } from './local/pool.js';
import { withImages, type HashedSource } from './local/sources.js';
import { Store } from './local/store.js';
import type { RunOptions } from './options.js';

/** Half of the 4 GiB that the kernels can address, or less on a small machine or in a small container. */
function defaultMemory(): number {
  return Math.min(2 ** 31, totalmem() / 2, (process.constrainedMemory() || Infinity) / 2);
}

/** Estimates are rough, so a budget leaves this much of the address space free. */
const MOST_MEMORY = 3.5 * 2 ** 30;

/** What some work takes of the memory, and the hashes of the sources and passes that it reads. */
interface Footprint {
  readonly bytes: number;
  readonly needed: ReadonlySet<string>;
}

export interface RenderedParts {
  /** Those of each part in turn as packed rows, top first. */
  readonly cells: Uint8Array;
  readonly tallies: Tally[];
  readonly findings: Finding[];
}

export class Renderer {
  readonly machine: Machine = createMachine();
  readonly pool: Pool;
  readonly executor: Executor;
  readonly #local: LocalContext;
  readonly #budget: Budget;

  /** `isWanted` says whether a source is worth keeping decoded. Without `elsewhere`, it renders on its own threads. */
  constructor(options: RunOptions, isWanted: (path: string) => boolean, elsewhere?: (local: LocalContext) => Executor) {
    const { machine } = this;
    const emit = options.onEvent ?? (() => undefined);
    this.pool = new Pool(machine, options.threads ?? availableParallelism(), emit);
    this.#budget = new Budget(Math.min(options.memory ?? defaultMemory(), MOST_MEMORY));
    this.#local = { machine, pool: this.pool, store: new Store(machine, isWanted), tile: options.tile, emit };
    this.executor = elsewhere?.(this.#local) ?? new LocalExecutor(this.#local);
  }

  /** Fills the canvases of an output, and hands each on as it is completed. */
  async render<T>(request: CanvasRequest<T>): Promise<Filled<T>> {
    const { bytes: taken, needed } = this.#footprint(request, request.canvases.flatMap(placementsOf).map(goalOf));
    // Enough canvases that every thread can encode one while another is rendered, as far as memory allows.
    const room = { limit: this.#budget.limit, taken, threads: this.pool.threads, mostLanes: this.executor.width - 1 };
    const { bytes, ...holding } = holdingFor(request, room);
    return this.#withinBudget({ bytes: taken + bytes, needed }, (alone) =>
      fillCanvases(this.#local, this.executor, request, alone ? leastHolding(request) : holding),
    );
  }

  renderParts(request: SceneRequest, parts: readonly Part[]): Promise<RenderedParts> {
    const sizes = parts.map(({ pass, region }) => bytesOf({ ...region, cellBytes: pass.grid.cellBytes }));
    const total = sizes.reduce((sum, size) => sum + size, 0);
    const { bytes, needed } = this.#footprint(
      request,
      parts.map(({ goal }) => goal),
    );
    return this.#withinBudget({ bytes: bytes + total, needed }, async () => {
      request.signal.throwIfAborted();
      const session = await this.executor.open(request);
      const owner = newOwner();
      try {
        const address = this.machine.allocate(owner, total);
        let end: number = address;
        const renders = parts.map((part, index) => {
          end += sizes[index]!;
          return session.render(part, packedAt(end - sizes[index]!, part.region, part.pass.grid.cellBytes));
        });
        const tallies = await settleAll(renders);
        return { cells: this.machine.bytes(address, total).slice(), tallies, findings: session.findings.list() };
      } finally {
        this.machine.release(owner);
        session.close();
      }
    });
  }

  /**
   * Runs a pass on cells that this process already has, such as the finished surfaces of a file. It uses this
   * machine's threads even with a farm, since the cells would take longer to send. The result belongs to `owner`.
   */
  async transform<Settings>(
    type: PassType<Settings>,
    settings: Settings,
    inputs: readonly PassResult[],
    { owner, signal }: { owner: number; signal: AbortSignal },
  ): Promise<PassResult> {
    const grid = type.grid(settings, inputs);
    const [address, region] = [this.machine.allocate(owner, bytesOf(grid)), wholeRegion(grid)];
    const pass = { type: type.name, settings, grid, results: inputs, textures: [] };
    await dispatch(this.#local, pass, region, packedAt(address, region, grid.cellBytes), signal);
    return { address, width: grid.width, height: grid.height, cellBytes: grid.cellBytes };
  }

  /** Decodes sources on this machine, and lends their pixels to `use`. */
  inspect<T>(sources: readonly HashedSource[], paths: SourcePaths, use: (images: DecodedImage[]) => T): Promise<T> {
    const bytes = sources.reduce((sum, { info }) => sum + decodedBytes(info), 0);
    const needed = new Set(paths.keys());
    return this.#withinBudget({ bytes, needed }, () => withImages(this.#local, sources, paths, use));
  }

  /** Frees the sources that are no longer wanted. */
  tidy(): void {
    this.#local.store.trim(this.#budget.spare);
  }

  async close(): Promise<void> {
    await this.executor.close();
    await this.pool.close();
  }

  #footprint({ scene, paths }: SceneRequest, goals: readonly Goal[]): Footprint {
    const stored = passesBelow(...goals.map((goal) => passFor(scene, goal)));
    return {
      bytes: stored.reduce((sum, { grid }) => sum + bytesOf(grid), this.executor.sourceBytes(scene)),
      needed: new Set([...paths.keys(), ...stored.map(keyOf)]),
    };
  }

  async #withinBudget<T>({ bytes, needed }: Footprint, work: (alone: boolean) => Promise<T>): Promise<T> {
    const { store } = this.#local;
    expectToTouch(this.machine, bytes);
    try {
      return await this.#budget.spend(bytes, () => {
        store.trim(this.#budget.spare, needed);
        return work(false);
      });
    } catch (error) {
      if (!(error instanceof OutOfMemory)) throw error;
      // The estimate was short, or the free pages are scattered. With the memory to itself it may still fit.
      return this.#budget.spend(Infinity, () => {
        store.trim(0);
        return work(true);
      });
    }
  }
}
