/** Renders an output to pixels in memory instead of files. */
import type { Scene } from '../compositor/scene.js';
import type { Problems } from '../definition/problem.js';
import type { Canvas } from '../tiles/canvas.js';
import type { BuildCache } from '../disk/cache.js';
import type { PlannedOutput, Project } from '../plan/project.js';
import type { Hashes } from '../plan/build-key.js';
import { resolveScene } from '../plan/scene.js';
import type { Renderer } from '../scheduler/renderer.js';
import { withSteadySources } from './steady-sources.js';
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

async function attempt(
  renderer: Renderer,
  order: MemoryOrder,
  hashes: Hashes,
  problems: Problems,
): Promise<Rendered | undefined> {
  const { project, plan, canvases, signal } = order;
  const usual = await resolveScene(plan, hashes, problems);
  if (problems.failed || project.problems.failed) return undefined;
  const job = { plan, scene: order.adjust(usual), hashes, signal, problems };
  try {
    const outcome = await renderer.render({
      scene: job.scene,
      paths: sourcePaths(job),
      canvases,
      signal,
      deliver: (_, [mips]) => renderer.machine.bytes(mips![0]!.address, mips![0]!.bytes).slice(),
    });
    reportFaults(job, outcome);
    return { scene: job.scene, surfaces: outcome.delivered };
  } catch (error) {
    signal.throwIfAborted();
    reportFailure(job, error);
    return undefined;
  }
}

/** Nothing, if the project's problems have failed. */
export function renderCanvases(renderer: Renderer, order: MemoryOrder): Promise<Rendered | undefined> {
  return withSteadySources([order.plan], order.cache, order.project.problems, (hashes, problems) =>
    attempt(renderer, order, hashes, problems),
  );
}
