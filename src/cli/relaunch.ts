/** Under a tight `ulimit -v`, the command runs itself again with a flag that Node only accepts as it starts. */
import { once } from 'node:events';
import { availableParallelism, constants } from 'node:os';
import { freeAddressSpace, GUARDED_MEMORY_BYTES, hasGuardPages, NO_GUARD_PAGES } from '../tiles/address-space.js';

/** A thread reserves room for its compiled code, its stack and its malloc arena. */
const THREAD_BYTES = 2 ** 30;

/** Each codec that a thread loads has a memory of its own. There are about this many. */
const CODECS = 10;

/** The shared memory is guarded, and so is that of each codec. */
export const needsRelaunch = (): boolean =>
  freeAddressSpace() < (1 + availableParallelism()) * (CODECS * GUARDED_MEMORY_BYTES + THREAD_BYTES) && hasGuardPages();

/** How V8 and libuv end a process in which a thread cannot reserve its memory. */
const FATAL_SIGNALS = new Set(['SIGABRT', 'SIGTRAP', 'SIGILL']);

/** Runs the same command in a child process, passes signals on to it, and takes its exit status. */
export async function relaunch(): Promise<void> {
  const { spawn } = await import('node:child_process');
  const child = spawn(process.execPath, [...process.execArgv, NO_GUARD_PAGES, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // Each malloc arena reserves 64 MiB, and glibc would make one for every thread.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.on(name, () => child.kill(name));
  const [status, signal] = (await once(child, 'exit')) as [number, null] | [null, NodeJS.Signals];
  if (signal !== null && FATAL_SIGNALS.has(signal))
    throw new Error(
      `Node died of ${signal}, most likely for want of address space; raise \`ulimit -v\`, or lower --threads`,
    );
  process.exitCode = status ?? 128 + constants.signals[signal];
}

export const isRelaunched = (): boolean => process.channel !== undefined && process.execArgv.includes(NO_GUARD_PAGES);

/** Stops the child if its parent is killed outright, so that no daemon is left behind. */
export function stopWithParent(): void {
  process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel?.unref();
}
