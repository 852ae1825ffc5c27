/** Renders an output to pixels in memory instead of files. */
import type { Scene } from '../compositor/scene.js';
import type { Canvas } from '../tiles/canvas.js';
import type { BuildCache } from './disk/cache.js';
import type { PlannedOutput, Project } from './plan/project.js';
import { hashSources } from './plan/recipe.js';
import { resolveScene } from './plan/scene.js';
import type { Renderer } from './renderer.js';
import { reportFailure, reportFaults, sourcePaths } from './write-output.js';

export interface MemoryOrder {
  readonly project: Project;
  readonly plan: PlannedOutput;
  readonly canvases: readonly Canvas[];
  /** Changes to the scene that the output's files would be rendered from. */
  readonly adjust: (usual: Scene) => Scene;
  readonly cache: BuildCache;
  readonly signal: AbortSignal;
}

export interface Rendered {
  readonly scene: Scene;
  /** A copy of each canvas's first surface. */
  readonly surfaces: readonly Uint8Array[];
}

/** Nothing, if the project's problems have failed. */
export async function renderCanvases(renderer: Renderer, order: MemoryOrder): Promise<Rendered | undefined> {
  const { project, plan, canvases, signal } = order;
  const { problems } = project;
  const hashes = await hashSources([plan], order.cache, problems);
  const usual = await resolveScene(plan, hashes, problems);
  if (problems.failed) return undefined;
  const job = { plan, scene: order.adjust(usual), hashes, signal, problems };
  try {
    const { delivered, faults } = await renderer.render({
      scene: job.scene,
      paths: sourcePaths(job),
      canvases,
      signal,
      deliver: (_, [mips]) => renderer.machine.bytes(mips![0]!.address, mips![0]!.bytes).slice(),
    });
    reportFaults(job, faults);
    return { scene: job.scene, surfaces: delivered };
  } catch (error) {
    signal.throwIfAborted();
    reportFailure(job, error);
    return undefined;
  } finally {
    renderer.forget(order.cache.changedSinceHashed().filter((path) => hashes.has(path)));
  }
}
