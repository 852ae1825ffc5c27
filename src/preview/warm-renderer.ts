/** The renderer that all tabs share. It keeps the sources of the definition decoded from one change to the next. */
import { inspector } from '../batch/inspect.js';
import { sourcePaths } from '../batch/ready-output.js';
import { renderCanvases, withScene, type MemoryRequest, type Rendered } from '../batch/render-to-memory.js';
import { Problems } from '../definition/problem.js';
import { BuildCache } from '../disk/cache.js';
import type { Rect } from '../geometry/view.js';
import type { Goal } from '../passes/goal.js';
import { sourcesIn, type Project } from '../plan/project.js';
import type { Inspect } from '../plan/convert/sense.js';
import { partFor } from '../scheduler/executor.js';
import type { RunOptions } from '../scheduler/options.js';
import { Renderer } from '../scheduler/renderer.js';

export type RenderRequest = Omit<MemoryRequest, 'cache'>;

export interface Attempt {
  readonly rendered: Rendered | undefined;
  /** With its own problems, and those that only rendering shows. */
  readonly project: Project;
}

/** Each render has a list of problems to itself, so that one output's failure does not stop another's viewer. */
function withOwnProblems(project: Project): Project {
  const problems = new Problems();
  for (const problem of project.problems.list()) problems.add(problem);
  return { ...project, problems };
}

export class WarmRenderer {
  readonly inspect: Inspect = inspector(() => Promise.resolve(this.#renderer), new Map());
  readonly #renderer: Renderer;
  readonly #cache = new BuildCache(undefined, new Map());
  readonly #running = new Set<Promise<unknown>>();
  #sources = new Set<string>();

  constructor(options: RunOptions) {
    this.#renderer = new Renderer(options, (path) => this.#sources.has(path));
  }

  /** Frees the sources that this project does not read. */
  keepFor(project: Project): void {
    this.#sources = new Set(sourcesIn(project));
    this.#renderer.tidy();
  }

  async render(request: RenderRequest): Promise<Attempt> {
    const project = withOwnProblems(request.project);
    const rendered = await this.#track(renderCanvases(this.#renderer, { ...request, project, cache: this.#cache }));
    request.signal.throwIfAborted();
    return { rendered, project };
  }

  /** The pixels of a part of one view. Nothing, if the output cannot be rendered. */
  renderRegion(
    { project, plan, adjust, signal }: Omit<RenderRequest, 'canvases'>,
    goal: Goal,
    region: Rect,
  ): Promise<Uint8Array | undefined> {
    const rendering = withScene(
      { project: withOwnProblems(project), plan, signal, cache: this.#cache },
      async (output) => {
        const request = { scene: adjust(output.scene), paths: sourcePaths(output), signal };
        return (await this.#renderer.renderParts(request, [{ ...partFor(request.scene, goal), region }])).cells;
      },
    );
    return this.#track(rendering);
  }

  /** Abort the renders first. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#running);
    await this.#renderer.close();
  }

  #track<T>(work: Promise<T>): Promise<T> {
    this.#running.add(work);
    return work.finally(() => this.#running.delete(work));
  }
}
