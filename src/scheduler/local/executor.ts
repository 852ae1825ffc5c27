import type { Scene } from '../../compositor/scene.js';
import { workingBytes } from '../../compositor/texture.js';
import type { Budget } from '../budget.js';
import type { Executor, Session, SourcePaths } from '../executor.js';
import { bindLayers, type Workshop } from './bind.js';
import { dispatch, tilingOf } from './dispatch.js';
import type { Lease } from './store.js';

/** Renders on this machine's threads. */
export class LocalExecutor implements Executor {
  readonly width: number;
  readonly #shop: Workshop;
  readonly #budget: Budget;
  readonly #tile: number | undefined;

  constructor(shop: Workshop, budget: Budget, tile: number | undefined) {
    this.#shop = shop;
    this.#budget = budget;
    this.#tile = tile;
    // One output decodes and another is written while the threads render.
    this.width = shop.pool.threads + 2;
    shop.pool.start();
  }

  footprint({ sources, linear }: Scene): number {
    return Object.values(sources).reduce((sum, { info }) => sum + workingBytes(info, linear), 0);
  }

  async open(scene: Scene, paths: SourcePaths, signal: AbortSignal): Promise<Session> {
    const { machine, pool, store } = this.#shop;
    store.trim(this.#budget.spare, new Set(paths.keys()));
    const leases: Lease<unknown>[] = [];
    const close = (): void => leases.splice(0).forEach((lease) => lease.release());
    try {
      const { mirrored, equator, finish } = scene;
      const bound = { layers: await bindLayers(this.#shop, scene, paths, leases), mirrored, equator, finish };
      return {
        render: ({ view, samples, region }, target, onPixels) =>
          dispatch({ scene: bound, view, samples, target }, tilingOf(region, samples, this.#tile), {
            machine,
            pool,
            signal,
            onPixels,
          }),
        close,
      };
    } catch (error) {
      close();
      throw error;
    }
  }

  /** The pool belongs to the renderer, which also encodes on it. */
  close(): Promise<void> {
    return Promise.resolve();
  }
}
