/** An output that is ready to be rendered, and the words for what goes wrong with it. */
import type { Scene } from '../compositor/scene.js';
import type { Problems } from '../definition/problem.js';
import { blameSource, type Hashes } from '../plan/build-key.js';
import { sourcesOf } from '../plan/sources/locate.js';
import type { PlannedOutput } from '../plan/project.js';
import { reportAt } from '../plan/report.js';
import { explain, shown } from '../report/explain.js';
import { SourceError } from '../report/source-error.js';
import type { Filled } from '../scheduler/canvas-request.js';
import type { SourcePaths } from '../scheduler/executor.js';
import type { SourceFinding } from '../scheduler/findings.js';
import type { Overflow } from '../scheduler/half-overflow.js';

export interface ReadyOutput {
  readonly plan: PlannedOutput;
  readonly scene: Scene;
  readonly hashes: Hashes;
  readonly signal: AbortSignal;
  readonly problems: Problems;
}

/** Its message is a whole sentence, which names the file. */
export class WriteError extends Error {}

export const sourcePaths = ({ plan, hashes }: Pick<ReadyOutput, 'plan' | 'hashes'>): SourcePaths =>
  Object.assign(new Map(sourcesOf(plan.located).map((path) => [hashes.get(path)!.hash, path])), {
    fingerprints: hashes,
  });

/** Words whatever stopped a render as a problem, at the line that is to blame. */
export function reportFailure(output: ReadyOutput, error: unknown): void {
  const { plan, problems } = output;
  const { name, line } = plan.output.origin;
  if (error instanceof SourceError) blameSource(plan, sourcePaths(output).get(error.hash)!, error, problems);
  else
    problems.error(line, error instanceof WriteError ? error.message : `Cannot render [${name}]: ${explain(error)}.`);
}

function reportSource({ plan, hashes, problems }: ReadyOutput, finding: SourceFinding): void {
  for (const [layer, { files }] of plan.located.bitmaps) {
    const file = files.find((path) => hashes.get(path)?.hash === finding.source);
    if (file === undefined || layer.type !== finding.layerType) continue;
    const report = reportAt(layer.origin, problems);
    if ('nonFinite' in finding) {
      const fate = 'NaN is read as 0, and infinity as the largest finite value in the file';
      report.warn('bitmap', `${shown(file)}: ${finding.nonFinite} of its values are not finite. ${fate}.`);
    } else if (!plan.verbatim) {
      report.warn('bitmap', finding.message);
    }
  }
}

function reportNonFinite({ plan, scene, problems }: ReadyOutput, count: number, noun: string): void {
  if (count === 0) return;
  const { name, line } = plan.output.origin;
  const fate = scene.finish.debug ? 'magenta' : 'written as 0. debug=1 paints them magenta';
  const [plural, verb] = count === 1 ? ['', 'is'] : ['s', 'are'];
  problems.warn(line, `${count} ${noun}${plural} of [${name}] had no finite colour, and ${verb} ${fate}.`);
}

function reportOverflow({ plan, problems }: ReadyOutput, { pixels, isKept }: Overflow): void {
  const { name, line } = plan.output.origin;
  const subject = pixels === 1 ? `1 pixel of [${name}] is` : `${pixels} pixels of [${name}] are`;
  const fate = isKept
    ? 'The excess is spread over the pixels around, which keeps the total light and its colour'
    : 'There is too much excess to spread over the pixels around, so some light is lost';
  problems.warn(
    line,
    `${subject} over 65,504, the most that half floats hold. ${fate}. A lower exposure avoids this, and so does bit_depth=32 without compression.`,
  );
}

/** Warns of what only showed while the output was rendered. */
export function reportFindings(output: ReadyOutput, { tally, findings, overflow }: Filled<unknown>): void {
  let inEarlierPasses = 0;
  for (const finding of findings) {
    if ('pass' in finding) inEarlierPasses += finding.nonFinite;
    else reportSource(output, finding);
  }
  reportNonFinite(output, inEarlierPasses, 'unfiltered sample');
  reportNonFinite(output, tally.nonFinite, 'pixel');
  if (overflow) reportOverflow(output, overflow);
}
