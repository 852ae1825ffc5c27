/** Brings one project up to date. Its files are replaced together, so its skies are always in step. */
import { dirname } from 'node:path';
import type { Problems } from '../definition/problem.js';
import { canvasSamples } from '../tiles/canvas.js';
import { mapInLanes } from '../tiles/settle.js';
import { commit, type Staged } from './commit.js';
import { BuildCache, type HashMemo } from '../disk/cache.js';
import { behindLink } from '../disk/paths.js';
import { Staging } from '../disk/staging.js';
import type { Sweeper } from '../disk/temporary.js';
import { stopwatch, type Emit } from '../report/events.js';
import { SourceError } from '../report/source-error.js';
import { explain } from '../report/explain.js';
import type { Claims } from '../plan/claims.js';
import { filesOf } from '../plan/outputs/output-plan.js';
import type { PlannedOutput, Project } from '../plan/project.js';
import { buildKey, type Hashes } from '../plan/build-key.js';
import { probeSources, resolveScene, sharedProbe } from '../plan/scene.js';
import type { Renderer } from '../scheduler/renderer.js';
import { withSteadySources } from './steady-sources.js';
import { reportFailure, type ReadyOutput } from './ready-output.js';
import { writeOutput } from './write-output.js';

export interface BuildContext {
  readonly force: boolean;
  readonly signal: AbortSignal;
  readonly memo: HashMemo;
  readonly sweeper: Sweeper;
  readonly claims: Claims;
  readonly emit: Emit;
  /** Only called when there is something to render. */
  renderer(): Promise<Renderer>;
  onProgress(fraction: number): void;
  /** Called for a failure that may pass without any file changing, such as a full disk or a lost farm. */
  onSetback(): void;
}

/** The outputs that were rendered, and how long each took. */
export type Written = ReadonlyMap<PlannedOutput, number>;

async function isFresh(plan: PlannedOutput, hashes: Hashes, cache: BuildCache): Promise<boolean> {
  const key = buildKey(plan, hashes);
  for (const path of filesOf(plan)) if (!(await cache.holds(path, key))) return false;
  return true;
}

/** The first output to fail stops the others. */
async function stageAll(
  plans: readonly PlannedOutput[],
  hashes: Hashes,
  problems: Problems,
  staging: Staging,
  context: BuildContext,
): Promise<Staged[]> {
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

  const outputs = plans.map((plan, index): ReadyOutput => ({
    plan,
    scene: scenes[index]!,
    hashes,
    problems,
    signal: stop.signal,
  }));
  const staged = await mapInLanes(outputs, renderer.executor.width, async (output): Promise<Staged[]> => {
    const elapsed = stopwatch();
    try {
      const checksums = await writeOutput(renderer, output, staging, { emit: context.emit, onSamples });
      return [{ plan: output.plan, key: buildKey(output.plan, hashes), checksums, ms: elapsed() }];
    } catch (error) {
      if (error !== stop.signal.reason) {
        reportFailure(output, error);
        if (!(error instanceof SourceError)) context.onSetback();
      }
      abort();
      return [];
    }
  });
  context.signal.removeEventListener('abort', abort);
  return staged.flat();
}

/** Renders and commits the outputs that are not up to date. */
async function update(
  plans: readonly PlannedOutput[],
  hashes: Hashes,
  problems: Problems,
  cache: BuildCache,
  context: BuildContext,
): Promise<Staged[]> {
  // A source that could not even be hashed may be locked by the program that is saving it.
  if (problems.failed) context.onSetback();
  const stale: PlannedOutput[] = [];
  for (const plan of plans) if (!(await isFresh(plan, hashes, cache)) || context.force) stale.push(plan);
  if (stale.length === 0) return [];
  // The temporary file of an output that is a link lies beside the link's target.
  for (const path of stale.flatMap(filesOf)) await context.sweeper.sweep(dirname(behindLink(path)));

  const staging = new Staging();
  try {
    const staged = await stageAll(stale, hashes, problems, staging, context);
    context.signal.throwIfAborted();
    if (problems.failed) return [];
    if (!(await commit(staged, staging, { cache, claims: context.claims, problems }))) context.onSetback();
    return staged;
  } finally {
    await staging.close();
  }
}

/** What goes wrong is added to the project's problems. It throws only when it is aborted. */
export async function buildProject(project: Project, context: BuildContext): Promise<Written> {
  const { problems, cacheFile } = project;
  const plans = project.outputs.filter(({ selected }) => selected);
  if (problems.failed) {
    // Unreadable bitmaps are reported in the same run.
    for (const plan of plans) await probeSources(context.claims.withoutUnbuilt(plan), problems);
    return new Map();
  }
  for (const { folder } of plans) await context.sweeper.sweep(folder);

  const cache = new BuildCache(cacheFile, context.memo);
  try {
    const staged = await withSteadySources(plans, cache, problems, (hashes, found) =>
      update(plans, hashes, found, cache, context),
    );
    if (project.problems.failed) return new Map();
    if (staged.length > 0 && cacheFile !== undefined) await context.sweeper.sweep(dirname(cacheFile));
    await cache.save(plans.length === project.outputs.length);
    return new Map(staged.map(({ plan, ms }) => [plan, ms]));
  } catch (error) {
    context.signal.throwIfAborted();
    context.onSetback();
    problems.error(undefined, `Cannot finish this project: ${explain(error)}.`);
    return new Map();
  }
}
