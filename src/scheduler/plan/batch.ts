/** Many projects: which there are, and in what order they can be built. */
import { resolve } from 'node:path';
import { Problems, quote } from '../../definition/problem.js';
import { didYouMean } from '../../definition/suggest.js';
import { foldName } from '../../definition/syntax.js';
import { shown } from '../explain.js';
import type { Claims } from './claims.js';
import { discover, type Entry } from './discover.js';
import { failedProject, loadProject, type Planner, type Project } from './project.js';
import type { Inspect } from './sense.js';

export interface Member {
  readonly project: Project;
  /** Takes the place of `reload` where the plan depends on the pixels of a source. */
  refine?(inspect: Inspect): Promise<Project>;
  /** Reads the project afresh, once the files that it looks for have been built or are known to be `expected`. */
  reload(expected?: Planner['expected']): Project;
}

export function loadMember(entry: Entry, planner: Planner): Member | undefined {
  const project = loadProject(entry, planner);
  return (
    project && { project, reload: (expected) => loadProject({ ...entry, named: true }, { ...planner, expected })! }
  );
}

export const fixedMember = (project: Project): Member => ({ project, reload: () => project });

/** A place that could not be searched stands in the results as a project with no outputs. */
function skippedMember(path: string, reason: string, named: boolean): Member {
  const problems = new Problems();
  const message = `Cannot look for definitions here: ${reason}.`;
  problems.add({ severity: named ? 'error' : 'warning', line: undefined, message });
  return fixedMember({ file: path, outputs: [], problems, cacheFile: undefined });
}

/** Asking for something and getting nothing is an error too. */
export function loadBatch(paths: readonly string[], planner: Planner): Member[] {
  const { entries, skipped } = discover(paths, planner.guard);
  const given = paths.map((path) => resolve(path));
  const notices = [...skipped].map(([path, reason]) => skippedMember(path, reason, given.includes(path)));
  const members = entries.flatMap((entry) => loadMember(entry, planner) ?? []);
  const all = [...notices, ...members];
  if (all.some(({ project }) => project.problems.failed)) return all;

  const failure = (message: string): Member[] => [
    ...notices,
    fixedMember(failedProject(given[0] ?? resolve(), message)),
  ];
  if (members.length === 0) return failure('There is no sky definition in this folder or below it.');
  const names = new Set(members.flatMap(({ project }) => project.outputs.map(({ output }) => foldName(output.name))));
  const unknown = [...(planner.only ?? [])].find((name) => !names.has(name));
  return unknown === undefined
    ? all
    : failure(`There is no output called ${quote(unknown)}.${didYouMean(unknown, names)}`);
}

/** Fails a project that waits for itself by way of others. Says whether it does. */
export function checkForCircle(project: Project, claims: Claims): boolean {
  const circle = claims.circleThrough(project);
  if (!circle) return false;
  const route = circle.map(({ file }) => shown(file)).join(' → ');
  project.problems.error(undefined, `These projects read each other's outputs in a circle: ${route}.`);
  return true;
}

/** In the given order, except that a project comes after those whose outputs it reads. */
export function inBuildOrder(members: readonly Member[], claims: Claims): Member[] {
  const waiting = new Map(members.map((member) => [member.project, member]));
  const ordered: Member[] = [];
  const visit = (project: Project): void => {
    const member = waiting.get(project);
    if (!member) return;
    waiting.delete(project);
    claims.producersOf(project).forEach(visit);
    ordered.push(member);
  };
  for (const { project } of members) visit(project);
  return ordered;
}
