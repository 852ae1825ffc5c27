/** Renders an output to pixels in memory instead of files. */
import type { Scene } from '../compositor/scene.js';
import type { Canvas } from '../tiles/canvas.js';
import type { BuildCache } from '../disk/cache.js';
import type { PlannedOutput, Project } from '../plan/project.js';
import { resolveScene } from '../plan/scene.js';
import type { Renderer } from '../scheduler/renderer.js';
import { warnOfMissingSun } from './lighting.js';
import { withSteadySources } from './steady-sources.js';
import { reportFailure, reportFindings, sourcePaths, type ReadyOutput } from './ready-output.js';

interface SceneSource {
  readonly project: Project;
  readonly plan: PlannedOutput;
  readonly cache: BuildCache;
  readonly signal: AbortSignal;
}

export interface MemoryRequest extends SceneSource {
  readonly canvases: readonly Canvas[];
  /** Changes to the scene that the output's files would be rendered from. */
  readonly adjust: (usual: Scene) => Scene;
}

export interface Rendered {
  readonly scene: Scene;
  /** A copy of each canvas's first surface. */
  readonly surfaces: readonly Uint8Array[];
}

/** Hands an output to `work` once its sources are known. Nothing, if that or the project's problems have failed. */
export function withScene<T>(
  { project, plan, cache, signal }: SceneSource,
  work: (output: ReadyOutput) => Promise<T>,
): Promise<T | undefined> {
  return withSteadySources([plan], cache, project.problems, async (hashes, problems) => {
    const output = { plan, scene: await resolveScene(plan, hashes, problems), hashes, signal, problems };
    if (problems.failed || project.problems.failed) return undefined;
    try {
      return await work(output);
    } catch (error) {
      signal.throwIfAborted();
      reportFailure(output, error);
      return undefined;
    }
  });
}

/** Nothing, if the project's problems have failed. */
export function renderCanvases(renderer: Renderer, request: MemoryRequest): Promise<Rendered | undefined> {
  return withScene(request, async (usual) => {
    const output = { ...usual, scene: request.adjust(usual.scene) };
    await warnOfMissingSun(renderer, output);
    const filled = await renderer.render({
      scene: output.scene,
      paths: sourcePaths(output),
      canvases: request.canvases,
      signal: request.signal,
      deliver: (_, [mips]) => renderer.machine.bytes(mips![0]!.address, mips![0]!.bytes).slice(),
    });
    reportFindings(output, filled);
    return { scene: output.scene, surfaces: filled.delivered };
  });
}
