/** Decides how much of an output's pixels are in memory at once. It never changes a byte. */
import { BAND_PIXELS } from '../formats/encode/band-writer.js';
import { bytesPerPixel } from '../formats/image.js';
import { canvasBytes } from '../tiles/canvas.js';
import { windowBytes } from '../tiles/windows.js';
import { spreadsExcess, type CanvasRequest, type Holding } from './canvas-request.js';

/** Above this, touching fresh pages for a whole canvas takes longer than the extra tasks of its windows. */
const SMALL_CANVAS_BYTES = 32 * 2 ** 20;

/** Windows may take this share of the budget even when the sources leave none, or the threads would starve. */
const LEAST_SHARE = 1 / 8;

/** One window is rendered while another is encoded and a third is written. */
const USUAL_LANES = 3;

/** A window has a band for each thread, up to so many. */
const MOST_BANDS = 8;

export interface Room {
  /** The budget, and what the sources and passes take of it. */
  readonly limit: number;
  readonly taken: number;
  readonly threads: number;
  /** So many canvases or windows at once keep every thread busy. */
  readonly mostLanes: number;
}

/** Small canvases are held whole if one fits. So are halves, whose windows might have to be rendered twice. */
export function holdingFor(request: CanvasRequest<unknown>, room: Room): Holding & { bytes: number } {
  const { limit, taken, threads, mostLanes } = room;
  const [canvas, { layout }] = [request.canvases[0]!, request.scene.finish];
  const inLanes = (bytesEach: number, space: number, most: number) => {
    const lanes = Math.max(1, Math.min(most, Math.floor(space / bytesEach)));
    return { lanes, bytes: lanes * bytesEach };
  };
  const spare = Math.min(limit / 2, limit - taken);
  const space = Math.max(spare, LEAST_SHARE * limit);
  const whole = canvasBytes(canvas, layout);
  const suitsWhole = whole <= space && (whole <= SMALL_CANVAS_BYTES || spreadsExcess(request));
  if (suitsWhole || !request.openSink) return inLanes(whole, spare, Math.min(request.canvases.length, mostLanes));
  const windowPixels = Math.min(
    Math.min(threads, MOST_BANDS) * BAND_PIXELS,
    space / USUAL_LANES / bytesPerPixel(layout),
  );
  return { windowPixels, ...inLanes(windowBytes(canvas, windowPixels, layout), space, mostLanes) };
}

/** The least that will do. */
export const leastHolding = ({ openSink }: CanvasRequest<unknown>): Holding => ({
  lanes: 1,
  ...(openSink && { windowPixels: 0 }),
});
