/** The library's way to pixels in memory. */
import { resolve } from 'node:path';
import type { Scene } from '../compositor/scene.js';
import { FLOAT_PIXELS } from '../compositor/develop.js';
import { quote } from '../definition/problem.js';
import { canvasesOf } from '../tiles/canvas.js';
import { BuildCache } from '../disk/cache.js';
import { formatDiagnostic, type Diagnostic } from '../report/events.js';
import { renderCanvases } from '../batch/render-to-memory.js';
import { validateArguments } from './arguments.js';
import type { PlanOptions } from '../plan/options.js';
import type { RunOptions } from '../scheduler/options.js';
import { diagnosticsOf, loadProject, plannerFor } from '../plan/project.js';

export interface RenderedImage {
  /** The name that its file would have, without the extension. */
  readonly name: string;
  readonly width: number;
  readonly height: number;
  /** Straight red, green, blue and alpha, top row first: what the file would hold, unclamped and unrounded. */
  readonly pixels: Float32Array;
}

export interface RenderOptions extends Pick<PlanOptions, 'set' | 'confine'>, RunOptions {
  /** The first one by default. */
  readonly output?: string | undefined;
}

/** A definition that cannot be rendered. */
export class DefinitionError extends Error {
  override readonly name = 'DefinitionError';
  readonly problems: readonly Diagnostic[];

  constructor(problems: readonly Diagnostic[]) {
    super(problems.map(formatDiagnostic).join('\n'));
    this.problems = problems;
  }
}

/**
 * Renders one output of a definition, and writes nothing. A cube map gives an image for each file of its layout.
 * @throws DefinitionError
 */
export async function render(file: string, options: RenderOptions = {}): Promise<RenderedImage[]> {
  if (typeof file !== 'string') throw new TypeError('The file must be a string.');
  validateArguments(file, options);
  const { output, signal = new AbortController().signal } = options;
  const planner = plannerFor({
    set: options.set,
    confine: options.confine,
    only: output === undefined ? [] : [output],
  });
  const project = loadProject({ file: resolve(file), named: true, subfolder: '' }, planner)!;
  const plan = project.outputs.find(({ selected }) => selected);
  if (!plan && !project.problems.failed)
    project.problems.error(undefined, `There is no output called ${quote(output ?? '')}.`);
  if (!plan || project.problems.failed) throw new DefinitionError(diagnosticsOf(project));

  const { name, shape, settings } = plan.output;
  const canvases = canvasesOf(shape, { samples: settings.supersampling, container: false, mipmaps: false });
  const renderer = new (await import('../scheduler/renderer.js')).Renderer(options, () => false);
  try {
    const adjust = (usual: Scene): Scene => ({
      ...usual,
      finish: { ...usual.finish, alpha: settings.alpha, layout: FLOAT_PIXELS },
    });
    const cache = new BuildCache(undefined, new Map());
    const rendered = await renderCanvases(renderer, { project, plan, canvases, adjust, cache, signal });
    if (!rendered) throw new DefinitionError(diagnosticsOf(project));
    return canvases.map(({ suffix, width, height }, index) => {
      return { name: name + suffix, width, height, pixels: new Float32Array(rendered.surfaces[index]!.buffer) };
    });
  } finally {
    await renderer.close();
  }
}
