/** The work that a thread can be given. Arguments and results are plain data, and pixels stay in shared memory. */
import type { Machine } from '../compositor/machine.js';
import { reduceMipmaps } from '../compositor/mipmaps.js';
import { createTextures, type Mapping, type Raster, type Texture } from '../compositor/texture.js';
import { DECODE_TASKS } from './decode-tasks.js';
import { ENCODE_TASKS } from './encode-tasks.js';
import { workOnTiles } from './tile-work.js';

/** Each can be run again from the start, should its thread die. */
export const TASKS = {
  ...DECODE_TASKS,
  ...ENCODE_TASKS,

  texture(machine: Machine, task: { owner: number; rasters: Raster[]; mapping: Mapping; linear: boolean }): Texture[] {
    return createTextures(machine, task.owner, task.rasters, task.mapping, task.linear);
  },

  tiles: workOnTiles,

  mipmaps: reduceMipmaps,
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
