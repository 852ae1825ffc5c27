/** A worker's loop over tiles. */
import type { Machine } from '../compositor/machine.js';
import { Shader, type BoundScene, type Target } from '../compositor/shader.js';
import { Workspace } from '../compositor/workspace.js';
import type { Rect, View } from '../geometry/view.js';
import { tileAt, TileBoard, type Tiling } from './grid.js';

interface ShadeJob {
  readonly scene: BoundScene;
  readonly view: View;
  readonly samples: number;
  readonly target: Target;
}

/** Its tiles are whole rows of a sphere map. */
interface BlurJob {
  readonly from: number;
  readonly to: number;
  readonly rows: number;
  /** How many times finer `from` is. */
  readonly stride: number;
  /** On each axis of a texel of `from`. */
  readonly samples: number;
  readonly sigmaRad: number;
}

/** What is to be done to each tile. */
export type TileJob = ShadeJob | BlurJob;

export interface TileTask {
  /** A `TileJob` as JSON. One string is far cheaper to send to many threads than a graph of objects. */
  readonly job: string;
  readonly tiling: Tiling;
  readonly board: number;
}

/** A task then returns, so that other projects get their turn and progress can be shown. */
const SLICE_MS = 50;

let workspace: Workspace | undefined;

function prepare(machine: Machine, job: TileJob): (tile: Rect) => number {
  workspace ??= new Workspace(machine);
  if ('sigmaRad' in job) {
    return ({ y, height }) => {
      for (let row = y; row < y + height; row++)
        machine.kernels.blurRow(job.from, job.to, job.rows, job.stride, row, job.sigmaRad, job.samples);
      return 0;
    };
  }
  const shader = new Shader(machine, workspace, job.scene, job.view, job.samples);
  return (tile) => shader.shade(tile, job.target);
}

/** Returns the number of pixels that it finished. */
export function workOnTiles(machine: Machine, { job, tiling, board: address }: TileTask): number {
  const board = new TileBoard(machine.ints(address, TileBoard.wordsFor(tiling)));
  if (board.exhausted) return 0;
  const doTile = prepare(machine, JSON.parse(job) as TileJob);
  const deadline = performance.now() + SLICE_MS;
  let pixels = 0;
  do {
    const index = board.claim();
    if (index === undefined) break;
    const tile = tileAt(tiling, index);
    board.finish(index, doTile(tile));
    pixels += tile.width * tile.height;
  } while (performance.now() < deadline);
  return pixels;
}
