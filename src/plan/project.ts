/** A definition file → its outputs, with their sources found and their files named. No image is opened yet. */
import { dirname, join, resolve } from 'node:path';
import { Problems } from '../definition/problem.js';
import { namesOf, readSky, type Output, type ReadOptions } from '../definition/sky.js';
import { applyOverrides, foldName, parseOverride } from '../definition/syntax.js';
import type { Override, Sections } from '../definition/syntax.js';
import { confineTo, type Guard } from '../disk/paths.js';
import type { Diagnostic } from '../report/events.js';
import { explain, shown } from '../report/explain.js';
import { cacheFilesOf } from './cache-files.js';
import type { PlanOptions } from './options.js';
import type { ProjectEntry } from './discover.js';
import { reviewOutputPath } from './outputs/file-names.js';
import { Includer, readDefinition } from './includes.js';
import { locate, sourcesOf, type Located, type Reader } from './sources/locate.js';
import { Outlook, type Writer } from './sources/outlook.js';
import { planOutput, type OutputPlan, type Site } from './outputs/output-plan.js';
import { parserOf, type Parse } from './own-sections.js';
import { VOCABULARY } from './vocabulary.js';

export interface PlannedOutput extends OutputPlan {
  readonly located: Located;
  /** It copies one bitmap pixel for pixel, so that bitmap's proportions are no concern. */
  readonly verbatim?: boolean;
  /** It turns floats into integers as they are, so it says if much of the picture is clipped. */
  readonly watchesClipping?: boolean;
}

/** What a definition says, before any key is given a meaning. */
export interface Parsed {
  /** Its own, those that it includes, and what `--set` changes. */
  readonly sections: Sections;
  /** Which of the file's `encodingsOf` they were read in. */
  readonly reading: number;
}

export interface Project {
  readonly file: string;
  readonly outputs: readonly PlannedOutput[];
  readonly problems: Problems;
  readonly cacheFile: string | undefined;
  /** Absent if it comes from no definition, or from one that cannot be read. */
  readonly parsed?: Parsed;
  /** What messages call the temporary files of images in memory, by path. */
  readonly fileNames?: ReadonlyMap<string, string> | undefined;
}

/** A project whose files have been named. Its sources depend on what the rest of its batch writes. */
export interface Draft extends Writer {
  /** The files that it includes, or would if they were there. */
  readonly includes: readonly string[];
  /** Its [project] has an `output`. */
  readonly listsOutputs: boolean;
  finish(outlook: Outlook): Project;
}

