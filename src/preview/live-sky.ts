/** One definition as a project, kept in step with the disk and with the editor. */
import { WatchedProjects } from '../batch/watch/watched-projects.js';
import { hashOf, stampOf } from '../disk/fingerprint.js';
import type { Guard } from '../disk/paths.js';
import {
  diagnosticsOf,
  failedProject,
  loadProject,
  plannerFor,
  sourcesIn,
  type Planner,
  type Project,
} from '../plan/project.js';
import { formatDiagnostic, type Emit } from '../report/events.js';
import { explain, shown } from '../report/explain.js';
import { DraftSize } from './draft-size.js';
import type { OpenDefinition } from './editing/open-definition.js';
import type { PreviewOptions } from './options.js';
import type { WarmRenderer } from './warm-renderer.js';

/** The files that a project was read from, other than its own. */
function inputsOf(project: Project): string[] {
  const entries = [...(project.parsed?.sections.values() ?? [])].flatMap((section) => [...section.entries.values()]);
  return [...new Set([...entries.flatMap(({ line }) => line.file ?? []), ...sourcesIn(project)])];
}

export class LiveSky {
  readonly definition: OpenDefinition;
  readonly renderer: WarmRenderer;
  readonly guard: Guard;
  /** Aborted when the preview ends. */
  readonly signal: AbortSignal;
  readonly draftSize = new DraftSize();
  /** Called after each change. */
  readonly listeners = new Set<() => void>();
  readonly #emit: Emit;
  readonly #planner: Planner;
  readonly #watched: WatchedProjects;
  /** The bytes that each project was planned from, and the last of its later frames that was asked for. */
  readonly #origins = new WeakMap<Project, { readonly bytes: Buffer; later?: { frame: number; project: Project } }>();
  /** What the log has been told since the last change. Every render of every tab finds the same problems. */
  readonly #logged = new Set<string>();
  #latest: Project;
  #lastGood: Project | undefined;
  /** The bytes that the planner was last given. The editor may have gone on since. */
  #planned: Buffer | undefined;
  /** A hash of all that `latest` was made from. */
  #inputs = '';
  #revision = 0;
  #replanning = false;
  #interactive = false;

  constructor(definition: OpenDefinition, renderer: WarmRenderer, options: PreviewOptions) {
    const planner = { ...plannerFor(options), onlyFrame: 0, read: () => (this.#planned = definition.reread()) };
    const gone = failedProject(definition.file, 'This definition is gone.');
    this.definition = definition;
    this.renderer = renderer;
    this.guard = planner.guard;
    this.#planner = planner;
    this.signal = options.signal;
    this.#latest = gone;
    this.#emit = options.onEvent ?? (() => undefined);
    this.#watched = new WatchedProjects([definition.file], planner, {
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

  get revision(): number {
    return this.#revision;
  }

  /** The last change came from the editor, so the next may follow at once. */
  get interactive(): boolean {
    return this.#interactive;
  }

  async open(): Promise<void> {
    const [project] = await this.#watched.open();
    this.#adopt(project ?? this.#latest);
  }

  /** Plans the definition again, after the editor has changed it. */
  async replan(): Promise<void> {
    this.#replanning = true;
    this.#watched.revisit(this.definition.file);
    await this.#watched.settled();
    this.#replanning = false;
  }

  /** `latest` and `lastGood` have only the first frame of each output. This plans the same definition at another. */
  atFrame(project: Project, frame = 0): Project {
    const origin = this.#origins.get(project);
    if (!origin || frame === 0 || !project.outputs.some(({ output }) => output.frame)) return project;
    if (origin.later?.frame !== frame) {
      const planner = { ...this.#planner, onlyFrame: frame, read: () => origin.bytes };
      const planned = loadProject({ file: project.file, named: true, subfolder: '' }, planner);
      // An included file may have gone meanwhile, which the watcher is about to report.
      origin.later = { frame, project: planned?.outputs.length ? planned : project };
    }
    return origin.later.project;
  }

  notify(): void {
    for (const listener of this.listeners) listener();
  }

  /** Tells the log of problems that it has not heard of. Those of the editor's changes are on the page alone. */
  log(project: Project): void {
    for (const problem of this.#interactive ? [] : diagnosticsOf(project)) {
      const text = formatDiagnostic(problem);
      if (!this.#logged.has(text)) this.#emit({ event: 'problem', project: shown(project.file), ...problem });
      this.#logged.add(text);
    }
  }

  close(): Promise<void> {
    return this.#watched.close();
  }

  /** The editor's own save comes back from the disk as a change, which alters nothing and is not rendered again. */
  #adopt(project: Project): void {
    const stamps = inputsOf(project).map((path) => [path, stampOf(path)]);
    const inputs = hashOf([this.#planned?.toString('latin1'), stamps, diagnosticsOf(project)]);
    if (inputs !== this.#inputs) {
      [this.#latest, this.#inputs, this.#interactive] = [project, inputs, this.#replanning];
      this.#revision++;
      if (this.#planned) this.#origins.set(project, { bytes: this.#planned });
      if (project.parsed) this.definition.settleEncoding(project.parsed.reading);
      this.#logged.clear();
      this.log(project);
      if (!project.problems.failed) this.renderer.keepFor((this.#lastGood = project));
    }
    this.notify();
  }
}
