/** Brings what a scene's layers read into memory. */
import { examine } from '../../compositor/examine.js';
import { asAddress, type Address } from '../../compositor/address.js';
import type { BoundLayer } from '../../compositor/graph.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import { OutOfMemory, type Machine } from '../../compositor/machine.js';
import type { Scene, SceneLayer } from '../../compositor/scene.js';
import { sharesRaster, workingBytes, type Raster, type Texture } from '../../compositor/texture.js';
import { distinctLayers } from '../../definition/layers.js';
import { decodedBytes, isHdr } from '../../formats/image.js';
import type { DecodedImage } from '../../recognition/borders.js';
import { settleAll } from '../../tiles/settle.js';
import type { DecodeTask } from '../../tiles/tasks.js';
import { isUnchanged, stampOf } from '../../disk/fingerprint.js';
import { stopwatch, type Emit } from '../../report/events.js';
import { SourceError } from '../../report/source-error.js';
import type { SourcePaths, SourceWarning } from '../executor.js';
import { explain, shown } from '../../report/explain.js';
import { decode } from './decode.js';
import type { Pool } from './pool.js';
import type { Lease, Recipe, Store } from './store.js';

export interface Workshop {
  readonly machine: Machine;
  readonly pool: Pool;
  readonly store: Store;
  readonly emit: Emit;
}

/** A file no longer has the content that `paths` knows it by. */
class SourceChanged extends SourceError {
  readonly paths: SourcePaths;

  constructor(hash: string, paths: SourcePaths) {
    super(hash, 'the file changed while it was being read');
    this.paths = paths;
  }
}

/** Pixels are shared by hash, so they must not be kept unless they were read from the content that was hashed. */
async function decodeAsHashed(pool: Pool, task: DecodeTask, hash: string, paths: SourcePaths): Promise<Raster> {
  const decoding = decode(pool, task);
  await Promise.allSettled([decoding]);
  const fingerprint = paths.fingerprints?.get(task.path);
  if (fingerprint && !(await isUnchanged(task.path, fingerprint))) throw new SourceChanged(hash, paths);
  return decoding;
}

/** A file with a gain map holds two pictures. */
const rasterKey = (scene: Pick<Scene, 'sources'>, hash: string): string =>
  scene.sources[hash]!.hdr ? `${hash} hdr` : hash;

function rasterRecipe(
  { machine, pool, emit }: Workshop,
  scene: Pick<Scene, 'sources'>,
  hash: string,
  paths: SourcePaths,
): Recipe<Raster> {
  const source = scene.sources[hash]!;
  const path = paths.get(hash)!;
  return {
    key: rasterKey(scene, hash),
    bytes: decodedBytes(source.info),
    from: [[path, hash]],
    async make(owner) {
      const elapsed = stopwatch();
      const task = { path, source, address: machine.allocate(owner, decodedBytes(source.info)) };
      try {
        const raster = await decodeAsHashed(pool, task, hash, paths);
        machine.release(owner, raster.address + decodedBytes(raster.info));
        emit({ event: 'source.decoded', file: shown(path), ms: elapsed() });
        return raster;
      } catch (error) {
        throw error instanceof OutOfMemory || error instanceof SourceChanged
          ? error
          : new SourceError(hash, explain(error));
      }
    },
  };
}

interface Bitmap {
  readonly textures: readonly Texture[];
  readonly warnings: readonly string[];
  /** For each source, how many of its values were not finite. */
  readonly nonFinite: readonly number[];
}

const imageOf = (machine: Machine, { info, address }: Raster): DecodedImage => ({
  info,
  pixels: machine.bytes(address, decodedBytes(info)),
});

/** Lends decoded sources to `use`. They stay in the store for as long as they are wanted. */
export async function withImages<T>(
  shop: Workshop,
  sources: Scene['sources'],
  hashes: readonly string[],
  paths: SourcePaths,
  use: (images: DecodedImage[]) => T,
): Promise<T> {
  const leases = hashes.map((hash) => shop.store.lease(rasterRecipe(shop, { sources }, hash, paths)));
  try {
    const rasters = await settleAll(leases.map(({ value }) => value));
    return use(rasters.map((raster) => imageOf(shop.machine, raster)));
  } finally {
    for (const lease of leases) lease.release();
  }
}

