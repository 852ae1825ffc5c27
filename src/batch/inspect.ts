/** Lets planning look at the pixels of sources, without their being hashed or decoded again when they are rendered. */
import { Problems } from '../definition/problem.js';
import { BuildCache, type HashMemo } from '../disk/cache.js';
import { SourceError } from '../report/source-error.js';
import { hashSources } from '../plan/build-key.js';
import { forInspection } from '../plan/sources/large-sources.js';
import type { Inspect } from '../plan/convert/sense.js';
import type { Renderer } from '../scheduler/renderer.js';
import { sourcePaths } from './ready-output.js';

export const inspector =
  (start: () => Promise<Renderer>, memo: HashMemo): Inspect =>
  async (plan, files, use) => {
    const hashing = hashSources([plan], new BuildCache(undefined, memo), new Problems());
    const [renderer, hashes] = await Promise.all([start(), hashing]);
    const sources = forInspection(files).map((source, index) => ({
      ...source,
      hash: hashes.get(files[index]!.path)!.hash,
    }));
    const paths = sourcePaths({ plan, hashes });
    return renderer.inspect(sources, paths, use).catch((error: unknown) => {
      if (error instanceof SourceError) error.path = paths.get(error.hash);
      throw error;
    });
  };
