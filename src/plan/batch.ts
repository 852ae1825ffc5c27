/** Many projects: which there are, and in what order they can be built. */
import { resolve } from 'node:path';
import { Problems, quote } from '../definition/problem.js';
import { namesOf } from '../definition/sky.js';
import { didYouMean } from '../definition/suggest.js';
import { withListingsKept } from '../disk/paths.js';
import { shown } from '../report/explain.js';
import type { Claims } from './claims.js';
import { discover, type ProjectEntry } from './discover.js';
import { Outlook } from './sources/outlook.js';
import { failedProject, loadDraft, type Planner, type Project } from './project.js';
import type { Inspect } from './convert/sense.js';

export interface Member extends Project {
  /** Gives the project that is really built, where the plan depends on the pixels of a source. */
  refine?(inspect: Inspect): Promise<Project>;
}

/** Every project's files are named before any project's sources are looked for. */
function loadTogether(entries: readonly ProjectEntry[], planner: Planner): Project[] {
  const all = entries.flatMap((entry) => loadDraft(entry, planner) ?? []);
  // `build *.ini` also names the files that are only there to be included.
  const included = new Set(all.flatMap(({ includes }) => includes));
  const drafts = all.filter(({ file, listsOutputs }) => listsOutputs || !included.has(file));
  const outlook = new Outlook(drafts);
  return drafts.map((draft) => draft.finish(outlook));
}

/** A place that could not be searched stands in the results as a project with no outputs. */
function skippedPlace(path: string, reason: string, named: boolean): Project {
  const problems = new Problems();
  const message = `Cannot look for definitions here: ${reason}.`;
  problems.add({ severity: named ? 'error' : 'warning', line: undefined, message });
  return { file: path, outputs: [], problems, cacheFile: undefined };
}

/** `source` is paths, or a definition that is an object. Asking for something and getting nothing is an error too. */
export function loadBatch(source: readonly string[] | ProjectEntry, planner: Planner): Project[] {
  const { entries, skipped } =
    'file' in source ? { entries: [source], skipped: new Map<string, string>() } : discover(source, planner.guard);
  const given = 'file' in source ? [source.file] : source.map((path) => resolve(path));
  const notices = [...skipped].map(([path, reason]) => skippedPlace(path, reason, given.includes(path)));
  const projects = withListingsKept(() => loadTogether(entries, planner));
  const all = [...notices, ...projects];
  if (all.some(({ problems }) => problems.failed)) return all;

  const failure = (message: string): Project[] => [...notices, failedProject(given[0] ?? resolve(), message)];
  if (projects.length === 0) return failure('There is no sky definition in this folder or below it.');
  const names = new Set(projects.flatMap(({ outputs }) => outputs.flatMap(({ output }) => namesOf(output))));
  const unknown = [...(planner.only ?? [])].find((name) => !names.has(name));
  if (unknown === undefined) return all;
  return failure(`There is no output called ${quote(unknown)}.${didYouMean(unknown, names)}`);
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
export function inBuildOrder(projects: readonly Project[], claims: Claims): Project[] {
  const waiting = new Set(projects);
  const ordered: Project[] = [];
  const visit = (project: Project): void => {
    if (!waiting.delete(project)) return;
    claims.producersOf(project).forEach(visit);
    ordered.push(project);
  };
  projects.forEach(visit);
  return ordered;
}
