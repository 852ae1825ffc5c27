/**
 * The threads of a pool that has closed wait a moment for the next one, so that a program which renders in a loop
 * starts and warms them only once. They belong to one memory, and do not keep the process alive.
 */
import type { Piscina } from 'piscina';
import type { Outcome } from '../../tiles/failure.js';
import type { Message } from '../../tiles/worker.js';

export type Threads = Piscina<Message, Outcome<unknown>>;

/** Long enough to span what a program does between two calls. Until then, the threads hold on to their memory. */
const LINGER_MS = 2000;

const idle = new Map<WebAssembly.Memory, { threads: Threads; timer: NodeJS.Timeout }>();

function remove(memory: WebAssembly.Memory): Threads | undefined {
  const entry = idle.get(memory);
  idle.delete(memory);
  clearTimeout(entry?.timer);
  return entry?.threads;
}

/** A thread that is still starting, or still at work, would keep the process alive. */
const areAllIdle = (threads: Threads, count: number): boolean =>
  threads.maxThreads === count && threads.idleThreads === count && threads.queueSize === 0;

/** Keeps the threads if all of them are idle, and otherwise ends them. */
export async function releaseThreads(memory: WebAssembly.Memory, threads: Threads): Promise<void> {
  if (!areAllIdle(threads, threads.maxThreads)) return threads.destroy();
  // No caller is left to tell, and Piscina replaces a thread that dies.
  threads.removeAllListeners('error').on('error', () => undefined);
  idle.set(memory, { threads, timer: setTimeout(() => void remove(memory)?.destroy(), LINGER_MS).unref() });
}

/** The threads that last worked in `memory`, if they are still there and there are `count` of them. */
export function takeThreads(memory: WebAssembly.Memory, count: number): Threads | undefined {
  const threads = remove(memory);
  if (threads && areAllIdle(threads, count)) return threads;
  void threads?.destroy();
  return undefined;
}
