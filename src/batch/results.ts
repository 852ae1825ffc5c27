/** What became of a project, as a result and as events. */
import type { Written } from './update-project.js';
import {
  formatDiagnostic,
  type BuildEvent,
  type Emit,
  type OutputResult,
  type ProjectResult,
} from '../report/events.js';
import { shown } from '../report/explain.js';
import { filesOf } from '../plan/outputs/output-plan.js';
import { diagnosticsOf, type Project } from '../plan/project.js';

function reasonOf({ problems }: ProjectResult): string {
  const errors = problems.filter(({ severity }) => severity === 'error');
  return formatDiagnostic(errors[0]!) + (errors.length > 1 ? ` (and ${errors.length - 1} more)` : '');
}

/** Without `written`, the project was only checked. */
export function announce(project: Project, emit: Emit, written?: Written): ProjectResult {
  const name = shown(project.file);
  const problems = diagnosticsOf(project);
  for (const problem of problems) emit({ event: 'problem', project: name, ...problem });

  const ok = !project.problems.failed;
  const outputs = project.outputs
    .filter(({ selected }) => ok && selected)
    .map((plan): OutputResult => {
      const about = { output: plan.output.name, files: filesOf(plan).map(shown) };
      if (!written) return { ...about, status: 'planned' };
      const ms = written.get(plan);
      emit(
        ms === undefined
          ? { event: 'output.skipped', project: name, ...about }
          : { event: 'output.written', project: name, ...about, ms },
      );
      return { ...about, status: ms === undefined ? 'skipped' : 'written' };
    });
  const result = { project: name, ok, problems, outputs };
  if (!ok) emit({ event: 'project.failed', project: name, reason: reasonOf(result) });
  return result;
}

export function summaryOf(results: readonly ProjectResult[], ms: number): BuildEvent {
  const count = (wanted: OutputResult['status']): number =>
    results.flatMap(({ outputs }) => outputs).filter(({ status }) => status === wanted).length;
  const failures = results
    .filter(({ ok }) => !ok)
    .map((result) => ({ project: result.project, reason: reasonOf(result) }));
  return {
    event: 'build.done',
    built: count('written'),
    skipped: count('skipped'),
    failed: failures.length,
    failures,
    ms,
  };
}
