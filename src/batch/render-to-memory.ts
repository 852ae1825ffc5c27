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
import { reportFailure, reportFindings, sourcePaths } from './ready-output.js';

export interface MemoryRequest {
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
  request: MemoryRequest,
  hashes: Hashes,
  problems: Problems,
): Promise<Rendered | undefined> {
  const { project, plan, canvases, signal } = request;
  const usual = await resolveScene(plan, hashes, problems);
  if (problems.failed || project.problems.failed) return undefined;
  const output = { plan, scene: request.adjust(usual), hashes, signal, problems };
  try {
    const filled = await renderer.render({
      scene: output.scene,
      paths: sourcePaths(output),
      canvases,
      signal,
      deliver: (_, [mips]) => renderer.machine.bytes(mips![0]!.address, mips![0]!.bytes).slice(),
    });
    reportFindings(output, filled);
    return { scene: output.scene, surfaces: filled.delivered };
  } catch (error) {
    signal.throwIfAborted();
    reportFailure(output, error);
    return undefined;
  }
}

/** Nothing, if the project's problems have failed. */
export function renderCanvases(renderer: Renderer, request: MemoryRequest): Promise<Rendered | undefined> {
  return withSteadySources([request.plan], request.cache, request.project.problems, (hashes, problems) =>
    attempt(renderer, request, hashes, problems),
  );
}
