/**
 * What a pass is. An output is a small graph of passes, and each fills a grid of cells, a tile at a time: pixels of a
 * view, entries of a lookup, partial sums or compressed blocks. A pass is plain data, so it can be hashed, shared
 * between outputs, and sent to a thread. Its type is one module, and one row in `passes/table.ts`.
 */
import type { Rect, Size } from '../geometry/view.js';
import type { Address } from './address.js';
import type { Kernels, Machine } from './machine.js';
import type { Source } from './scene.js';
import type { Mapping, Texture } from './texture.js';
import type { Workspace } from './workspace.js';

export interface Cells extends Size {
  readonly cellBytes: number;
}

export interface Grid extends Cells {
  /** The size of tile that suits it: about a millisecond of work. A grid of one tile is never cut up. */
  readonly tile: Size;
  /** Whatever tile size the user asks for, tiles start at multiples of this. It is one cell unless given. */
  readonly step?: Size;
  /** The work of one cell, where one sample of one layer is 1. A farm sizes its jobs by it. */
  readonly work: number;
}

export interface Pass<Settings = unknown> {
  readonly type: string;
  /** JSON. Together with the inputs, it decides every byte of the result. */
  readonly settings: Settings;
  readonly inputs: readonly Pass[];
  readonly grid: Grid;
}

/** A finished grid in the shared memory, as packed rows from the top. */
export interface PassResult extends Cells {
  readonly address: Address;
}

/** Where cells go: the address of the grid's cell (0, 0), and the step to the row below. */
export interface Target {
  readonly origin: number;
  readonly rowStep: number;
}

/** Counts of the pixels that could not be written as they were. */
export interface Tally {
  nonFinite: number;
  /** Brighter than the `ceiling` of their finish. */
  clipped: number;
}

/** Textures that a pass filters: of a layer's files, or of an input that holds premultiplied RGBA floats. */
export type TextureRequest = { readonly mapping: Mapping } & (
  | {
      readonly layerType: string;
      readonly sources: readonly (Source & { readonly hash: string })[];
      /** Whether integer files are decoded from sRGB. */
      readonly linear: boolean;
    }
  | { readonly input: number }
);

export interface PassContext {
  readonly machine: Machine;
  readonly kernels: Kernels;
  readonly workspace: Workspace;
  /** The result of each input, but for one that is streamed. */
  readonly results: readonly PassResult[];
  /** The textures of each request. */
  readonly textures: readonly (readonly Texture[])[];
  /** Works out a region of the streamed input, of at most `STREAM_BYTES`. It lasts until the next call. */
  readonly stream: (region: Rect) => PassResult;
  /** That of the tile which is being filled. */
  readonly tally: Tally;
}

/** Fills the cells of a tile. Their values must not depend on the tile, and a second run must give the same. */
export type TileFiller = (tile: Rect, target: Target) => void;

export interface PassType<Settings = unknown> {
  readonly name: string;
  /** Shading makes cells from settings, a filter from a map, a reduction sums a map up, and encoding compresses it. */
  readonly kind: 'shade' | 'filter' | 'reduce' | 'encode';
  /**
   * Its first input is never stored whole. Each tile asks for the regions of it that it needs, through `stream`.
   * That suits an input which is large, and of which each cell is needed once.
   */
  readonly streams?: boolean;
  grid(settings: Settings, inputs: readonly Cells[]): Grid;
  textures?(settings: Settings): readonly TextureRequest[];
  /** Awaited before each `prepare`, to bring in code that few outputs need. Not for a pass that is streamed. */
  load?(settings: Settings): Promise<void>;
  /** Called on each thread before it takes tiles, and again every 50 ms, so it should be quick. */
  prepare(settings: Settings, context: PassContext): TileFiller;
}

export interface PassFactory<Settings> extends PassType<Settings> {
  of(settings: Settings, ...inputs: Pass[]): Pass<Settings>;
}

export const passType = <Settings>(type: PassType<Settings>): PassFactory<Settings> => ({
  ...type,
  of(settings, ...inputs) {
    const cells = inputs.map(({ grid }) => grid);
    return { type: type.name, settings, inputs, grid: type.grid(settings, cells) };
  },
});

/** The grid of a pass that is done in one piece, by whichever machine needs it. */
export const singleCell = (cellBytes: number): Grid => ({
  width: 1,
  height: 1,
  cellBytes,
  tile: { width: 1, height: 1 },
  work: 1,
});

export const bytesOf = ({ width, height, cellBytes }: Cells): number => width * height * cellBytes;

export const wholeRegion = ({ width, height }: Size): Rect => ({ x: 0, y: 0, width, height });

/** The target that packs the rows of `region` together, from `address` on. */
export function packedAt(address: number, region: Rect, cellBytes: number): Target {
  const rowStep = region.width * cellBytes;
  return { origin: address - region.y * rowStep - region.x * cellBytes, rowStep };
}

export const cellAt = ({ origin, rowStep }: Target, x: number, y: number, cellBytes: number): Address =>
  (origin + y * rowStep + x * cellBytes) as Address;

export const emptyTally = (): Tally => ({ nonFinite: 0, clipped: 0 });

export const sumTallies = (tallies: readonly Tally[]): Tally => ({
  nonFinite: tallies.reduce((sum, { nonFinite }) => sum + nonFinite, 0),
  clipped: tallies.reduce((sum, { clipped }) => sum + clipped, 0),
});
