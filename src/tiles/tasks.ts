/** The work that a thread can be given. Arguments and results are plain data, and pixels stay in shared memory. */
import type { Address } from '../compositor/address.js';
import { Compactor } from '../compositor/compact.js';
import type { Machine } from '../compositor/machine.js';
import { reduceMipmaps } from '../compositor/mipmaps.js';
import type { Source } from '../compositor/scene.js';
import { condition, createTextures, type Mapping, type Raster, type Texture } from '../compositor/texture.js';
import { decodedBytes, ImageError, type EncodeOptions, type OpenImage, type Rows } from '../formats/image.js';
import { formatByExtension } from '../formats/table.js';
import type { Size } from '../geometry/view.js';
import { withImage, writeChunks } from './image-file.js';
import { workOnTiles } from './tile-work.js';

/** A stretch of the shared memory. */
export interface Span {
  readonly address: number;
  readonly bytes: number;
}

export interface EncodeTask extends Size {
  readonly path: string;
  readonly extension: string;
  readonly options: EncodeOptions;
  /** By face, then by mip level. */
  readonly surfaces: readonly (readonly Span[])[];
}

export interface DecodeTask {
  readonly path: string;
  readonly source: Source;
  readonly address: Address;
}

function withSource<T>(
  machine: Machine,
  { path, source, address }: DecodeTask,
  use: (image: OpenImage, pixels: Uint8Array) => Promise<T> | T,
): Promise<T> {
  const checkAndUse = (image: OpenImage) => {
    const expected = source.compaction?.from ?? source.info;
    if (decodedBytes(image.info) !== decodedBytes(expected) || image.info.width !== expected.width) {
      throw new ImageError('the file changed while it was being read');
    }
    return use(image, machine.bytes(address, decodedBytes(source.info)));
  };
  return withImage(path, source.extension, checkAndUse, { hdr: source.hdr });
}

/** Each can be run again from the start, should its thread die. */
export const TASKS = {
  decode: (machine: Machine, task: DecodeTask): Promise<Raster> =>
    withSource(machine, task, async (image, pixels) => {
      await image.decode(pixels);
      return condition(machine, task.address, image.info);
    }),

  /** How a file can be read in parts. See `OpenImage`. */
  access: (machine: Machine, task: DecodeTask): Promise<{ bandRows: number | undefined; canStream: boolean }> =>
    withSource(machine, task, ({ bandRows, stream }) => ({ bandRows, canStream: !!stream })),

  /** Fills some rows of a compacted source, which then needs `condition`. Returns how many values were not finite. */
  compactRows: (machine: Machine, task: DecodeTask & { rows: Rows; owner: number }): Promise<number> =>
    withSource(machine, task, async (image) => {
      const compactor = new Compactor(machine, task.owner, task.source.compaction!, task.address, task.rows);
      if (image.stream) {
        await image.stream(compactor.rows, (band) => compactor.take(band));
      } else {
        const bytes = decodedBytes(image.info);
        const whole = machine.bytes(machine.allocate(task.owner, bytes), bytes);
        await image.decode(whole);
        compactor.take(whole);
      }
      return compactor.nonFinite;
    }),

  /** Says whether the file could be decoded in this way. Once all of its rows are, it needs `condition`. */
  decodeRows: (machine: Machine, task: DecodeTask & { rows: Rows }): Promise<boolean> =>
    withSource(machine, task, (image, pixels) => image.decodeRows?.(pixels, task.rows) ?? false),

  condition: (machine: Machine, { source, address }: DecodeTask): Raster => condition(machine, address, source.info),

  texture(machine: Machine, task: { owner: number; rasters: Raster[]; mapping: Mapping; linear: boolean }): Texture[] {
    return createTextures(machine, task.owner, task.rasters, task.mapping, task.linear);
  },

  tiles: workOnTiles,

  mipmaps: reduceMipmaps,

  /** Returns the file's CRC-32. */
  async encode(machine: Machine, { path, extension, options, width, height, surfaces }: EncodeTask): Promise<number> {
    const writer = await formatByExtension(extension)!.write!.load();
    const pixels = surfaces.map((mips) => mips.map(({ address, bytes }) => machine.bytes(address, bytes)));
    return writeChunks(path, writer.encode({ width, height, surfaces: pixels }, options));
  },
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export async function perform<Name extends TaskName>(
  machine: Machine,
  name: Name,
  input: TaskInput<Name>,
): Promise<TaskResult<Name>> {
  const task = TASKS[name] as (machine: Machine, input: TaskInput<Name>) => Promise<TaskResult<Name>>;
  return task(machine, input);
}
