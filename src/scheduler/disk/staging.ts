/** Files are written under temporary names and then renamed, so each appears whole or not at all. */
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { settleAll } from '../../tiles/settle.js';
import { stampFrom } from './fingerprint.js';
import { namesIn, statOrNothing } from './paths.js';

const HOST = crc32(hostname()).toString(16);
/** Tells this process from an earlier one that had its number, as every first process of a container has. */
const RUN = Math.random().toString(36).slice(2, 10);
const TEMPORARY = /^\.skyloom-(\w+)-(\d+)-(\w+)-\d+\.tmp$/;
/** Another machine's process cannot be asked whether it lives. */
const ABANDONED_MS = 24 * 3600 * 1000;

let serial = 0;

export const isTemporary = (name: string): boolean => TEMPORARY.test(name);

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function removeQuietly(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // It is only litter, and the next build tries again.
  }
}

/** Removes what killed builds left in `folder`, and nothing that a running one is writing. */
export function clearLeftovers(folder: string): void {
  for (const name of namesIn(folder)) {
    const [, host, pid, run] = TEMPORARY.exec(name) ?? [];
    if (run === undefined || run === RUN) continue;
    const path = join(folder, name);
    const dead = host === HOST && (Number(pid) === process.pid || !isAlive(Number(pid)));
    if (dead || Date.now() - (statOrNothing(path)?.mtimeMs ?? 0) > ABANDONED_MS) removeQuietly(path);
  }
}

/** A set of files that replace their old selves together. */
export class Staging {
  readonly #temporaries = new Map<string, string>();

  /** Where to write what will become `path`. Its folder is made if it is missing. */
  stage(path: string): string {
    // Found out now, it cannot stop a commit half way.
    if (statOrNothing(path)?.isDirectory()) throw new Error('it is a folder');
    mkdirSync(dirname(path), { recursive: true });
    const temporary =
      this.#temporaries.get(path) ?? join(dirname(path), `.skyloom-${HOST}-${process.pid}-${RUN}-${serial++}.tmp`);
    this.#temporaries.set(path, temporary);
    return temporary;
  }

  /**
   * Returns the stamp of each file, unless another process has already replaced it again.
   * The renames go side by side and off this thread: replacing a file makes ext4 flush the new one.
   */
  async commit(): Promise<Map<string, string>> {
    const stamps = new Map<string, string>();
    const renames = [...this.#temporaries].map(async ([path, temporary]) => {
      const { ino } = statSync(temporary);
      await rename(temporary, path);
      this.#temporaries.delete(path);
      const stats = statOrNothing(path);
      if (stats?.ino === ino) stamps.set(path, stampFrom(stats));
    });
    await settleAll(renames);
    return stamps;
  }

  /** Removes whatever was not committed. */
  discard(): void {
    for (const temporary of this.#temporaries.values()) removeQuietly(temporary);
    this.#temporaries.clear();
  }
}
