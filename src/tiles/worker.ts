/** The entry of each thread in the pool. */
import { workerData } from 'node:worker_threads';
import { Machine, type SharedState } from '../compositor/machine.js';
import { toFailure, type Outcome } from './failure.js';
import { perform, type TaskInput, type TaskName } from './tasks.js';

export interface Message<Name extends TaskName = TaskName> {
  /** Each pool starts with its memory cleared, so a thread that serves a new one needs a new machine. */
  readonly pool: number;
  readonly name: Name;
  readonly input: TaskInput<Name>;
}

let current: { pool: number; machine: Machine } | undefined;

export default async function handle({ pool, name, input }: Message): Promise<Outcome<unknown>> {
  try {
    if (current?.pool !== pool) current = { pool, machine: new Machine(workerData as SharedState) };
    return { value: await perform(current.machine, name, input) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
