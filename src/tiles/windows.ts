/** Cuts a canvas into windows: the runs of its bands that are in memory together, where all of it cannot be. */
import { bandsIn, shapeOf, type BandPlace } from '../formats/encode/band-writer.js';
import { bytesPerPixel, type PixelLayout } from '../formats/image.js';
import type { Size } from '../geometry/view.js';
import type { Canvas } from './canvas.js';

export type Window = readonly BandPlace[];

export const pixelsIn = (bands: readonly Size[]): number =>
  bands.reduce((sum, { width, height }) => sum + width * height, 0);

/** Keeps the order. A band of more than `mostPixels` is a run by itself. */
export function runsOf<Band extends Size>(bands: readonly Band[], mostPixels: number): Band[][] {
  const runs: Band[][] = [];
  let pixels = Infinity;
  for (const band of bands) {
    pixels += pixelsIn([band]);
    if (pixels > mostPixels) {
      runs.push([]);
      pixels = pixelsIn([band]);
    }
    runs.at(-1)!.push(band);
  }
  return runs;
}

/** Its mip levels have no views of their own, and are reduced from the first. */
export const isReduced = ({ surfaces }: Canvas): boolean => surfaces[0]![1]?.placements.length === 0;

/** Levels that are reduced need the whole of their face. */
export function windowsOf(canvas: Canvas, mostPixels: number): Window[] {
  const bands = bandsIn(shapeOf(canvas));
  if (!isReduced(canvas)) return runsOf(bands, mostPixels);
  return canvas.surfaces.map((_, face) => bands.filter((band) => band.face === face));
}

/** The most memory that one of those windows takes. Reducing works in floats, which take as much as the first level. */
export function windowBytes(canvas: Canvas, mostPixels: number, layout: PixelLayout): number {
  const largest = windowsOf(canvas, mostPixels).reduce((most, window) => Math.max(most, pixelsIn(window)), 0);
  return (largest + (isReduced(canvas) ? pixelsIn([canvas]) : 0)) * bytesPerPixel(layout);
}
