/** Brings what a scene's layers read into memory. */
import type { BoundLayer } from '../../compositor/graph.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { OutOfMemory, type Machine } from '../../compositor/machine.js';
import type { Scene, SceneLayer } from '../../compositor/scene.js';
import { sharesRaster, workingBytes, type Raster, type Texture } from '../../compositor/texture.js';
import { distinctLayers } from '../../definition/layers.js';
import { decodedBytes, isHdr } from '../../formats/image.js';
import { settleAll } from '../../tiles/settle.js';
import { stopwatch, type Emit } from '../events.js';
import { SourceError, type SourcePaths } from '../executor.js';
import { explain, shown } from '../explain.js';
import { decode } from './decode.js';
import type { Pool } from './pool.js';
import type { Lease, Recipe, Store } from './store.js';

export interface Workshop {
  readonly machine: Machine;
  readonly pool: Pool;
  readonly store: Store;
  readonly emit: Emit;
}

function rasterRecipe({ machine, pool, emit }: Workshop, scene: Scene, hash: string, path: string): Recipe<Raster> {
  const source = scene.sources[hash]!;
  return {
    key: hash,
    bytes: decodedBytes(source.info),
    from: [[path, hash]],
    async make(owner) {
      const elapsed = stopwatch();
      const task = { path, source, address: machine.allocate(owner, decodedBytes(source.info)) };
      try {
        const raster = await decode(pool, task);
        machine.release(owner, raster.address + decodedBytes(raster.info));
        emit({ event: 'source.decoded', file: shown(path), ms: elapsed() });
        return raster;
      } catch (error) {
        throw error instanceof OutOfMemory ? error : new SourceError(hash, explain(error));
      }
    },
  };
}

function textureRecipe(
  shop: Workshop,
  scene: Scene,
  layer: SceneLayer,
  paths: SourcePaths,
): Recipe<Texture[]> | undefined {
  const infos = layer.sources.map((hash) => scene.sources[hash]!.info);
  const mapping = LAYER_TYPES[layer.type]?.bitmap?.mapping(layer.settings, infos);
  if (!mapping) return undefined;
  const linear = scene.linear && !infos.every(isHdr);
  const from = layer.sources.map((hash) => [paths.get(hash)!, hash] as const);
  return {
    key: JSON.stringify([layer.sources, mapping, linear]),
    bytes: infos.reduce((sum, info) => sum + workingBytes(info, linear), 0),
    from,
    async make(owner, hold) {
      const leases = from.map(([path, hash]) => shop.store.lease(rasterRecipe(shop, scene, hash, path)));
      let shares: boolean[] = [];
      try {
        const rasters = await settleAll(leases.map(({ value }) => value));
        shares = rasters.map(({ info }) => sharesRaster(info, mapping, linear));
        const task = { owner, rasters, mapping, linear };
        return await (shares.every(Boolean) ? shop.pool.runHere('texture', task) : shop.pool.run('texture', task));
      } finally {
        leases.forEach((lease, index) => (shares[index] ? hold(lease) : lease.release()));
      }
    },
  };
}

function tableRecipe({ machine, pool }: Workshop, { type, settings }: SceneLayer): Recipe<number> | undefined {
  const table = LAYER_TYPES[type]?.table;
  if (!table) return undefined;
  return {
    key: JSON.stringify([type, table.key(settings)]),
    bytes: table.bytes(settings),
    from: [],
    async make(owner) {
      const address = machine.allocate(owner, table.bytes(settings));
      await pool.run('table', { type, settings, address });
      return address;
    },
  };
}

/** Each lease is added to `leases`, for the caller to release whether or not this succeeds. */
export async function bindLayers(
  shop: Workshop,
  scene: Scene,
  paths: SourcePaths,
  leases: Lease<unknown>[],
): Promise<BoundLayer[]> {
  const use = <T>(recipe: Recipe<T> | undefined): Promise<T> | undefined => {
    const lease = recipe && shop.store.lease(recipe);
    if (lease) leases.push(lease);
    return lease?.value;
  };
  const pending = distinctLayers(scene.layers).map((layer) => {
    return { layer, textures: use(textureRecipe(shop, scene, layer, paths)), table: use(tableRecipe(shop, layer)) };
  });
  await settleAll(leases.map(({ value }) => value));

  const resources = new Map<SceneLayer, Pick<BoundLayer, 'textures' | 'table'>>();
  for (const { layer, textures, table } of pending)
    resources.set(layer, { textures: (await textures) ?? [], table: (await table) ?? 0 });
  const bind = (layer: SceneLayer): BoundLayer => {
    const { type, common, settings, children } = layer;
    return { type, common, settings, ...resources.get(layer)!, children: children.map(bind) };
  };
  return scene.layers.map(bind);
}
