/** Fills the canvases of one output through an executor. */
import { sumTallies, type Tally, type Target } from '../compositor/pass.js';
import { LARGEST_HALF } from '../formats/half-bits.js';
import { goalOf, placementsOf, type Canvas, type Placement } from '../tiles/canvas.js';
import { newOwner } from '../tiles/memory.js';
import { mapInLanes } from '../tiles/settle.js';
import { stitch, type Reduce, type RenderView } from '../tiles/stitcher.js';
import type { Span } from '../tiles/tasks.js';
import { partFor, type Executor, type SceneRequest, type Session } from './executor.js';
import type { Finding } from './findings.js';
import { HalfOverflow, type Overflow } from './half-overflow.js';
import type { LocalContext } from './local/context.js';

export interface CanvasRequest<T> extends SceneRequest {
  readonly canvases: readonly Canvas[];
  /** Takes each canvas as it is completed, and again if it has to change. Its memory is reused afterwards. */
  deliver(canvas: Canvas, surfaces: Span[][]): Promise<T> | T;
  onSamples?(count: number): void;
}

export interface Filled<T> {
  /** What `deliver` last made of each canvas. */
  readonly delivered: T[];
  readonly tally: Tally;
  readonly findings: readonly Finding[];
  /** Present if some pixels were too bright for half floats. */
  readonly overflow?: Overflow | undefined;
}

/** What the steps of filling an output share. */
interface Filling<T> {
  readonly local: LocalContext;
  readonly executor: Executor;
  readonly request: CanvasRequest<T>;
  readonly session: Session;
  /** How many canvases may be in memory at once. */
  readonly lanes: number;
}

function stitchCanvas<R>(
  { local: { machine, pool }, request: { scene } }: Filling<unknown>,
  canvas: Canvas,
  render: RenderView,
  deliver: (surfaces: Span[][]) => Promise<R> | R,
): Promise<R> {
  const reduce: Reduce = async (size, levels) => {
    const owner = newOwner();
    try {
      await pool.run('mipmaps', { ...size, levels, dither: scene.finish.dither, owner });
    } finally {
      machine.release(owner);
    }
  };
  return stitch(machine, canvas, scene.finish.layout, { render, reduce }, deliver);
}

function renderView({ request, session }: Filling<unknown>, placement: Placement, target: Target): Promise<Tally> {
  const onCells = (count: number): void => request.onSamples?.(count * placement.samples ** 2);
  return session.render(partFor(request.scene, goalOf(placement)), target, onCells);
}

async function fillPlainly<T>(filling: Filling<T>): Promise<Omit<Filled<T>, 'findings'>> {
  const { request, lanes } = filling;
  const tallies: Tally[] = [];
  const render: RenderView = async (placement, target) =>
    void tallies.push(await renderView(filling, placement, target));
  const delivered = await mapInLanes(request.canvases, lanes, (canvas) =>
    stitchCanvas(filling, canvas, render, (surfaces) => request.deliver(canvas, surfaces)),
  );
  return { delivered, tally: sumTallies(tallies) };
}

/**
 * The light that half floats cannot hold may spread from one face into the next, so it is only placed once all faces
 * have been seen. An output of one canvas is then still in memory. Otherwise the canvases that change are rendered again.
 */
async function fillHalves<T>(filling: Filling<T>): Promise<Omit<Filled<T>, 'findings'>> {
  const { local, executor, request, lanes } = filling;
  const { canvases } = request;
  const overflow = new HalfOverflow(local.machine, request);
  const isAffected = (canvas: Canvas): boolean => placementsOf(canvas).some((placement) => overflow.affects(placement));
  const [targets, delivered] = [new Map<Placement, Target>(), new Map<Canvas, T>()];
  const deliver = async (canvas: Canvas, surfaces: Span[][]): Promise<void> =>
    void delivered.set(canvas, await request.deliver(canvas, surfaces));

  let nonFinite = 0;
  const renderFirst: RenderView = async (placement, target) => {
    const tally = await renderView(filling, placement, target);
    nonFinite += tally.nonFinite;
    targets.set(placement, target);
    overflow.find(placement, target, tally.clipped);
  };
  if (canvases.length === 1) {
    await stitchCanvas(filling, canvases[0]!, renderFirst, async (surfaces) => {
      await overflow.spread(executor, placementsOf(canvases[0]!));
      for (const [placement, target] of targets) overflow.apply(placement, target);
      await deliver(canvases[0]!, surfaces);
    });
  } else {
    await mapInLanes(canvases, lanes, (canvas) =>
      stitchCanvas(filling, canvas, renderFirst, (surfaces) =>
        isAffected(canvas) ? undefined : deliver(canvas, surfaces),
      ),
    );
    await overflow.spread(executor, canvases.flatMap(placementsOf));
    const renderAgain: RenderView = async (placement, target) => {
      await renderView(filling, placement, target);
      overflow.apply(placement, target);
    };
    await mapInLanes(canvases.filter(isAffected), lanes, (canvas) =>
      stitchCanvas(filling, canvas, renderAgain, (surfaces) => deliver(canvas, surfaces)),
    );
  }
  return {
    delivered: canvases.map((canvas) => delivered.get(canvas)!),
    tally: { nonFinite, clipped: 0 },
    overflow: overflow.summary,
  };
}

export async function fillCanvases<T>(
  local: LocalContext,
  executor: Executor,
  request: CanvasRequest<T>,
  lanes: number,
): Promise<Filled<T>> {
  request.signal.throwIfAborted();
  const session = await executor.open(request);
  try {
    const { layout, ceiling } = request.scene.finish;
    const fill = layout.sample === 'f16' && ceiling === LARGEST_HALF ? fillHalves : fillPlainly;
    return { ...(await fill({ local, executor, request, session, lanes })), findings: session.findings.list() };
  } finally {
    session.close();
  }
}
