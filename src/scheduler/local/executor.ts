import type { Scene } from '../../compositor/scene.js';
import type { BoundScene } from '../../compositor/shader.js';
import { workingBytes } from '../../compositor/texture.js';
import type { Budget } from '../budget.js';
import type { Executor, Session, SourcePaths } from '../executor.js';
import { bindLayers, type Workshop } from './bind.js';
import { blurFootprint, blurRecipe, fromBlurred, type Blurred } from './blur.js';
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

  footprint(scene: Scene): number {
    const sources = Object.values(scene.sources);
    return sources.reduce((sum, { info }) => sum + workingBytes(info, scene.linear), blurFootprint(scene));
  }

  async open(scene: Scene, paths: SourcePaths, signal: AbortSignal): Promise<Session> {
    const { machine, pool, store } = this.#shop;
    store.trim(this.#budget.spare, new Set(paths.keys()));
    const leases: Lease<unknown>[] = [];
    const close = (): void => leases.splice(0).forEach((lease) => lease.release());
    try {
      const { mirrored, equator, finish } = scene;
      const { layers, warnings } = await bindLayers(this.#shop, scene, paths, leases);
      const sharp = { layers, mirrored, equator, finish };
      const blurred = scene.blurDeg > 0 ? await this.#blur(scene, sharp, signal, leases) : undefined;
      const bound = blurred ? fromBlurred(sharp, blurred) : sharp;
      let unreported = blurred?.faults ?? 0;
      return {
        warnings,
        render: async ({ view, samples, region }, target, onPixels) => {
          const tiling = tilingOf(region, samples, this.#tile);
          const faults = await dispatch({ scene: bound, view, samples, target }, tiling, {
            machine,
            pool,
            signal,
            onPixels,
          });
          const earlier = unreported;
          unreported = 0;
          return faults + earlier;
        },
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

  async #blur(scene: Scene, sharp: BoundScene, signal: AbortSignal, leases: Lease<unknown>[]): Promise<Blurred> {
    for (;;) {
      const lease = this.#shop.store.lease(blurRecipe(this.#shop, scene, sharp, signal));
      leases.push(lease);
      try {
        return await lease.value;
      } catch (error) {
        // Another session was making the same map, and has been aborted.
        if (signal.aborted || !(error instanceof Error && error.name === 'AbortError')) throw error;
      }
    }
  }
}
