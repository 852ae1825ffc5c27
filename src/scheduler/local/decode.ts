/** Chooses where a source is decoded. Nothing can be rendered until it is, so a large one is shared between threads. */
import type { Raster } from '../../compositor/texture.js';
import { decodedBytes, type ImageInfo, type Rows } from '../../formats/image.js';
import { Baton } from '../../tiles/baton.js';
import { newOwner } from '../../tiles/memory.js';
import { mapInLanes, settleAll } from '../../tiles/settle.js';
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
  const { info } = task.source;
  const { height } = info;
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
  return {
    ...(await pool.run('condition', { address: task.address, info, finite: true })),
    nonFinite: counts.reduce((sum, count) => sum + count, 0),
  };
}

/** This and the next give nothing if the file turns out not to suit them. */
async function inShares(
  { pool }: LocalContext,
  task: DecodeTask,
  shares: Rows[],
  info: ImageInfo,
): Promise<Raster | undefined> {
  const outcomes = new Set<string>();
  // A task waits behind each that runs, so that no thread waits for this one to send the next.
  await mapInLanes(shares, 2 * pool.threads, async (rows) => {
    if (!outcomes.has('refused')) outcomes.add(await pool.run('decodeRows', { ...task, rows, info }));
  });
  if (outcomes.has('refused')) return undefined;
  return pool.run('condition', { address: task.address, info, finite: !outcomes.has('notFinite') });
}

async function inRelay({ pool }: LocalContext, task: DecodeTask): Promise<Raster | undefined> {
  const { address, source } = task;
  const baton = Baton.bufferFor(source.info.height);
  const legs = await settleAll([
    pool.run('lead', { ...task, baton }).finally(() => new Baton(baton).drop()),
    pool.run('follow', { ...task, baton }),
  ]);
  return legs.every(Boolean) ? pool.run('condition', { address, info: source.info, finite: false }) : undefined;
}

async function onThreads(local: LocalContext, task: DecodeTask, most: number): Promise<Raster | undefined> {
  const { pool } = local;
  const { info } = task.source;
  const { bandRows, canShare, canDropAlpha, canRelay } = await pool.runHere('access', task);
  if (canRelay) return inRelay(local, task);
  if (!canShare) return undefined;
  const shares = bandRows
    ? equalShares(info.height, Math.min(most, BANDED_SHARES_A_THREAD * pool.threads), bandRows)
    : shrinkingShares(info.height, Math.min(most, pool.threads));
  // A sky's alpha is nearly always full, and the memory that it would take is dearer than a false start now and then.
  const opaque = canDropAlpha ? await inShares(local, task, shares, { ...info, channels: 3 }) : undefined;
  return opaque ?? inShares(local, task, shares, info);
}

export async function decode(local: LocalContext, task: DecodeTask): Promise<Raster> {
  const { pool } = local;
  const { info, threaded, compaction } = task.source;
  if (compaction) return compact(local, task);
  if (threaded) return pool.runHere('decode', task);
  const most = Math.floor(decodedBytes(info) / FEWEST_BYTES_A_SHARE);
  const shared = most > 1 && pool.threads > 1 ? await onThreads(local, task, most) : undefined;
  return shared ?? pool.run('decode', task);
}
