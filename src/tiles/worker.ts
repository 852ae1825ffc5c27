/** The entry of each thread in the pool. */
import { Machine, type SharedState } from '../compositor/machine.js';
import { toFailure, type Outcome } from './failure.js';
import { perform, type TaskInput, type TaskName } from './tasks.js';

export interface Message<Name extends TaskName = TaskName> {
  readonly shared: SharedState;
  readonly name: Name;
  readonly input: TaskInput<Name>;
}

let machine: Machine | undefined;

export default async function handle({ shared, name, input }: Message): Promise<Outcome<unknown>> {
  try {
    machine ??= new Machine(shared);
    return { value: await perform(machine, name, input) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
