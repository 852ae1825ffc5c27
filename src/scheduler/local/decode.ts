/** Chooses where a source is decoded. Nothing can be rendered until it is, so a large one is shared between threads. */
import type { Raster } from '../../compositor/texture.js';
import { decodedBytes, type Rows } from '../../formats/image.js';
import { settleAll } from '../../tiles/settle.js';
import type { DecodeTask } from '../../tiles/tasks.js';
import type { Pool } from './pool.js';

const FEWEST_BYTES_A_SHARE = 8 * 2 ** 20;

/** A thread skims the rows above its own, and a sky's top is the cheapest part. So shares shrink, and a fifth would gain little. */
const SHRINKAGE = 1 / 2;
const MOST_SHARES = 4;

function sharesOf(height: number, count: number): Rows[] {
  const startOf = (share: number): number => Math.round((height * (1 - SHRINKAGE ** share)) / (1 - SHRINKAGE ** count));
  return Array.from({ length: count }, (_, share) => ({ first: startOf(share), end: startOf(share + 1) }));
}

export async function decode(pool: Pool, task: DecodeTask): Promise<Raster> {
  const { info, threaded } = task.source;
  if (threaded) return pool.runHere('decode', task);
  const count = Math.min(pool.threads, MOST_SHARES, Math.floor(decodedBytes(info) / FEWEST_BYTES_A_SHARE));
  if (count > 1) {
    const done = await settleAll(sharesOf(info.height, count).map((rows) => pool.run('decodeRows', { ...task, rows })));
    if (done.every(Boolean)) return pool.run('condition', task);
  }
  return pool.run('decode', task);
}
