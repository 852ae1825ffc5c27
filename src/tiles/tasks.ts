/** The work that a thread can be given. Arguments and results are plain data, and pixels stay in shared memory. */
import type { Machine } from '../compositor/machine.js';
import { reduceMipmaps } from '../compositor/mipmaps.js';
import { createTextures, type Mapping, type Raster, type Texture } from '../compositor/texture.js';
import type { EncodeOptions } from '../formats/image.js';
import { formatByExtension } from '../formats/table.js';
import type { Size } from '../geometry/view.js';
import { DECODE_TASKS } from './decode-tasks.js';
import { writeChunks } from './image-file.js';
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

/** Each can be run again from the start, should its thread die. */
export const TASKS = {
  ...DECODE_TASKS,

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
