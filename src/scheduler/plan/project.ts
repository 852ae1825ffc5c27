/** A definition file → its outputs, with their sources found and their files named. No image is opened yet. */
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { readings } from '../../definition/encoding.js';
import { LIMITS } from '../../definition/limits.js';
import { Problems } from '../../definition/problem.js';
import { readSky, type Output } from '../../definition/sky.js';
import { applyOverrides, foldName, parseOverride, parseSections } from '../../definition/syntax.js';
import type { Override, Sections } from '../../definition/syntax.js';
import { CACHE_FOLDER } from '../disk/cache.js';
import { hashOf } from '../disk/fingerprint.js';
import { confineTo, type Guard } from '../disk/paths.js';
import type { Diagnostic } from '../events.js';
import { explain, shown } from '../explain.js';
import type { PlanOptions } from '../options.js';
import type { Entry } from './discover.js';
import { reviewOutputPath } from './file-names.js';
import { locate, type Located } from './locate.js';
import { planOutput, type OutputPlan, type Site } from './output-plan.js';
import { VOCABULARY } from './vocabulary.js';

export interface PlannedOutput extends OutputPlan {
  readonly located: Located;
  /** False if `--only` leaves it out. */
  readonly selected: boolean;
  /** It copies one bitmap pixel for pixel, so that bitmap's proportions are no concern. */
  readonly verbatim?: boolean;
}

export interface Project {
  readonly file: string;
  readonly outputs: readonly PlannedOutput[];
  readonly problems: Problems;
  readonly cacheFile: string | undefined;
}

/** `PlanOptions`, made ready once for many projects. */
export interface Planner {
  readonly guard: Guard;
  readonly overrides: readonly Override[];
  readonly only: ReadonlySet<string> | undefined;
  readonly out: string | undefined;
  readonly expected?: Site['expected'];
}

export function plannerFor({ confine, set = [], only, out }: PlanOptions): Planner {
  const overrides = set.map((text) => {
    const override = parseOverride(text);
    if (!override) throw new TypeError(`"${text}" is not section.key=value.`);
    return override;
  });
  return {
    guard: confineTo(confine),
    overrides,
    only: only?.length ? new Set(only.map(foldName)) : undefined,
    out: out === undefined ? undefined : resolve(out),
  };
}

export function planOutputs(
  outputs: readonly Output[],
  site: Site,
  only: Planner['only'],
  problems: Problems,
): PlannedOutput[] {
  return outputs.map((output) => {
    const selected = only?.has(foldName(output.name)) ?? true;
    const report = selected ? problems : new Problems();
    return { ...planOutput(output, site, report), located: locate(output, site, report), selected };
  });
}

/** Other programs keep .ini files too. One with a slip in its [project] is still ours, and must not pass in silence. */
function looksLikeSky(sections: Sections): boolean {
  if (sections.get('project')?.entries.has('output')) return true;
  return [...sections.values()].some(({ entries }) => entries.has('type') && entries.has('layers'));
}

function reviewOutputPaths(outputs: readonly PlannedOutput[], sections: Sections, problems: Problems): void {
  for (const { output } of outputs.filter(({ selected }) => selected)) {
    const entries = [output.origin, sections.get('project')].map((section) => section?.entries.get('output_path'));
    const entry = entries.find((candidate) => candidate?.value);
    if (entry) reviewOutputPath(entry, problems);
  }
}

function readDefinition(file: string, guard: Guard): Buffer {
  const refusal = guard(file);
  if (refusal !== undefined) throw new Error(refusal);
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > LIMITS.definitionBytes) throw new Error('it is over the limit of 16 MiB');
  return readFileSync(file);
}

export function failedProject(file: string, message: string): Project {
  const problems = new Problems();
  problems.error(undefined, message);
  return { file, outputs: [], problems, cacheFile: undefined };
}

/** Definitions from several folders can share one `--out`, and many are called sky.ini. */
function cachePathOf(file: string, out: string | undefined): string {
  const tag = out === undefined ? '' : `-${hashOf(relative(out, file)).slice(0, 8)}`;
  return join(out ?? dirname(file), CACHE_FOLDER, `${basename(file)}${tag}.json`);
}

/** Nothing, for a file that was found in a folder and is no sky definition. */
export function loadProject({ file, named, subfolder }: Entry, planner: Planner): Project | undefined {
  const { guard, overrides, only, expected } = planner;
  let bytes;
  try {
    bytes = readDefinition(file, guard);
  } catch (error) {
    return failedProject(file, `Cannot read this definition: ${explain(error)}.`);
  }
  const site = {
    folder: dirname(file),
    out: planner.out === undefined ? undefined : join(planner.out, subfolder),
    guard,
    expected,
  };
  const cachePath = cachePathOf(file, site.out);
  const cacheFile = guard(cachePath) === undefined ? cachePath : undefined;

  let likeliest: Project | undefined;
  for (const text of readings(bytes)) {
    const [syntax, problems] = [new Problems(), new Problems()];
    const sections = parseSections(text, syntax);
    if (!named && !looksLikeSky(sections)) return undefined;
    // An image or an archive would otherwise get a warning for each line.
    if (sections.has('project')) for (const problem of syntax.list()) problems.add(problem);
    applyOverrides(sections, overrides);
    const outputs = planOutputs(readSky(sections, VOCABULARY, problems), site, only, problems);
    if (site.out === undefined) reviewOutputPaths(outputs, sections, problems);
    const project = { file, outputs, problems, cacheFile };
    if (outputs.every(({ located }) => located.complete)) return project;
    const found = ({ outputs: all }: Project): number =>
      all.reduce((sum, { located }) => sum + located.bitmaps.size, 0);
    if (!likeliest || found(project) > found(likeliest)) likeliest = project;
  }
  return likeliest;
}

export const diagnosticsOf = ({ file, problems }: Project): Diagnostic[] =>
  problems.list().map((problem) => ({ ...problem, file: shown(file) }));