function textureRecipe(
  shop: Workshop,
  scene: Scene,
  layer: SceneLayer,
  paths: SourcePaths,
): Recipe<Bitmap> | undefined {
  const infos = layer.sources.map((hash) => scene.sources[hash]!.info);
  const mapping = LAYER_TYPES[layer.type]?.bitmap?.mapping(layer.settings, infos);
  if (!mapping) return undefined;
  const linear = scene.linear && !infos.every(isHdr);
  const from = layer.sources.map((hash) => [paths.get(hash)!, hash] as const);
  return {
    key: JSON.stringify([layer.sources.map((hash) => rasterKey(scene, hash)), mapping, linear]),
    bytes: infos.reduce((sum, info) => sum + workingBytes(info, linear), 0),
    from,
    async make(owner, hold) {
      const leases = layer.sources.map((hash) => shop.store.lease(rasterRecipe(shop, scene, hash, paths)));
      let shares: boolean[] = [];
      try {
        const rasters = await settleAll(leases.map(({ value }) => value));
        shares = rasters.map(({ info }) => sharesRaster(info, mapping, linear));
        const examined = examine(
          mapping,
          rasters.map((raster) => imageOf(shop.machine, raster)),
        );
        const task = { owner, rasters, mapping: examined.mapping, linear };
        const textures = await (shares.every(Boolean)
          ? shop.pool.runHere('texture', task)
          : shop.pool.run('texture', task));
        return { textures, warnings: examined.warnings, nonFinite: rasters.map(({ nonFinite = 0 }) => nonFinite) };
      } finally {
        leases.forEach((lease, index) => (shares[index] ? hold(lease) : lease.release()));
      }
    },
  };
}

function lookupRecipe({ machine, pool }: Workshop, { type, settings }: SceneLayer): Recipe<Address> | undefined {
  const lookup = LAYER_TYPES[type]?.lookup;
  if (!lookup) return undefined;
  return {
    key: JSON.stringify([type, lookup.key(settings)]),
    bytes: lookup.bytes(settings),
    from: [],
    async make(owner) {
      const address = machine.allocate(owner, lookup.bytes(settings));
      await pool.run('lookup', { type, settings, address });
      return address;
    },
  };
}

export interface Binding {
  readonly layers: BoundLayer[];
  readonly warnings: SourceWarning[];
}

async function leaseLayers(
  shop: Workshop,
  scene: Scene,
  paths: SourcePaths,
  leases: Lease<unknown>[],
): Promise<Binding> {
  const use = <T>(recipe: Recipe<T> | undefined): Promise<T> | undefined => {
    const lease = recipe && shop.store.lease(recipe);
    if (lease) leases.push(lease);
    return lease?.value;
  };
  const pending = distinctLayers(scene.layers).map((layer) => {
    return { layer, bitmap: use(textureRecipe(shop, scene, layer, paths)), lookup: use(lookupRecipe(shop, layer)) };
  });
  await settleAll(leases.map(({ value }) => value));

  const resources = new Map<SceneLayer, Pick<BoundLayer, 'textures' | 'lookup'>>();
  const warnings: SourceWarning[] = [];
  for (const { layer, lookup, ...rest } of pending) {
    const bitmap = await rest.bitmap;
    resources.set(layer, { textures: bitmap?.textures ?? [], lookup: (await lookup) ?? asAddress(0) });
    const about = (index: number) => ({ type: layer.type, source: layer.sources[index]! });
    for (const message of bitmap?.warnings ?? []) warnings.push({ ...about(0), message });
    bitmap?.nonFinite.forEach((nonFinite, index) => nonFinite > 0 && warnings.push({ ...about(index), nonFinite }));
  }
  const bind = (layer: SceneLayer): BoundLayer => {
    const { type, common, settings, children } = layer;
    return { type, common, settings, ...resources.get(layer)!, children: children.map(bind) };
  };
  return { layers: scene.layers.map(bind), warnings };
}

/** Each lease is added to `leases`, for the caller to release whether or not this succeeds. */
export async function bindLayers(
  shop: Workshop,
  scene: Scene,
  paths: SourcePaths,
  leases: Lease<unknown>[],
): Promise<Binding> {
  // The scene was made from the files' headers, which must belong to the hashes too.
  for (const [hash, path] of paths) {
    const fingerprint = paths.fingerprints?.get(path);
    if (fingerprint && stampOf(path) !== fingerprint.stamp) throw new SourceChanged(hash, paths);
  }
  for (;;) {
    const taken: Lease<unknown>[] = [];
    try {
      return await leaseLayers(shop, scene, paths, taken);
    } catch (error) {
      // If it was another scene's copy of the source that changed, this scene decodes its own.
      if (!(error instanceof SourceChanged) || error.paths === paths) throw error;
    } finally {
      leases.push(...taken);
    }
  }
}
