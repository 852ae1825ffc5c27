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

/** Where nothing is skimmed, each thread takes several shares in turn, so that all finish at about the same time. */
const BANDED_SHARES_A_THREAD = 8;

function sharesFrom(count: number, startOf: (share: number) => number): Rows[] {
  return Array.from({ length: count }, (_, share) => ({ first: startOf(share), end: startOf(share + 1) }));
}

function shrinkingShares(height: number, most: number): Rows[] {
  const count = Math.min(most, MOST_SHARES);
  return sharesFrom(count, (share) => Math.round((height * (1 - SHRINKAGE ** share)) / (1 - SHRINKAGE ** count)));
}

function equalShares(height: number, most: number, bandRows: number): Rows[] {
  const bands = Math.ceil(height / bandRows);
  const count = Math.min(most, bands);
  return sharesFrom(count, (share) => Math.min(height, bandRows * Math.round((bands * share) / count)));
}

export async function decode(pool: Pool, task: DecodeTask): Promise<Raster> {
  const { info, threaded } = task.source;
  if (threaded) return pool.runHere('decode', task);
  const most = Math.floor(decodedBytes(info) / FEWEST_BYTES_A_SHARE);
  if (most > 1 && pool.threads > 1) {
    const bandRows = await pool.runHere('bandRows', task);
    const shares = bandRows
      ? equalShares(info.height, Math.min(most, BANDED_SHARES_A_THREAD * pool.threads), bandRows)
      : shrinkingShares(info.height, Math.min(most, pool.threads));
    const done = await settleAll(shares.map((rows) => pool.run('decodeRows', { ...task, rows })));
    if (done.every(Boolean)) return pool.run('condition', task);
  }
  return pool.run('decode', task);
}
