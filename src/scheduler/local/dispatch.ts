/** Spreads the tiles of one region over the pool. */
import type { Machine } from '../../compositor/machine.js';
import type { Rect } from '../../geometry/view.js';
import { TileBoard, tileCount, type Tiling } from '../../tiles/grid.js';
import { newOwner } from '../../tiles/memory.js';
import { settleAll } from '../../tiles/settle.js';
import type { TileJob } from '../../tiles/tile-work.js';
import type { Pool } from './pool.js';

/** A tile of about this many samples is a fraction of a millisecond for each layer: fine enough for 64 cores to end together. */
const SAMPLES_A_TILE = 2 ** 14;

/** Wide tiles read and write longer runs of memory. Both sides are whole blocks. */
export function tilingOf(region: Rect, samples: number, side: number | undefined): Tiling {
  if (side !== undefined) return { region, tileWidth: side, tileHeight: side };
  const pixels = SAMPLES_A_TILE / samples ** 2;
  const tileHeight = pixels >= 2 ** 14 ? 64 : pixels >= 2 ** 11 ? 32 : 16;
  return { region, tileWidth: 32 * Math.ceil(pixels / tileHeight / 32), tileHeight };
}

export interface Dispatch {
  readonly machine: Machine;
  readonly pool: Pool;
  readonly signal: AbortSignal;
  readonly onPixels: (count: number) => void;
}

/** Returns the number of faulty pixels. The main thread's part is one message for each thread and time slice. */
export async function dispatch(
  job: TileJob,
  tiling: Tiling,
  { machine, pool, signal, onPixels }: Dispatch,
): Promise<number> {
  signal.throwIfAborted();
  const owner = newOwner();
  const words = TileBoard.wordsFor(tiling);
  const address = machine.allocate(owner, words * 4);
  const board = new TileBoard(machine.ints(address, words).fill(0));
  const task = { job: JSON.stringify(job), tiling, board: address };

  const lane = async (): Promise<void> => {
    try {
      while (!board.exhausted && !signal.aborted) onPixels(await pool.run('tiles', task));
    } finally {
      board.close();
    }
  };
  try {
    // A thread that dies takes the tile that it had claimed with it. The next sweep finds that tile unfinished.
    while (!board.complete) {
      board.reopen();
      await settleAll(Array.from({ length: Math.min(pool.threads, tileCount(tiling)) }, lane));
      signal.throwIfAborted();
    }
    return board.faults;
  } finally {
    machine.release(owner);
  }
}
