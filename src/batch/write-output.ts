/** Renders one output into staged files. */
import type { Scene } from '../compositor/scene.js';
import type { Problems } from '../definition/problem.js';
import { writeChunks } from '../tiles/image-file.js';
import type { Staging } from '../disk/staging.js';
import { stopwatch, type Emit } from '../report/events.js';
import { SourceError } from '../report/source-error.js';
import type { SourcePaths, SourceWarning } from '../scheduler/executor.js';
import { explain, shown } from '../report/explain.js';
import { sourcesOf } from '../plan/locate.js';
import type { PlannedOutput } from '../plan/project.js';
import { blameSource, type Hashes } from '../plan/build-key.js';
import { reportAt } from '../plan/report.js';
import type { Outcome, Renderer } from '../scheduler/renderer.js';

export interface OutputJob {
  readonly plan: PlannedOutput;
  readonly scene: Scene;
  readonly hashes: Hashes;
  readonly signal: AbortSignal;
  readonly problems: Problems;
}

class WriteError extends Error {}

async function writing<T>(path: string, write: () => Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (error) {
    throw new WriteError(`Cannot write ${shown(path)}: ${explain(error)}.`);
  }
}

export const sourcePaths = ({ plan, hashes }: Pick<OutputJob, 'plan' | 'hashes'>): SourcePaths =>
  Object.assign(new Map(sourcesOf(plan.located).map((path) => [hashes.get(path)!.hash, path])), {
    fingerprints: hashes,
  });

/** Words whatever stopped a render as a problem, at the line that is to blame. */
export function reportFailure(job: OutputJob, error: unknown): void {
  const { name, line } = job.plan.output.origin;
  if (error instanceof SourceError) blameSource(job.plan, sourcePaths(job).get(error.hash)!, error, job.problems);
  else
    job.problems.error(
      line,
      error instanceof WriteError ? error.message : `Cannot render [${name}]: ${explain(error)}.`,
    );
}

function reportSourceWarning({ plan, hashes, problems }: OutputJob, warning: SourceWarning): void {
  for (const [layer, { files }] of plan.located.bitmaps) {
    const file = files.find((path) => hashes.get(path)?.hash === warning.source);
    if (file === undefined || layer.type !== warning.type) continue;
    const report = reportAt(layer.origin, problems);
    if ('nonFinite' in warning) {
      const fate = 'NaN is read as 0, and infinity as the largest finite value in the file';
      report.warn('bitmap', `${shown(file)}: ${warning.nonFinite} of its values are not finite. ${fate}.`);
    } else if (!plan.verbatim) {
      report.warn('bitmap', warning.message);
    }
  }
}

export function reportFaults(job: OutputJob, { faults, warnings }: Outcome<unknown>): void {
  const { plan, scene, problems } = job;
  for (const warning of warnings) reportSourceWarning(job, warning);
  if (faults === 0) return;
  const { name, line } = plan.output.origin;
  const noun = scene.blurDeg > 0 ? 'unblurred sample' : 'pixel';
  const fate = scene.finish.debug ? 'magenta' : 'written as 0. debug=1 paints them magenta';
  problems.warn(
    line,
    `${faults} ${noun}${faults === 1 ? '' : 's'} of [${name}] had no finite colour, and ${faults === 1 ? 'is' : 'are'} ${fate}.`,
  );
}

/** Returns the checksum of each file, in the order of `filesOf`. */
export async function writeOutput(
  renderer: Renderer,
  job: OutputJob,
  staging: Staging,
  { emit, onSamples }: { emit: Emit; onSamples: (count: number) => void },
): Promise<number[]> {
  const { plan, scene, signal } = job;
  const { extension, options, support } = plan.encoding;
  const outcome = await renderer.render({
    scene,
    paths: sourcePaths(job),
    canvases: plan.images.map(({ canvas }) => canvas),
    signal,
    onSamples,
    deliver(canvas, surfaces) {
      const { path } = plan.images.find((image) => image.canvas === canvas)!;
      return writing(path, async () => {
        const elapsed = stopwatch();
        const task = {
          path: staging.stage(path),
          extension,
          options,
          width: canvas.width,
          height: canvas.height,
          surfaces,
        };
        const checksum = await (support.threaded
          ? renderer.pool.runHere('encode', task)
          : renderer.pool.run('encode', task));
        emit({ event: 'file.encoded', file: shown(path), ms: elapsed() });
        return checksum;
      });
    },
  });
  reportFaults(job, outcome);
  const { delivered } = outcome;
  for (const { path, text } of plan.texts) {
    delivered.push(await writing(path, () => writeChunks(staging.stage(path), [Buffer.from(text)])));
  }
  return delivered;
}
