import type { BuildResult, ProjectResult } from '../report/events.js';
import type { PlanOptions } from '../plan/options.js';
import type { RunOptions } from '../scheduler/options.js';
import { checkForCircle, loadBatch } from '../plan/batch.js';
import { Claims } from '../plan/claims.js';
import type { Project } from '../plan/project.js';
import { probeSources, resolveScene, sharedProbe } from '../plan/scene.js';
import { announce } from '../batch/results.js';
import type { Definition } from './definition.js';
import { withDefinitions } from './object-project.js';

export type CheckOptions = PlanOptions & Pick<RunOptions, 'onEvent'>;

async function checkBatch(batch: readonly Project[], options: CheckOptions): Promise<BuildResult> {
  const claims = new Claims(batch);
  const projects: ProjectResult[] = [];
  for (const project of batch) {
    checkForCircle(project, claims);
    claims.check(project);
    const open = sharedProbe();
    const { problems } = project;
    const sound = !problems.failed;
    for (const whole of project.outputs.filter(({ selected }) => selected)) {
      const plan = claims.withoutUnbuilt(whole);
      await (sound && plan.located.complete
        ? resolveScene(plan, new Map(), problems, open)
        : probeSources(plan, problems, open));
    }
    projects.push(announce(project, options.onEvent ?? (() => undefined)));
  }
  return { ok: projects.every(({ ok }) => ok), projects };
}

/** Finds the problems that a build would, short of decoding pixels, and lists what it would write. Writes nothing. */
export function check(
  definitions: string | readonly string[] | Definition,
  options: CheckOptions = {},
): Promise<BuildResult> {
  return withDefinitions(definitions, options, (source, planner) =>
    checkBatch(loadBatch(source, { ...planner, warnsOfUnused: true }), options),
  );
}
