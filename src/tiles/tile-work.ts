/** A thread's loop over the tiles of a pass. */
import type { Machine } from '../compositor/machine.js';
import { emptyTally, packedAt, type Pass, type PassContext, type Target, type TileFiller } from '../compositor/pass.js';
import { Workspace } from '../compositor/workspace.js';
import { PASS_TYPES } from '../passes/table.js';
import { tileAt, TileBoard, type Tiling } from './grid.js';

/** A pass whose inputs and textures are in memory. */
export interface BoundPass extends Pick<Pass, 'type' | 'settings' | 'grid'>, Pick<PassContext, 'results' | 'textures'> {
  readonly streamed?: BoundPass | undefined;
}

export interface TileTask {
  /** A `BoundPass` as JSON. One string is far cheaper to send to many threads than a graph of objects. */
  readonly pass: string;
  readonly target: Target;
  readonly tiling: Tiling;
  readonly board: number;
}

/** A task then returns, so that other projects get their turn and progress can be shown. */
const SLICE_MS = 50;

const workspaces = new WeakMap<Machine, Workspace>();

type ThreadContext = Omit<PassContext, 'results' | 'textures' | 'stream'>;

function streamOf(pass: BoundPass | undefined, thread: ThreadContext): PassContext['stream'] {
  const fill = pass && prepare(pass, thread);
  return (region) => {
    if (!fill) throw new Error('this pass streams no input');
    const { cellBytes } = pass.grid;
    const address = thread.workspace.streamBuffer(region.width * region.height * cellBytes);
    fill(region, packedAt(address, region, cellBytes));
    return { address, width: region.width, height: region.height, cellBytes };
  };
}

function prepare({ type, settings, results, textures, streamed }: BoundPass, thread: ThreadContext): TileFiller {
  return PASS_TYPES[type]!.prepare(settings, { ...thread, results, textures, stream: streamOf(streamed, thread) });
}

/** Returns the number of cells that it finished. */
export async function workOnTiles(
  machine: Machine,
  { pass, target, tiling, board: address }: TileTask,
): Promise<number> {
  const board = new TileBoard(machine.ints(address, TileBoard.wordsFor(tiling)));
  if (board.exhausted) return 0;
  const bound = JSON.parse(pass) as BoundPass;
  await PASS_TYPES[bound.type]!.load?.(bound.settings);
  const workspace = workspaces.get(machine) ?? new Workspace(machine);
  workspaces.set(machine, workspace);
  workspace.reset();
  const tally = emptyTally();
  const fill = prepare(bound, { machine, kernels: machine.kernels, workspace, tally });
  const deadline = performance.now() + SLICE_MS;
  let cells = 0;
  do {
    const index = board.claim();
    if (index === undefined) break;
    const tile = tileAt(tiling, index);
    tally.nonFinite = tally.clipped = 0;
    fill(tile, target);
    board.finish(index, tally);
    cells += tile.width * tile.height;
  } while (performance.now() < deadline);
  return cells;
}
