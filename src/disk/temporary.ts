/** The names of temporary files. Each says which process made it, so that only a dead process's files are removed. */
import { readFileSync, readlinkSync } from 'node:fs';
import { unlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { namesIn, statOrNothing } from './paths.js';

const TEMPORARY = /^\.skyloom-(\w+)-(\d+)-\w+-\d+\.tmp$/;
/** A process elsewhere cannot be asked whether it lives, so its files are left for longer than any build takes. */
const ABANDONED_MS = 24 * 3600 * 1000;
/** The worker threads of a process share its number, and each has its own copy of this module. */
const THREAD = Math.random().toString(36).slice(2, 10);

let serial = 0;
let knownPidSpace: string | undefined;

/** Containers can share a host name and still number their processes apart. Linux tells them apart in /proc. */
function linuxNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid') + readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
  } catch {
    return '';
  }
}

/** Two processes with the same value mean the same thing by a process number. */
const pidSpace = (): string => (knownPidSpace ??= crc32(hostname() + linuxNamespace()).toString(16));

export const temporaryIn = (folder: string): string =>
  join(folder, `.skyloom-${pidSpace()}-${process.pid}-${THREAD}-${serial++}.tmp`);

export const isTemporary = (name: string): boolean => TEMPORARY.test(name);

/** A file that cannot be removed is only litter, and a later build tries again. */
export const removeQuietly = (path: string): Promise<void> => unlink(path).catch(() => undefined);

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes what killed builds left behind, and nothing that a running one is writing. It lists each folder once. */
export class Sweeper {
  readonly #swept = new Set<string>();

  async sweep(folder: string, now = Date.now()): Promise<void> {
    if (this.#swept.has(folder)) return;
    this.#swept.add(folder);
    for (const name of namesIn(folder)) {
      const [, space, pid] = TEMPORARY.exec(name) ?? [];
      if (pid === undefined) continue;
      const path = join(folder, name);
      const dead = space === pidSpace() && !isAlive(Number(pid));
      // An old output that has just been set aside keeps its time of writing, but not its time of status change.
      if (dead || now - (statOrNothing(path)?.ctimeMs ?? now) > ABANDONED_MS) await removeQuietly(path);
    }
  }
}
