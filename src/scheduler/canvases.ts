/** Fills the canvases of one output through an executor. */
import { sumTallies, type Tally } from '../compositor/pass.js';
import { goalOf, type Canvas } from '../tiles/canvas.js';
import { newOwner } from '../tiles/memory.js';
import { mapInLanes } from '../tiles/settle.js';
import { stitch, type Reduce, type RenderView } from '../tiles/stitcher.js';
import type { Span } from '../tiles/tasks.js';
import { partFor, type Executor, type SceneRequest } from './executor.js';
import type { Finding } from './findings.js';
import type { LocalContext } from './local/context.js';

export interface CanvasRequest<T> extends SceneRequest {
  readonly canvases: readonly Canvas[];
  /** Takes each canvas as it is completed. Its memory is reused afterwards. */
  deliver(canvas: Canvas, surfaces: Span[][]): Promise<T> | T;
  onSamples?(count: number): void;
}

export interface Filled<T> {
  /** What `deliver` made of each canvas. */
  readonly delivered: T[];
  readonly tally: Tally;
  readonly findings: readonly Finding[];
}

export async function fillCanvases<T>(
  { machine, pool }: LocalContext,
  executor: Executor,
  request: CanvasRequest<T>,
  lanes: number,
): Promise<Filled<T>> {
  const { scene, canvases, signal } = request;
  signal.throwIfAborted();
  const session = await executor.open(request);
  const tallies: Tally[] = [];
  const render: RenderView = async (placement, target) => {
    const goal = goalOf(placement);
    const onCells = (count: number): void => request.onSamples?.(count * goal.samples ** 2);
    tallies.push(await session.render(partFor(scene, goal), target, onCells));
  };
  const reduce: Reduce = async (size, levels) => {
    const owner = newOwner();
    try {
      await pool.run('mipmaps', { ...size, levels, dither: scene.finish.dither, owner });
    } finally {
      machine.release(owner);
    }
  };
  try {
    const delivered = await mapInLanes(canvases, lanes, (canvas) =>
      stitch(machine, canvas, scene.finish.layout, { render, reduce }, (surfaces) => request.deliver(canvas, surfaces)),
    );
    return { delivered, tally: sumTallies(tallies), findings: session.findings.list() };
  } finally {
    session.close();
  }
}
