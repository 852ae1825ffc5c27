/** What is asked of the renderer for one output, and what the ways of filling its canvases share. */
import type { Tally, Target } from '../compositor/pass.js';
import type { BandPlace } from '../formats/encode/band-writer.js';
import { LARGEST_HALF } from '../formats/half-bits.js';
import type { Rect } from '../geometry/view.js';
import { goalOf, type Canvas, type Placement } from '../tiles/canvas.js';
import type { FilledBand } from '../tiles/encode-tasks.js';
import { newOwner } from '../tiles/memory.js';
import type { Reduce, RenderView, Stitching } from '../tiles/stitcher.js';
import { partFor, type Executor, type SceneRequest, type Session } from './executor.js';
import type { Finding } from './findings.js';
import type { Overflow } from './half-overflow.js';
import type { LocalContext } from './local/context.js';

/** Lends `use` some bands of a canvas. */
export type LendBands = <R>(places: readonly BandPlace[], use: (bands: FilledBand[]) => Promise<R>) => Promise<R>;

/** Takes the bands of one canvas, in order. */
export interface CanvasSink<T> {
  /** Whether it can take a band again, and then be finished again. If not, it has to be opened afresh. */
  readonly canRetake: boolean;
  /** It may be called before the bands that come `earlier` have been taken, or even rendered. */
  take(bands: readonly FilledBand[], earlier?: Promise<unknown>): Promise<void>;
  finish(): Promise<T>;
}

export interface CanvasRequest<T> extends SceneRequest {
  /** None is larger than the first. */
  readonly canvases: readonly Canvas[];
  /** Takes each canvas as it is completed, and again if it has to change. Its memory is reused afterwards. */
  readonly deliver: (canvas: Canvas, surfaces: FilledBand[][]) => Promise<T> | T;
  /** Used instead for canvases that are large, or where memory is short. It gives the same result. */
  readonly openSink?: (canvas: Canvas, lend: LendBands) => Promise<CanvasSink<T>>;
  onSamples?(count: number): void;
}

export interface Filled<T> {
  /** What was last made of each canvas. */
  readonly delivered: T[];
  readonly tally: Tally;
  readonly findings: readonly Finding[];
  /** Present if some pixels were too bright for half floats. */
  readonly overflow?: Overflow | undefined;
}

/** How much of an output is in memory at once. */
export interface Holding {
  /** So many canvases, or windows. */
  readonly lanes: number;
  /** The most pixels in a window. Without this, canvases are held whole. */
  readonly windowPixels?: number;
}

export interface Filling<T> extends Holding {
  readonly local: LocalContext;
  readonly executor: Executor;
  readonly request: CanvasRequest<T>;
  readonly session: Session;
}

/** Whether light that is too bright for its pixels is spread over those around. */
export const spreadsExcess = ({ scene: { finish } }: SceneRequest): boolean =>
  finish.layout.sample === 'f16' && finish.ceiling === LARGEST_HALF;

export function stitchingOf({ local, request: { scene } }: Filling<unknown>, render: RenderView): Stitching {
  const { machine, pool } = local;
  const reduce: Reduce = async (size, levels) => {
    const owner = newOwner();
    try {
      await pool.run('mipmaps', { ...size, levels, dither: scene.finish.dither, owner });
    } finally {
      machine.release(owner);
    }
  };
  return { machine, layout: scene.finish.layout, render, reduce };
}

export function renderView(
  { request, session }: Filling<unknown>,
  placement: Placement,
  target: Target,
  region: Rect,
): Promise<Tally> {
  const onCells = (count: number): void => request.onSamples?.(count * placement.samples ** 2);
  return session.render({ ...partFor(request.scene, goalOf(placement)), region }, target, onCells);
}
