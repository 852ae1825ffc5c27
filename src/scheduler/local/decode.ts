/** Chooses where a source is decoded. Nothing can be rendered until it is, so a large one is shared between threads. */
import type { Raster } from '../../compositor/texture.js';
import { decodedBytes, type Rows } from '../../formats/image.js';
import { newOwner } from '../../tiles/memory.js';
import { settleAll } from '../../tiles/settle.js';
import type { DecodeTask } from '../../tiles/decode-tasks.js';
import type { LocalContext } from './context.js';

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

async function compact({ machine, pool }: LocalContext, task: DecodeTask): Promise<Raster> {
  const { height } = task.source.info;
  const { bandRows, canStream } = await pool.runHere('access', task);
  // Shares overlap by some rows, so there are fewer of them than where nothing is decoded twice.
  const shares = bandRows
    ? equalShares(height, 2 * pool.threads, 1)
    : shrinkingShares(height, canStream ? pool.threads : 1);
  const fill = async (rows: Rows): Promise<number> => {
    const owner = newOwner();
    try {
      return await pool.run('compactRows', { ...task, rows, owner });
    } finally {
      machine.release(owner);
    }
  };
  const counts = await settleAll(shares.filter(({ first, end }) => end > first).map(fill));
  return { ...(await pool.run('condition', task)), nonFinite: counts.reduce((sum, count) => sum + count, 0) };
}

export async function decode(local: LocalContext, task: DecodeTask): Promise<Raster> {
  const { pool } = local;
  const { info, threaded, compaction } = task.source;
  if (compaction) return compact(local, task);
  if (threaded) return pool.runHere('decode', task);
  const most = Math.floor(decodedBytes(info) / FEWEST_BYTES_A_SHARE);
  if (most > 1 && pool.threads > 1) {
    const { bandRows } = await pool.runHere('access', task);
    const shares = bandRows
      ? equalShares(info.height, Math.min(most, BANDED_SHARES_A_THREAD * pool.threads), bandRows)
      : shrinkingShares(info.height, Math.min(most, pool.threads));
    const done = await settleAll(shares.map((rows) => pool.run('decodeRows', { ...task, rows })));
    if (done.every(Boolean)) return pool.run('condition', task);
  }
  return pool.run('decode', task);
}
