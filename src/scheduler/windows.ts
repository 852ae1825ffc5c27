/** Fills the canvases of an output a window at a time, so that none of them is ever in memory whole. */
import { sumTallies, type Tally } from '../compositor/pass.js';
import { placementsOf, type Canvas } from '../tiles/canvas.js';
import { mapInTurn } from '../tiles/settle.js';
import { overlapsOf, stitchBands, type RenderView } from '../tiles/stitcher.js';
import { windowsOf, type Window } from '../tiles/windows.js';
import { renderView, spreadsExcess, stitchingOf } from './canvas-request.js';
import type { CanvasSink, Filled, Filling } from './canvas-request.js';
import { HalfOverflow } from './half-overflow.js';

/** What a sink looks at beforehand is rendered again in its turn, and only counts then. */
function openSink<T>(filling: Filling<T>, canvas: Canvas): Promise<CanvasSink<T>> {
  const quiet = { ...filling, request: { ...filling.request, onSamples: () => undefined } };
  const stitching = stitchingOf(filling, async (...view) => {
    await renderView(quiet, ...view);
  });
  return filling.request.openSink!(canvas, (places, use) => stitchBands(stitching, canvas, places, use));
}

/** A canvas on its way into a sink, which is opened for its first window. */
interface Flow<T> {
  readonly canvas: Canvas;
  windows: readonly Window[];
  sink?: Promise<CanvasSink<T>> | undefined;
  delivered?: T;
}

/** The first windows of one canvas are rendered while the last of the one before are written. */
async function pour<T>(filling: Filling<T>, flows: readonly Flow<T>[], render: RenderView): Promise<void> {
  const stitching = stitchingOf(filling, render);
  const turns = flows.flatMap((flow) => flow.windows.map((window, index) => ({ flow, window, index })));
  const failures: unknown[] = [];
  await mapInTurn(turns, filling.lanes, async ({ flow, window, index }, earlier) => {
    try {
      const sink = await (flow.sink ??= openSink(filling, flow.canvas));
      await stitchBands(stitching, flow.canvas, window, (bands) => sink.take(bands, index > 0 ? earlier : undefined));
      if (index === flow.windows.length - 1) flow.delivered = await sink.finish();
    } catch (error) {
      // A sink that was waiting for a window which failed would otherwise take the blame.
      failures.push(error);
      throw failures[0];
    }
  });
}

/** The windows that a spread changes are rendered and written again, or else the whole of their file is. */
export async function fillWindows<T>(filling: Filling<T>): Promise<Omit<Filled<T>, 'findings'>> {
  const { local, executor, request, windowPixels = 0 } = filling;
  const overflow = spreadsExcess(request) ? new HalfOverflow(local.machine, request) : undefined;
  const tallies: Tally[] = [];
  const renderFirst: RenderView = async (placement, target, region) => {
    const tally = await renderView(filling, placement, target, region);
    tallies.push(tally);
    overflow?.find(placement, target, region, tally.clipped);
  };
  const flows = request.canvases.map((canvas): Flow<T> => ({ canvas, windows: windowsOf(canvas, windowPixels) }));
  const delivered = (): T[] => flows.map((flow) => flow.delivered!);
  await pour(filling, flows, renderFirst);
  const tally = sumTallies(tallies);
  if (!overflow) return { delivered: delivered(), tally };

  await overflow.spread(executor, request.canvases.flatMap(placementsOf));
  for (const flow of flows) {
    const changed = flow.windows.filter((window) =>
      window
        .flatMap((band) => overlapsOf(flow.canvas, band, request.scene.finish.layout))
        .some(({ placement, region }) => overflow.changes(placement, region)),
    );
    if (changed.length === 0 || (await flow.sink!).canRetake) flow.windows = changed;
    else flow.sink = undefined;
  }
  await pour(filling, flows, async (placement, target, region) => {
    await renderView(filling, placement, target, region);
    overflow.apply(placement, target, region);
  });
  return { delivered: delivered(), tally: { ...tally, clipped: 0 }, overflow: overflow.summary };
}
