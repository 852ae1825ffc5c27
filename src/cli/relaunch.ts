/** Under a tight `ulimit -v`, the command runs itself again with a flag that Node only accepts as it starts. */
import { availableParallelism, constants } from 'node:os';
import { freeAddressSpace, GUARDED_MEMORY_BYTES, hasGuardPages, NO_GUARD_PAGES } from '../tiles/address-space.js';

/** A thread reserves room for its compiled code, its stack and its malloc arena, and may load a codec's memory. */
const THREAD_BYTES = 2 ** 30;

/** The shared memory is guarded, and so is that of any WebAssembly codec that a thread loads. */
export const needsRelaunch = (): boolean =>
  freeAddressSpace() < (1 + availableParallelism()) * (GUARDED_MEMORY_BYTES + THREAD_BYTES) && hasGuardPages();

/** Runs the same command in a child process, passes signals on to it, and takes its exit status. */
export async function relaunch(): Promise<void> {
  const { spawn } = await import('node:child_process');
  const child = spawn(process.execPath, [...process.execArgv, NO_GUARD_PAGES, ...process.argv.slice(1)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // Each malloc arena reserves 64 MiB, and glibc would make one for every thread.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.on(name, () => child.kill(name));
  process.exitCode = await new Promise<number>((resolve, reject) => {
    child.on('error', reject).on('exit', (status, signal) => resolve(status ?? 128 + constants.signals[signal!]));
  });
}

export const isRelaunched = (): boolean => process.channel !== undefined && process.execArgv.includes(NO_GUARD_PAGES);

/** Stops the child if its parent is killed outright, so that no daemon is left behind. */
export function stopWithParent(): void {
  process.once('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel?.unref();
}
