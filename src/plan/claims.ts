/** Who writes which file and who reads it, across all the projects of a build. */
import { behindLink, FileKeys } from '../disk/paths.js';
import { shown } from '../report/explain.js';
import { sourcesOf } from './sources/locate.js';
import { append } from './multimap.js';
import { filesOf } from './outputs/output-plan.js';
import { sourcesIn, type PlannedOutput, type Project } from './project.js';
import { reportAt } from './report.js';

interface Claim {
  readonly project: Project;
  readonly plan: PlannedOutput;
}

export class Claims {
  readonly #projects: readonly Project[];
  readonly #keys = new FileKeys();
  readonly #fileKeys = new Map<string, string>();
  readonly #writers = new Map<string, Claim[]>();
  readonly #producers = new Map<Project, Project[]>();
  #read: ReadonlySet<string> | undefined;

  constructor(projects: readonly Project[]) {
    this.#projects = projects;
    for (const project of projects) {
      for (const plan of project.outputs)
        for (const path of filesOf(plan)) append(this.#writers, this.#key(path), { project, plan });
    }
  }

  /** Whether a project reads this file, or would if it were not its own output. */
  isRead(path: string): boolean {
    this.#read ??= new Set(
      this.#projects
        .flatMap(({ outputs }) => outputs)
        .flatMap(({ located }) => [...sourcesOf(located), ...located.shadowed])
        .map((source) => this.#key(source)),
    );
    return this.#read.has(this.#key(path));
  }

  /** The other projects whose outputs `project` reads. */
  producersOf(project: Project): Project[] {
    let producers = this.#producers.get(project);
    if (!producers) {
      const claims = sourcesIn(project).flatMap((path) => this.#writers.get(this.#key(path)) ?? []);
      producers = [...new Set(claims.map((claim) => claim.project))].filter(({ file }) => file !== project.file);
      this.#producers.set(project, producers);
    }
    return producers;
  }

  /** `plan` without the bitmaps that are still to be written, whose files cannot be examined yet. */
  withoutUnbuilt(plan: PlannedOutput): PlannedOutput {
    const isUnbuilt = (path: string): boolean =>
      this.#writers.get(this.#key(path))?.some((claim) => claim.plan.selected) ?? false;
    const { located } = plan;
    const bitmaps = new Map([...located.bitmaps].filter(([, { files }]) => !files.some(isUnbuilt)));
    const complete = located.complete && bitmaps.size === located.bitmaps.size;
    return { ...plan, located: { ...located, bitmaps, complete } };
  }

  /** The projects that lead from `project` back to itself by reading each other's outputs, if any do. */
  circleThrough(project: Project): Project[] | undefined {
    const routes = new Map<Project, Project[]>([[project, [project]]]);
    for (const [reached, route] of routes) {
      for (const producer of this.producersOf(reached)) {
        if (producer === project) return [...route, project];
        if (!routes.has(producer)) routes.set(producer, [...route, producer]);
      }
    }
    return undefined;
  }

  /** Adds an error for each file that `project` shares with another output, or would write over its own source. */
  check(project: Project): void {
    const sourceKeys = new Set(sourcesIn(project).map((path) => this.#key(path)));
    for (const plan of project.outputs.filter(({ selected }) => selected)) {
      const name = `[${plan.output.origin.name}]`;
      const report = reportAt(plan.output.origin, project.problems);
      for (const path of filesOf(plan)) {
        const key = this.#key(path);
        const rival = this.#writers
          .get(key)
          ?.find((claim) => claim.project.file !== project.file || claim.plan.output.name !== plan.output.name);
        if (sourceKeys.has(key)) {
          report.error('output_path', `${name} would overwrite the source ${shown(path)}.`);
        } else if (rival) {
          const where = rival.project.file === project.file ? '' : ` of ${shown(rival.project.file)}`;
          report.error(
            'output_path',
            `${name} and [${rival.plan.output.origin.name}]${where} both write ${shown(path)}.`,
          );
        } else {
          continue;
        }
        break;
      }
    }
  }

  /** A link is read and written through, so it counts as the file behind it. */
  #key(path: string): string {
    const key = this.#fileKeys.get(path) ?? this.#keys.ofFile(behindLink(path));
    this.#fileKeys.set(path, key);
    return key;
  }
}
