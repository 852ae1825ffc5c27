/** One definition, kept in step with the disk, and the warm renderer that all its viewers share. */
import { Problems } from '../definition/problem.js';
import { BuildCache } from '../disk/cache.js';
import { statOrNothing } from '../disk/paths.js';
import { formatDiagnostic, type Diagnostic, type Emit } from '../report/events.js';
import { explain, shown } from '../report/explain.js';
import { renderCanvases, type MemoryRequest, type Rendered } from '../batch/render-to-memory.js';
import type { PlanOptions } from '../plan/options.js';
import type { RunOptions } from '../scheduler/options.js';
import { sourcesOf } from '../plan/locate.js';
import { diagnosticsOf, failedProject, plannerFor, type Project } from '../plan/project.js';
import { Renderer } from '../scheduler/renderer.js';
import { Workspace } from '../batch/watch/workspace.js';

export interface Attempt {
  readonly rendered: Rendered | undefined;
  /** The definition's own, and those that only rendering shows. */
  readonly problems: readonly Diagnostic[];
}

export class LiveSky {
  readonly file: string;
  /** Called after each change. */
  readonly listeners = new Set<() => void>();
  readonly #emit: Emit;
  readonly #workspace: Workspace;
  readonly #renderer: Renderer;
  readonly #cache = new BuildCache(undefined, new Map());
  readonly #attempts = new Set<Promise<unknown>>();
  /** What the log has been told since the last change. Every pass of every tab finds the same problems. */
  readonly #logged = new Set<string>();
  #latest: Project;
  #lastGood: Project | undefined;
  #sources = new Set<string>();

  constructor(file: string, options: PlanOptions & RunOptions) {
    const planner = plannerFor(options);
    const refusal = planner.guard(file) ?? (statOrNothing(file)?.isFile() ? undefined : 'there is no such file');
    if (refusal !== undefined) throw new Error(`Cannot preview ${shown(file)}: ${refusal}.`);

    const gone = failedProject(file, 'This definition is gone.');
    this.file = file;
    this.#latest = gone;
    this.#emit = options.onEvent ?? (() => undefined);
    this.#renderer = new Renderer(options, (path) => this.#sources.has(path));
    this.#workspace = new Workspace([file], planner, {
      onChanges: ({ changed }) => this.#adopt(changed[0] ?? gone),
      onError: (error) => this.#emit({ event: 'watch.error', reason: explain(error) }),
    });
  }

  get latest(): Project {
    return this.#latest;
  }

  /** The last reading that had no errors. */
  get lastGood(): Project | undefined {
    return this.#lastGood;
  }

  async open(): Promise<void> {
    const [project] = await this.#workspace.open();
    this.#adopt(project ?? this.#latest);
  }

  /** Each attempt has a list of problems to itself, so that one output's failure does not stop another's viewer. */
  async render(request: Omit<MemoryRequest, 'cache'>): Promise<Attempt> {
    const project = { ...request.project, problems: new Problems() };
    for (const problem of request.project.problems.list()) project.problems.add(problem);
    const attempt = renderCanvases(this.#renderer, { ...request, project, cache: this.#cache });
    this.#attempts.add(attempt);
    const rendered = await attempt.finally(() => this.#attempts.delete(attempt));
    request.signal.throwIfAborted();
    if (request.project === this.#latest) this.#log(project);
    return { rendered, problems: diagnosticsOf(project) };
  }

  /** Abort the renders first. */
  async close(): Promise<void> {
    await this.#workspace.close();
    await Promise.allSettled(this.#attempts);
    await this.#renderer.close();
  }

  #adopt(project: Project): void {
    this.#latest = project;
    this.#logged.clear();
    this.#log(project);
    if (!project.problems.failed) {
      this.#lastGood = project;
      this.#sources = new Set(project.outputs.flatMap(({ located }) => sourcesOf(located)));
      this.#renderer.tidy();
    }
    for (const listener of this.listeners) listener();
  }

  #log(project: Project): void {
    for (const problem of diagnosticsOf(project)) {
      const text = formatDiagnostic(problem);
      if (!this.#logged.has(text)) this.#emit({ event: 'problem', project: shown(this.file), ...problem });
      this.#logged.add(text);
    }
  }
}
