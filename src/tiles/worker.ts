/** The entry of each thread in the pool. */
import { workerData } from 'node:worker_threads';
import { Machine, type SharedState } from '../compositor/machine.js';
import { toFailure, type Outcome } from './failure.js';
import { perform, type TaskInput, type TaskName } from './tasks.js';

export interface Message<Name extends TaskName = TaskName> {
  readonly name: Name;
  readonly input: TaskInput<Name>;
}

const machine = new Machine(workerData as SharedState);

export default async function handle({ name, input }: Message): Promise<Outcome<unknown>> {
  try {
    return { value: await perform(machine, name, input) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
