/** Cuts work into jobs of about one size: large grids into bands, and small ones together. */
import { bytesOf, type Grid } from '../../compositor/pass.js';
import type { Size } from '../../geometry/view.js';
import type { Part } from '../executor.js';

/**
 * Samples times layers: a fraction of a second for one core. That dwarfs the cost of a job's messages,
 * and is little to wait for at the end of a build or to lose with a worker.
 */
const JOB_WORK = 2 ** 26;
/** The most that a worker accepts. A build asks for less, so that each reply fits in any Redis. */
export const MOST_JOB_BYTES = 4 * 2 ** 20;
export const MOST_JOB_PARTS = 256;

const ONE_CELL: Size = { width: 1, height: 1 };

export const cellsIn = ({ region }: Part): number => region.width * region.height;

export const bytesIn = (parts: readonly Part[]): number =>
  parts.reduce((sum, part) => sum + cellsIn(part) * part.pass.grid.cellBytes, 0);

/** A pass that is done in one piece, or whose smallest piece fits no reply, is left to each worker that needs it. */
export const canSpread = ({ width, height, cellBytes, tile, step = ONE_CELL }: Grid, replyBytes: number): boolean =>
  (width > tile.width || height > tile.height) && bytesOf({ ...step, cellBytes }) <= replyBytes;

const cellsInAJob = ({ work, cellBytes }: Grid, replyBytes: number): number =>
  Math.min(JOB_WORK / work, replyBytes / cellBytes);

const wholeUnits = (cells: number, unit: number): number => Math.max(1, Math.floor(cells / unit)) * unit;

/** Bands of whole tiles, or of the grid's steps if a tile fits no reply. A row that is more than a job is cut across. */
export function bandsOf(part: Part, replyBytes: number): Part[] {
  const { region } = part;
  const { tile, step = ONE_CELL, cellBytes } = part.pass.grid;
  const unit = bytesOf({ ...tile, cellBytes }) <= replyBytes ? tile : step;
  const cells = cellsInAJob(part.pass.grid, replyBytes);
  const [rows, columns] = [wholeUnits(cells / region.width, unit.height), wholeUnits(cells / unit.height, unit.width)];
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
export function intoJobs<T extends { readonly part: Part }>(bands: readonly T[], replyBytes: number): T[][] {
  const jobs: T[][] = [];
  let filled = Infinity;
  for (const band of bands) {
    const share = Math.max(cellsIn(band.part) / cellsInAJob(band.part.pass.grid, replyBytes), 1 / MOST_JOB_PARTS);
    if (filled + share > 1) {
      jobs.push([]);
      filled = 0;
    }
    jobs.at(-1)!.push(band);
    filled += share;
  }
  return jobs;
}
