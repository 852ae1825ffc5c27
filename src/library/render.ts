/** The library's way to pixels in memory. */
import { resolve } from 'node:path';
import type { Scene } from '../compositor/scene.js';
import { FLOAT_PIXELS } from '../compositor/develop.js';
import { quote } from '../definition/problem.js';
import { canvasesOf } from '../tiles/canvas.js';
import { BuildCache } from '../disk/cache.js';
import { formatDiagnostic, type Diagnostic } from '../report/events.js';
import { renderCanvases } from '../batch/render-to-memory.js';
import { shown } from '../report/explain.js';
import { validateOptions } from './arguments.js';
import type { Definition } from './definition.js';
import { withDefinitions } from './object-project.js';
import type { PlanOptions } from '../plan/options.js';
import type { RunOptions } from '../scheduler/options.js';
import { diagnosticsOf, loadProject, type PlannedOutput, type Project } from '../plan/project.js';

export interface RenderedImage {
  /** The name that its file would have, without the extension. */
  readonly name: string;
  readonly width: number;
  readonly height: number;
  /** Straight red, green, blue and alpha, top row first: what the file would hold, unclamped and unrounded. */
  readonly pixels: Float32Array;
}

export interface RenderOptions extends Pick<PlanOptions, 'set' | 'confine'>, RunOptions {
  /** The first one by default. It may be one frame, such as `sunset_0003`. */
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

/** The plans of the output that is asked for: one, or one for each frame. */
function plansOf(project: Project, output: string | undefined): PlannedOutput[] {
  const selected = project.outputs.filter((plan) => plan.selected);
  const sequence = selected[0]?.output.frame?.of;
  const plans =
    sequence === undefined ? selected.slice(0, 1) : selected.filter((plan) => plan.output.frame?.of === sequence);
  if (plans.length === 0 && !project.problems.failed)
    project.problems.error(undefined, `There is no output called ${quote(output ?? '')}.`);
  if (project.problems.failed) throw new DefinitionError(diagnosticsOf(project));
  return plans;
}

async function renderProject(project: Project, options: RenderOptions): Promise<RenderedImage[]> {
  const { signal = new AbortController().signal } = options;
  const plans = plansOf(project, options.output);
  // Frames share their sources, which are decoded once.
  const renderer = new (await import('../scheduler/renderer.js')).Renderer(options, () => plans.length > 1);
  const cache = new BuildCache(undefined, new Map());
  const images: RenderedImage[] = [];
  try {
    for (const plan of plans) {
      const { name, shape, settings } = plan.output;
      const light = { roughnesses: plan.roughnesses, srgb: !plan.encoding.options.hdr };
      const canvases = canvasesOf(shape, {
        samples: settings.supersampling,
        container: false,
        mipmaps: false,
        ...light,
      });
      const adjust = (usual: Scene): Scene => ({
        ...usual,
        finish: { ...usual.finish, alpha: settings.alpha, layout: FLOAT_PIXELS },
      });
      const rendered = await renderCanvases(renderer, { project, plan, canvases, adjust, cache, signal });
      if (!rendered) throw new DefinitionError(diagnosticsOf(project));
      for (const [index, { suffix, width, height }] of canvases.entries()) {
        images.push({ name: name + suffix, width, height, pixels: new Float32Array(rendered.surfaces[index]!.buffer) });
      }
    }
  } finally {
    await renderer.close();
  }
  for (const problem of diagnosticsOf(project))
    options.onEvent?.({ event: 'problem', project: shown(project.file), ...problem });
  return images;
}

/**
 * Renders one output of a definition, and writes no output. A cube map gives an image for each file of its layout,
 * and an output with frames or with a prefiltered chain gives those of each frame or level in turn.
 * @throws DefinitionError
 */
export async function render(definition: string | Definition, options: RenderOptions = {}): Promise<RenderedImage[]> {
  if (Array.isArray(definition)) throw new TypeError('The file must be a string.');
  validateOptions(options);
  const { set, confine, output } = options;
  return withDefinitions(
    definition,
    { set, confine, only: typeof output === 'string' ? [output] : [] },
    (source, planner) => {
      const entry = 'file' in source ? source : { file: resolve(source[0]!), named: true, subfolder: '' };
      return renderProject(loadProject(entry, planner)!, options);
    },
  );
}
