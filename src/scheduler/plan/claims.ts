/** Who writes which file and who reads it, across all the projects of a build. */
import { basename, dirname, join } from 'node:path';
import { foldName } from '../../definition/syntax.js';
import { behindLink, realPath } from '../disk/paths.js';
import { shown } from '../explain.js';
import { sourcesOf, withoutExtension } from './locate.js';
import { filesOf } from './output-plan.js';
import type { PlannedOutput, Project } from './project.js';
import { reportAt } from './report.js';

interface Claim {
  readonly project: Project;
  readonly plan: PlannedOutput;
}

function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

export class Claims {
  readonly #realFolders = new Map<string, string>();
  readonly #writers = new Map<string, Claim[]>();
  readonly #writersByStem = new Map<string, Claim[]>();
  readonly #producers = new Map<Project, Project[]>();
  readonly #projects: readonly Project[];
  #wanted: ReadonlySet<string> | undefined;

  constructor(projects: readonly Project[]) {
    this.#projects = projects;
    for (const project of projects) {
      for (const plan of project.outputs) {
        const claim = { project, plan };
        for (const key of filesOf(plan).flatMap((path) => this.#keysOf(path))) {
          append(this.#writers, key, claim);
          append(this.#writersByStem, withoutExtension(key), claim);
        }
      }
    }
  }

  /** The projects other than `reader` that write a file it wants. */
  writersOf(path: string, reader: Project): Project[] {
    const key = this.#key(path);
    const claims = this.#writers.get(key) ?? this.#writersByStem.get(key) ?? [];
    return claims.map(({ project }) => project).filter(({ file }) => file !== reader.file);
  }

  /** Whether any project's `bitmap` could mean this file. */
  isRead(path: string): boolean {
    const wanted = (this.#wanted ??= new Set(
      this.#projects.flatMap(({ outputs }) =>
        outputs.flatMap(({ located }) => located.wants.map((want) => this.#key(want))),
      ),
    ));
    return this.#keysOf(path).some((key) => wanted.has(key) || wanted.has(withoutExtension(key)));
  }

  /** The other projects whose outputs `project` reads. */
  producersOf(project: Project): Project[] {
    let producers = this.#producers.get(project);
    if (!producers) {
      const wants = project.outputs.flatMap(({ located }) => located.wants);
      producers = [...new Set(wants.flatMap((path) => this.writersOf(path, project)))];
      this.#producers.set(project, producers);
    }
    return producers;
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
    const sources = project.outputs.flatMap(({ located }) => sourcesOf(located));
    const sourceKeys = new Set(sources.flatMap((path) => [this.#key(path), foldName(realPath(path))]));
    for (const plan of project.outputs.filter(({ selected }) => selected)) {
      const name = `[${plan.output.origin.name}]`;
      const report = reportAt(plan.output.origin, project.problems);
      for (const path of filesOf(plan)) {
        const key = this.#key(behindLink(path));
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

  /** An output that is a link is written through, so it goes by two names. */
  #keysOf(path: string): string[] {
    return [...new Set([path, behindLink(path)])].map((name) => this.#key(name));
  }

  /** Two paths to one file give one key. Case is ignored, as a project must also build on Windows and macOS. */
  #key(path: string): string {
    const folder = dirname(path);
    const real = this.#realFolders.get(folder) ?? realPath(folder);
    this.#realFolders.set(folder, real);
    return foldName(join(real, basename(path)));
  }
}
