/** A source can be saved between being hashed and being read. The work that this spoils is done again. */
import { Problems } from '../definition/problem.js';
import type { BuildCache } from '../disk/cache.js';
import { isUnchanged } from '../disk/fingerprint.js';
import type { PlannedOutput } from '../plan/project.js';
import { hashSources, type Hashes } from '../plan/build-key.js';

/** A save takes a moment. A file that spoils this many attempts is still being written, and that is reported. */
const MOST_ATTEMPTS = 3;

async function anyChanged(hashes: Hashes): Promise<boolean> {
  for (const [path, fingerprint] of hashes) if (!(await isUnchanged(path, fingerprint))) return true;
  return false;
}

/** Hashes the sources of `plans` and runs `work`. Only the problems of the last attempt reach `problems`. */
export async function withSteadySources<T>(
  plans: readonly PlannedOutput[],
  cache: BuildCache,
  problems: Problems,
  work: (hashes: Hashes, problems: Problems) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const found = new Problems();
    const hashes = await hashSources(plans, cache, found);
    const result = await work(hashes, found);
    if (found.failed && attempt < MOST_ATTEMPTS && (await anyChanged(hashes))) continue;
    for (const problem of found.list()) problems.add(problem);
    return result;
  }
}
