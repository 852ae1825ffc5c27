/** Fills the canvases of one output through an executor. */
import { sumTallies, wholeRegion, type Tally, type Target } from '../compositor/pass.js';
import { placementsOf, type Canvas, type Placement } from '../tiles/canvas.js';
import type { FilledBand } from '../tiles/encode-tasks.js';
import { mapInLanes } from '../tiles/settle.js';
import { stitch, type RenderView } from '../tiles/stitcher.js';
import { renderView, spreadsExcess, stitchingOf } from './canvas-request.js';
import type { CanvasRequest, Filled, Filling, Holding } from './canvas-request.js';
import type { Executor } from './executor.js';
import { HalfOverflow } from './half-overflow.js';
import type { LocalContext } from './local/context.js';
import { fillWindows } from './windows.js';

const stitchCanvas = <R>(
  filling: Filling<unknown>,
  canvas: Canvas,
  render: RenderView,
  deliver: (surfaces: FilledBand[][]) => Promise<R> | R,
): Promise<R> => stitch(stitchingOf(filling, render), canvas, deliver);

async function fillPlainly<T>(filling: Filling<T>): Promise<Omit<Filled<T>, 'findings'>> {
  const { request, lanes } = filling;
  const tallies: Tally[] = [];
  const render: RenderView = async (...view) => void tallies.push(await renderView(filling, ...view));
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
  const deliver = async (canvas: Canvas, surfaces: FilledBand[][]): Promise<void> =>
    void delivered.set(canvas, await request.deliver(canvas, surfaces));

  let nonFinite = 0;
  const renderFirst: RenderView = async (placement, target, region) => {
    const tally = await renderView(filling, placement, target, region);
    nonFinite += tally.nonFinite;
    targets.set(placement, target);
    overflow.find(placement, target, region, tally.clipped);
  };
  if (canvases.length === 1) {
    await stitchCanvas(filling, canvases[0]!, renderFirst, async (surfaces) => {
      await overflow.spread(executor, placementsOf(canvases[0]!));
      for (const [placement, target] of targets) overflow.apply(placement, target, wholeRegion(placement.view));
      await deliver(canvases[0]!, surfaces);
    });
  } else {
    await mapInLanes(canvases, lanes, (canvas) =>
      stitchCanvas(filling, canvas, renderFirst, (surfaces) =>
        isAffected(canvas) ? undefined : deliver(canvas, surfaces),
      ),
    );
    await overflow.spread(executor, canvases.flatMap(placementsOf));
    const renderAgain: RenderView = async (placement, target, region) => {
      await renderView(filling, placement, target, region);
      overflow.apply(placement, target, region);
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
  holding: Holding,
): Promise<Filled<T>> {
  request.signal.throwIfAborted();
  const session = await executor.open(request);
  try {
    const fill = holding.windowPixels !== undefined ? fillWindows : spreadsExcess(request) ? fillHalves : fillPlainly;
    return { ...(await fill({ local, executor, request, session, ...holding })), findings: session.findings.list() };
  } finally {
    session.close();
  }
}
