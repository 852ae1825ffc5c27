/** Brings one project up to date. Its files are replaced together, so its skies are always in step. */
import { canvasSamples } from '../tiles/canvas.js';
import { mapInLanes } from '../tiles/settle.js';
import { BuildCache, type HashMemo } from './disk/cache.js';
import { clearLeftovers, Staging } from './disk/staging.js';
import { stopwatch, type Emit } from './events.js';
import { explain } from './explain.js';
import { filesOf } from './plan/output-plan.js';
import type { PlannedOutput, Project } from './plan/project.js';
import { buildKey, hashSources, type Hashes } from './plan/recipe.js';
import { probeSources, resolveScene, sharedProbe } from './plan/scene.js';
import type { Renderer } from './renderer.js';
import { reportFailure, writeOutput, type OutputJob } from './write-output.js';

export interface BuildContext {
  readonly force: boolean;
  readonly signal: AbortSignal;
  readonly memo: HashMemo;
  readonly emit: Emit;
  /** Only called when there is something to render. */
  renderer(): Promise<Renderer>;
  onProgress(fraction: number): void;
}

/** The outputs that were rendered, and how long each took. */
export type Written = ReadonlyMap<PlannedOutput, number>;

interface Staged {
  readonly plan: PlannedOutput;
  readonly checksums: readonly number[];
  readonly ms: number;
}

async function isFresh(plan: PlannedOutput, hashes: Hashes, cache: BuildCache): Promise<boolean> {
  const key = buildKey(plan, hashes);
  for (const path of filesOf(plan)) if (!(await cache.holds(path, key))) return false;
  return true;
}

/** The first output to fail stops the others. */
async function stageAll(
  project: Project,
  plans: readonly PlannedOutput[],
  hashes: Hashes,
  staging: Staging,
  context: BuildContext,
): Promise<Staged[]> {
  const { problems } = project;
  const starting = context.renderer();
  const open = sharedProbe();
  const [renderer, ...scenes] = await Promise.all([
    starting,
    ...plans.map((plan) => resolveScene(plan, hashes, problems, open)),
  ]);
  if (problems.failed) return [];

  const stop = new AbortController();
  const abort = (): void => stop.abort();
  context.signal.addEventListener('abort', abort);
  if (context.signal.aborted) abort();

  const total = plans.flatMap(({ images }) => images).reduce((sum, { canvas }) => sum + canvasSamples(canvas), 0);
  let done = 0;
  const onSamples = (count: number): void => context.onProgress(Math.min(1, (done += count) / total));

  const jobs = plans.map((plan, index): OutputJob => ({
    plan,
    scene: scenes[index]!,
    hashes,
    problems,
    signal: stop.signal,
  }));
  const staged = await mapInLanes(jobs, renderer.executor.width, async (job): Promise<Staged[]> => {
    const elapsed = stopwatch();
    try {
      const checksums = await writeOutput(renderer, job, staging, { emit: context.emit, onSamples });
      return [{ plan: job.plan, checksums, ms: elapsed() }];
    } catch (error) {
      if (error !== stop.signal.reason) reportFailure(job, error);
      abort();
      return [];
    }
  });
  context.signal.removeEventListener('abort', abort);
  return staged.flat();
}

async function commit(staged: readonly Staged[], hashes: Hashes, staging: Staging, cache: BuildCache): Promise<void> {
  const stamps = await staging.commit();
  if (cache.changedSinceHashed().length > 0) return;
  for (const { plan, checksums } of staged) {
    const key = buildKey(plan, hashes);
    filesOf(plan).forEach((path, index) => cache.record(path, stamps.get(path) ?? '', key, checksums[index]!));
  }
}

/** What goes wrong is added to the project's problems. It throws only when it is aborted. */
export async function buildProject(project: Project, context: BuildContext): Promise<Written> {
  const { problems, cacheFile } = project;
  const plans = project.outputs.filter(({ selected }) => selected);
  if (problems.failed) {
    // Unreadable bitmaps are reported in the same run.
    for (const plan of plans) await probeSources(plan, problems);
    return new Map();
  }
  for (const folder of new Set(plans.map((plan) => plan.folder))) clearLeftovers(folder);

  const cache = new BuildCache(cacheFile, context.memo);
  const hashes = await hashSources(plans, cache, problems);
  const stale: PlannedOutput[] = [];
  for (const plan of plans) if (!(await isFresh(plan, hashes, cache)) || context.force) stale.push(plan);

  const staging = new Staging();
  try {
    const staged = stale.length > 0 ? await stageAll(project, stale, hashes, staging, context) : [];
    if (stale.length > 0) (await context.renderer()).forget(cache.changedSinceHashed());
    context.signal.throwIfAborted();
    if (project.problems.failed) return new Map();
    if (staged.length > 0) await commit(staged, hashes, staging, cache);
    await cache.save(plans.length === project.outputs.length);
    return new Map(staged.map(({ plan, ms }) => [plan, ms]));
  } catch (error) {
    context.signal.throwIfAborted();
    problems.error(undefined, `Cannot finish this project: ${explain(error)}.`);
    return new Map();
  } finally {
    staging.discard();
  }
}
