import { Builder } from './builder.js';
import { stopwatch, type BuildResult } from './events.js';
import type { BuildOptions } from './options.js';
import { loadBatch, type Member } from './plan/batch.js';
import { Claims } from './plan/claims.js';
import { plannerFor } from './plan/project.js';

export async function buildOnce(
  members: readonly Member[],
  options: BuildOptions,
  elapsed = stopwatch(),
): Promise<BuildResult> {
  const builder = new Builder(options);
  try {
    return await builder.round(
      members,
      new Claims(members.map(({ project }) => project)),
      options.force ?? false,
      elapsed,
    );
  } finally {
    await builder.close();
  }
}

/**
 * Builds definitions, and every definition below a folder. Outputs that are up to date are skipped.
 * A project that fails does not stop the rest, and shows in the result.
 * The promise rejects only when it is aborted, or cannot connect to its farm.
 */
export async function build(paths: string | readonly string[], options: BuildOptions = {}): Promise<BuildResult> {
  const elapsed = stopwatch();
  return buildOnce(loadBatch([paths].flat(), plannerFor(options)), options, elapsed);
}
