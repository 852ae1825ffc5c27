import { buildOnce } from '../batch/builder.js';
import { stopwatch, type BuildResult } from '../report/events.js';
import { validateArguments } from './arguments.js';
import type { BuildOptions } from '../batch/options.js';
import { loadBatch } from '../plan/batch.js';
import { plannerFor } from '../plan/project.js';

/**
 * Builds definitions, and every definition below a folder. Outputs that are up to date are skipped.
 * A project that fails does not stop the rest, and shows in the result.
 * The promise rejects only when an argument is wrong, it is aborted, or it cannot use its farm.
 */
export async function build(paths: string | readonly string[], options: BuildOptions = {}): Promise<BuildResult> {
  validateArguments(paths, options);
  const elapsed = stopwatch();
  return buildOnce(loadBatch([paths].flat(), plannerFor(options)), options, elapsed);
}
