/** Spreads the tiles of one region of a pass over the pool. */
import type { Tally, Target } from '../../compositor/pass.js';
import type { Rect } from '../../geometry/view.js';
import { TileBoard, tileCount, tilingOf } from '../../tiles/grid.js';
import { newOwner } from '../../tiles/memory.js';
import { settleAll } from '../../tiles/settle.js';
import type { BoundPass } from '../../tiles/tile-work.js';
import type { LocalContext } from './context.js';

/** The main thread's share of the work is one message for each thread and time slice. */
export async function dispatch(
  { machine, pool, tile }: LocalContext,
  pass: BoundPass,
  region: Rect,
  target: Target,
  signal: AbortSignal,
  onCells?: (count: number) => void,
): Promise<Tally> {
  signal.throwIfAborted();
  const owner = newOwner();
  const tiling = tilingOf(pass.grid, region, tile);
  const words = TileBoard.wordsFor(tiling);
  const address = machine.allocate(owner, words * 4);
  const board = new TileBoard(machine.ints(address, words).fill(0));
  const task = { pass: JSON.stringify(pass), target, tiling, board: address };

  const lane = async (): Promise<void> => {
    try {
      while (!board.exhausted && !signal.aborted) {
        const cells = await pool.run('tiles', task);
        onCells?.(cells);
      }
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
    return board.tally;
  } finally {
    machine.release(owner);
  }
}
