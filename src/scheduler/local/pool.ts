import { createRequire } from 'node:module';
import { Piscina } from 'piscina';
import type { Machine } from '../../compositor/machine.js';
import { toError, type Outcome } from '../../tiles/failure.js';
import { recycleMachine } from '../../tiles/memory.js';
import { perform, type TaskInput, type TaskName, type TaskResult } from '../../tiles/tasks.js';
import type { Message } from '../../tiles/worker.js';
import type { Emit } from '../../report/events.js';
import { explain } from '../../report/explain.js';
import { releaseThreads, takeThreads, type Threads } from './idle-threads.js';

/** A task that kills this many threads is at fault itself. */
const MOST_ATTEMPTS = 4;

let poolCount = 0;

/** The worker threads. They start when first needed, and a task whose thread dies is run again. */
export class Pool {
  readonly threads: number;
  readonly #machine: Machine;
  readonly #emit: Emit;
  readonly #number = ++poolCount;
  #piscina: Threads | undefined;
  #isClosed = false;

  constructor(machine: Machine, threads: number, emit: Emit) {
    this.#machine = machine;
    this.threads = threads;
    this.#emit = emit;
  }

  start(): Threads {
    if (this.#isClosed) throw new Error('the threads have been given up');
    if (!this.#piscina) {
      this.#piscina =
        takeThreads(this.#machine.shared.memory, this.threads) ??
        new Piscina({
          filename: createRequire(import.meta.url).resolve('#worker'),
          minThreads: this.threads,
          maxThreads: this.threads,
          recordTiming: false,
          // Workers make little garbage that lasts. A small nursery stays in the cache, and keeps memory flat.
          // V8 would also reserve 512 MiB of addresses for each thread's code, which `ulimit -v` may not allow.
          resourceLimits: { maxYoungGenerationSizeMb: 4, codeRangeSizeMb: 32 },
          workerData: this.#machine.shared,
        });
      this.#piscina.on('error', (error) => this.#emit({ event: 'thread.died', reason: explain(error) }));
    }
    return this.#piscina;
  }

  async run<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskResult<Name>> {
    const outcome = await this.#attempt({ pool: this.#number, name, input });
    if ('failure' in outcome) throw toError(outcome.failure);
    return outcome.value as TaskResult<Name>;
  }

  /** For tasks that do their work on threads of their own, as libvips does, or have next to none. */
  runHere<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskResult<Name>> {
    return perform(this.#machine, name, input);
  }

  /** Gives up the threads and the machine's memory, which nothing may use afterwards. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    if (this.#piscina) await releaseThreads(this.#machine.shared.memory, this.#piscina);
    recycleMachine(this.#machine);
  }

  async #attempt(message: Message): Promise<Outcome<unknown>> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.start().run(message);
      } catch (error) {
        if (this.#isClosed) throw error;
        if (attempt === MOST_ATTEMPTS)
          throw new Error(`its worker thread died ${attempt} times: ${explain(error)}`, { cause: error });
        this.#emit({ event: 'thread.died', reason: explain(error) });
      }
    }
  }
}