/** `PlanOptions`, made ready once for many projects. */
export interface Planner extends ReadOptions {
  readonly guard: Guard;
  readonly overrides: readonly Override[];
  readonly only: ReadonlySet<string> | undefined;
  readonly out: string | undefined;
  /** Gives a project's own file in place of the disk. The editor's unsaved changes are planned this way. */
  readonly read?: (file: string) => Buffer;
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

function nameFiles(outputs: readonly Output[], site: Site, only: Planner['only'], problems: Problems): OutputPlan[] {
  return outputs.map((output) => {
    const selected = !only || namesOf(output).some((name) => only.has(name));
    return planOutput(output, site, selected, selected ? problems : new Problems());
  });
}

function findSources(plans: readonly OutputPlan[], reader: Reader, problems: Problems): PlannedOutput[] {
  return plans.map((plan) => ({
    ...plan,
    located: locate(plan.output, reader, plan.selected ? problems : new Problems()),
  }));
}

/** For outputs that come from no definition. Nothing records what they wrote, so they take the disk as it is. */
export function planOutputs(outputs: readonly Output[], site: Site, problems: Problems): PlannedOutput[] {
  const reader = { ...site, file: '', outlook: new Outlook([]) };
  return findSources(nameFiles(outputs, site, undefined, problems), reader, problems);
}

function reviewOutputPaths(outputs: readonly OutputPlan[], sections: Sections, problems: Problems): void {
  for (const { output } of outputs.filter(({ selected }) => selected)) {
    const entries = [output.origin, sections.get('project')].map((section) => section?.entries.get('output_path'));
    const entry = entries.find((candidate) => candidate?.value);
    if (entry && !entry.broken) reviewOutputPath(entry, problems);
  }
}

export function failedProject(file: string, message: string): Project {
  const problems = new Problems();
  problems.error(undefined, message);
  return { file, outputs: [], problems, cacheFile: undefined };
}

/** One way to decode a definition's bytes, and the files that it then writes. */
interface Reading extends Pick<Draft, 'includes' | 'listsOutputs'> {
  readonly parsed: Parsed;
  readonly plans: readonly OutputPlan[];
  readonly problems: Problems;
  /** How many ways there are to decode the files that it includes. */
  readonly count: number;
}

function read(parse: Parse, reading: number, file: string, site: Site, planner: Planner): Reading | undefined {
  const problems = new Problems();
  const sections = parse(reading, problems);
  if (!sections) return undefined;
  applyOverrides(sections, planner.overrides);
  const project = sections.get('project');
  const includer = new Includer(sections, planner.guard, problems, reading);
  includer.follow(project, [file]);
  // Every section of a file that could not be included would be reported as missing.
  const outputs = problems.failed ? [] : readSky(sections, VOCABULARY, problems, planner);
  const plans = nameFiles(outputs, site, planner.only, problems);
  if (site.out === undefined) reviewOutputPaths(plans, sections, problems);
  const listsOutputs = project?.entries.has('output') ?? false;
  return {
    parsed: { sections, reading },
    plans,
    problems,
    listsOutputs,
    includes: [...includer.wants],
    count: includer.readingCount,
  };
}

const bitmapCount = (outputs: readonly PlannedOutput[]): number =>
  outputs.reduce((sum, { located }) => sum + located.bitmaps.size, 0);

type Outcome = Pick<Project, 'outputs' | 'problems' | 'parsed'>;

/** The first reading under which all sources are found, or else the one that finds the most. */
function likeliest(candidates: readonly Reading[], reader: Reader): Outcome {
  let best: Outcome | undefined;
  for (const reading of candidates) {
    const problems = new Problems();
    for (const problem of reading.problems.list()) problems.add(problem);
    const outputs = findSources(reading.plans, reader, problems);
    const outcome = { outputs, problems, parsed: reading.parsed };
    if (outputs.length > 0 && outputs.every(({ located }) => located.complete)) return outcome;
    if (!best || bitmapCount(outputs) > bitmapCount(best.outputs) || (outputs.length > 0 && best.outputs.length === 0))
      best = outcome;
  }
  return best!;
}

/** Nothing, for a file that was found in a folder and is no sky definition. */
export function loadDraft(entry: ProjectEntry, planner: Planner): Draft | undefined {
  const { file, subfolder } = entry;
  const { guard } = planner;
  const site = {
    folder: dirname(file),
    out: planner.out === undefined ? undefined : join(planner.out, subfolder),
    guard,
  };
  let parser;
  try {
    parser = parserOf(entry, planner.read ?? ((path) => readDefinition(path, guard)));
  } catch (error) {
    const message = `Cannot read this definition: ${explain(error)}.`;
    return {
      file,
      records: cacheFilesOf(entry, [], site).records,
      outputs: [],
      includes: [],
      listsOutputs: false,
      finish: () => failedProject(file, message),
    };
  }
  const candidates: Reading[] = [];
  for (let reading = 0; reading < Math.max(parser.count, candidates[0]?.count ?? 0); reading++) {
    const candidate = read(parser.parse, reading, file, site, planner);
    if (candidate) candidates.push(candidate);
  }
  if (!candidates[0]) return undefined;
  const { plans, listsOutputs } = candidates[0];
  const { cacheFile, records } = cacheFilesOf(entry, plans, site);
  const finish = (outlook: Outlook): Project => ({
    file,
    cacheFile,
    fileNames: entry.object?.fileNames,
    ...likeliest(candidates, { ...site, file, outlook }),
  });
  const includes = candidates.flatMap((candidate) => candidate.includes);
  const draft = { file, records, outputs: plans, includes, listsOutputs, finish };
  return candidates.length === 1 ? draft : { ...draft, outputs: finish(new Outlook([draft])).outputs };
}

/** A project on its own, with no batch around it. */
export function loadProject(entry: ProjectEntry, planner: Planner): Project | undefined {
  const draft = loadDraft(entry, planner);
  return draft?.finish(new Outlook([draft]));
}

export const sourcesIn = ({ outputs }: Project): string[] => outputs.flatMap(({ located }) => sourcesOf(located));

export function diagnosticsOf({ file, problems, fileNames = new Map() }: Project): Diagnostic[] {
  return problems.list().map(({ severity, line, message }) => {
    const text = [...fileNames].reduce((said, [path, name]) => said.split(shown(path)).join(name), message);
    return {
      severity,
      line: line?.number,
      message: line?.label === undefined ? text : `${line.label}: ${text}`,
      file: shown(line?.file ?? file),
    };
  });
}
