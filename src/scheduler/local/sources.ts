/** Brings sources into memory, and makes textures of them. */
import { examine } from '../../compositor/examine.js';
import { OutOfMemory, type Machine } from '../../compositor/machine.js';
import type { TextureRequest } from '../../compositor/pass.js';
import type { Source } from '../../compositor/scene.js';
import { sharesRaster, workingBytes, type Raster, type Texture } from '../../compositor/texture.js';
import { isUnchanged, stampOf } from '../../disk/fingerprint.js';
import { decodedBytes } from '../../formats/image.js';
import type { DecodedImage } from '../../recognition/borders.js';
import { stopwatch } from '../../report/events.js';
import { explain, shown } from '../../report/explain.js';
import { SourceError } from '../../report/source-error.js';
import { settleAll } from '../../tiles/settle.js';
import type { DecodeTask } from '../../tiles/decode-tasks.js';
import type { SourcePaths } from '../executor.js';
import type { SourceFinding } from '../findings.js';
import type { LocalContext } from './context.js';
import { decode } from './decode.js';
import { Leases, type Borrower } from './leases.js';
import type { Resource } from './store.js';

export type HashedSource = Source & { readonly hash: string };

const changed = (hash: string): SourceError => new SourceError(hash, 'the file changed while it was being read');

/** A scene is made from its files' headers, which must belong to the hashes too. */
export function confirmStamps(paths: SourcePaths): void {
  for (const [hash, path] of paths) {
    const fingerprint = paths.fingerprints?.get(path);
    if (fingerprint && stampOf(path) !== fingerprint.stamp) throw changed(hash);
  }
}

/** Pixels are shared by hash, so they must not be kept unless they were read from the content that was hashed. */
async function decodeAsHashed(
  local: LocalContext,
  task: DecodeTask,
  hash: string,
  paths: SourcePaths,
): Promise<Raster> {
  const decoding = decode(local, task);
  await Promise.allSettled([decoding]);
  const fingerprint = paths.fingerprints?.get(task.path);
  if (fingerprint && !(await isUnchanged(task.path, fingerprint))) throw changed(hash);
  return decoding;
}

/** A file with a gain map holds two pictures, and a large file can be compacted in several ways. */
const rasterKey = ({ hash, hdr, compaction }: HashedSource): string =>
  JSON.stringify([hash, hdr, compaction?.halvings, compaction?.linear]);

function rasterOf(local: LocalContext, source: HashedSource, paths: SourcePaths): Resource<Raster> {
  const { machine, emit } = local;
  const { hash, info } = source;
  const path = paths.get(hash)!;
  return {
    key: rasterKey(source),
    bytes: decodedBytes(info),
    from: [[path, hash]],
    async make(owner) {
      const elapsed = stopwatch();
      const task = { path, source, address: machine.allocate(owner, decodedBytes(info)) };
      try {
        const raster = await decodeAsHashed(local, task, hash, paths);
        machine.release(owner, raster.address + decodedBytes(raster.info));
        emit({ event: 'source.decoded', file: shown(path), ms: elapsed() });
        return raster;
      } catch (error) {
        throw error instanceof OutOfMemory || error instanceof SourceError
          ? error
          : new SourceError(hash, explain(error));
      }
    },
  };
}

const imageOf = (machine: Machine, { info, address }: Raster): DecodedImage => ({
  info,
  pixels: machine.bytes(address, decodedBytes(info)),
});

/** Lends decoded sources to `use`. They stay in the store for as long as they are wanted. */
export async function withImages<T>(
  local: LocalContext,
  sources: readonly HashedSource[],
  paths: SourcePaths,
  use: (images: DecodedImage[]) => T,
): Promise<T> {
  const leases = new Leases(local.store, {});
  try {
    const rasters = await settleAll(sources.map((source) => leases.take(rasterOf(local, source, paths))));
    return use(rasters.map((raster) => imageOf(local.machine, raster)));
  } finally {
    leases.release();
  }
}

export type BitmapRequest = Extract<TextureRequest, { sources: unknown }>;

export interface BitmapTextures {
  readonly textures: readonly Texture[];
  readonly findings: readonly SourceFinding[];
}

export function bitmapOf(
  local: LocalContext,
  { layerType, sources, mapping, linear }: BitmapRequest,
  request: Borrower & { readonly paths: SourcePaths },
): Resource<BitmapTextures> {
  const { machine, pool, store } = local;
  return {
    key: JSON.stringify([layerType, sources.map(rasterKey), mapping, linear]),
    bytes: sources.reduce((sum, { info }) => sum + workingBytes(info, linear), 0),
    from: sources.map(({ hash }) => [request.paths.get(hash)!, hash]),
    async make(owner, hold) {
      const leases = sources.map(() => new Leases(store, request));
      let shares: boolean[] = [];
      try {
        const rasters = await settleAll(
          sources.map((source, i) => leases[i]!.take(rasterOf(local, source, request.paths))),
        );
        shares = rasters.map(({ info }) => sharesRaster(info, mapping, linear));
        const images = rasters.map((raster) => imageOf(machine, raster));
        const examined = examine(mapping, images);
        const task = { owner, rasters, mapping: examined.mapping, linear };
        const textures = await (shares.every(Boolean) ? pool.runHere('texture', task) : pool.run('texture', task));
        const about = (index: number) => ({ layerType, source: sources[index]!.hash });
        const findings = [
          ...examined.warnings.map((message) => ({ ...about(0), message })),
          ...rasters.flatMap(({ nonFinite }, index) => (nonFinite ? { ...about(index), nonFinite } : [])),
        ];
        return { textures, findings };
      } finally {
        leases.forEach((lease, index) => (shares[index] ? hold(lease) : lease.release()));
      }
    },
  };
}
