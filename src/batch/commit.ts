/** Puts a project's staged files in place, without losing anything that Skyloom did not write. */
import type { Problems } from '../definition/problem.js';
import { backUp } from '../disk/backup.js';
import type { BuildCache } from '../disk/cache.js';
import { checksumFile } from '../disk/fingerprint.js';
import { statOrNothing } from '../disk/paths.js';
import { CommitError, type Staging } from '../disk/staging.js';
import { explain, shown } from '../report/explain.js';
import type { Claims } from '../plan/claims.js';
import { filesOf } from '../plan/outputs/output-plan.js';
import type { PlannedOutput } from '../plan/project.js';
import { reportAt } from '../plan/report.js';

export interface Staged {
  readonly plan: PlannedOutput;
  readonly key: string;
  /** In the order of `filesOf`. */
  readonly checksums: readonly number[];
  readonly ms: number;
}

interface Context {
  readonly cache: BuildCache;
  readonly claims: Claims;
  readonly problems: Problems;
}

/** Engine files get edited by hand, and an image that a project reads may be an original. */
async function keepOthersWork({ plan, checksums }: Staged, { cache, claims, problems }: Context): Promise<void> {
  const report = reportAt(plan.output.origin, problems);
  for (const [index, path] of filesOf(plan).entries()) {
    const stats = statOrNothing(path);
    if (!stats) continue;
    if (stats.nlink > 1) {
      const advice = 'which keep the old content. A symbolic link would follow the new.';
      report.warn('output_path', `${shown(path)} has other hard links, ${advice}`);
    }
    const isText = index >= plan.images.length;
    if (!(isText || claims.isRead(path)) || (await cache.wrote(path))) continue;
    const key = isText ? 'engine_files' : 'output_path';
    try {
      if ((await checksumFile(path)) === checksums[index]) continue;
      const what = isText ? 'is not as Skyloom wrote it' : 'is a source that Skyloom has no record of writing';
      report.warn(key, `${shown(path)} ${what}. A copy is kept as ${shown(await backUp(path))}.`);
    } catch (error) {
      report.error(key, `Cannot keep a copy of ${shown(path)}, so it is not replaced: ${explain(error)}.`);
    }
  }
}

/** Says whether it succeeded. What goes wrong is added to the problems. */
export async function commit(staged: readonly Staged[], staging: Staging, context: Context): Promise<boolean> {
  const { cache, problems } = context;
  for (const output of staged) await keepOthersWork(output, context);
  if (problems.failed) return false;
  try {
    const stamps = await staging.commit();
    for (const { plan, key, checksums } of staged)
      filesOf(plan).forEach((path, index) => cache.record(path, stamps.get(path) ?? '', key, checksums[index]!));
    return true;
  } catch (error) {
    if (!(error instanceof CommitError)) throw error;
    const culprit = staged.find(({ plan }) => filesOf(plan).includes(error.path));
    problems.error(culprit?.plan.output.origin.line, error.message);
    return false;
  }
}
