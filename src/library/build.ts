import { buildOnce } from '../batch/builder.js';
import type { BuildResult } from '../report/events.js';
import type { BuildOptions } from '../batch/options.js';
import { loadBatch } from '../plan/batch.js';
import type { Definition } from './definition.js';
import { withDefinitions } from './object-project.js';

/**
 * Builds definitions, and every definition below a folder, or one that is an object. Outputs that are up to date are
 * skipped. A project that fails does not stop the rest, and shows in the result.
 * The promise rejects only when an argument is wrong, it is aborted, or it cannot use its farm.
 */
export async function build(
  definitions: string | readonly string[] | Definition,
  options: BuildOptions = {},
): Promise<BuildResult> {
  return withDefinitions(definitions, options, (source, planner) =>
    buildOnce(() => loadBatch(source, planner), options),
  );
}
