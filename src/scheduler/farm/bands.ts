/** Cuts work into jobs of about one size: large views into bands, and small ones together. */
import { BLOCK_HEIGHT, BLOCK_WIDTH } from '../../compositor/codes.js';
import type { Scene, SceneLayer } from '../../compositor/scene.js';
import { bytesPerPixel } from '../../formats/image.js';
import type { Part } from '../executor.js';

/**
 * Samples times layers: a fraction of a second for one core. That dwarfs the cost of a job's messages,
 * and is little to wait for at the end of a build or to lose with a worker.
 */
const JOB_WORK = 2 ** 26;
/** The most that a worker accepts. A build asks for less, so that each reply fits in any Redis. */
export const MOST_JOB_BYTES = 4 * 2 ** 20;
export const MOST_JOB_PARTS = 256;

/** The work and the bytes that one pixel of a scene takes. */
export interface PixelCost {
  readonly layers: number;
  readonly pixelBytes: number;
}

const countLayers = (stack: readonly SceneLayer[]): number =>
  stack.reduce((sum, { children }) => sum + 1 + countLayers(children), 0);

export const pixelCostOf = ({ layers, finish }: Scene): PixelCost => ({
  layers: Math.max(1, countLayers(layers)),
  pixelBytes: bytesPerPixel(finish.layout),
});

export const pixelsIn = (parts: readonly Part[]): number =>
  parts.reduce((sum, { region }) => sum + region.width * region.height, 0);

const pixelsInAJob = ({ samples }: Part, { layers, pixelBytes }: PixelCost, replyBytes: number): number =>
  Math.min(JOB_WORK / (samples ** 2 * layers), replyBytes / pixelBytes);

const wholeBlocks = (pixels: number, block: number): number => Math.max(1, Math.floor(pixels / block)) * block;

/** Bands of whole blocks. Where one row of blocks is more than a job, it is cut across as well. */
export function bandsOf(part: Part, cost: PixelCost, replyBytes: number): Part[] {
  const { region } = part;
  const pixels = pixelsInAJob(part, cost, replyBytes);
  const [rows, columns] = [
    wholeBlocks(pixels / region.width, BLOCK_HEIGHT),
    wholeBlocks(pixels / BLOCK_HEIGHT, BLOCK_WIDTH),
  ];
  const bands: Part[] = [];
  for (let y = 0; y < region.height; y += rows) {
    for (let x = 0; x < region.width; x += columns) {
      const size = { width: Math.min(columns, region.width - x), height: Math.min(rows, region.height - y) };
      bands.push({ ...part, region: { x: region.x + x, y: region.y + y, ...size } });
    }
  }
  return bands;
}

/** Keeps the order, so that the first file can be encoded while the last is rendered. */
export function intoJobs<T extends { readonly part: Part }>(
  bands: readonly T[],
  cost: PixelCost,
  replyBytes: number,
): T[][] {
  const jobs: T[][] = [];
  let filled = Infinity;
  for (const band of bands) {
    const share = Math.max(pixelsIn([band.part]) / pixelsInAJob(band.part, cost, replyBytes), 1 / MOST_JOB_PARTS);
    if (filled + share > 1) {
      jobs.push([]);
      filled = 0;
    }
    jobs.at(-1)!.push(band);
    filled += share;
  }
  return jobs;
}
