/** What one tab asks to see of one reading of the definition, and the ways to render that. */
import { FLOAT_PIXELS } from '../compositor/develop.js';
import type { Scene } from '../compositor/scene.js';
import type { PixelLayout } from '../formats/image.js';
import { clamp, normalize, type Vec3 } from '../geometry/vector.js';
import { placeOf } from '../geometry/view.js';
import type { PlannedOutput, Project } from '../plan/project.js';
import { goalOf, placementsOf, type Canvas } from '../tiles/canvas.js';
import type { LiveSky } from './live-sky.js';
import { keepShown, layerEntries } from './outline/layers.js';
import { chosenOutput } from './outline/outline.js';
import type { LayerEntry } from './protocol/outline.js';
import type { PreviewRequest } from './protocol/stream.js';
import { renditionsOf } from './renditions.js';
import type { Attempt } from './warm-renderer.js';

const HALF_RGBA: PixelLayout = { sample: 'f16', channels: 4, bgr: false, bottomUp: false, premultiplied: true };

export class Shot {
  readonly project: Project;
  readonly plan: PlannedOutput;
  readonly #sky: LiveSky;
  readonly #request: PreviewRequest;
  readonly #layers: readonly LayerEntry[];

  /** `project` has no errors. */
  constructor(sky: LiveSky, project: Project, request: PreviewRequest) {
    this.project = sky.atFrame(project, request.frame);
    this.plan = chosenOutput(this.project, request)!;
    this.#sky = sky;
    this.#request = request;
    this.#layers = layerEntries(this.project, this.plan.output, request);
  }

  /** In half floats. `change` alters the scene further. */
  render(canvases: readonly Canvas[], signal: AbortSignal, change = (scene: Scene) => scene): Promise<Attempt> {
    const adjust = (usual: Scene): Scene => change(this.#adjust(usual, HALF_RGBA));
    return this.#sky.renderer.render({ project: this.project, plan: this.plan, canvases, adjust, signal });
  }

  /** The straight RGBA of the full picture's pixel in a direction, which half floats may be too small for. */
  async pixelAt(direction: Vec3): Promise<number[] | undefined> {
    const adjust = (usual: Scene): Scene => this.#adjust(usual, FLOAT_PIXELS);
    const request = { project: this.project, plan: this.plan, adjust, signal: this.#sky.signal };
    const { canvases } = renditionsOf(this.plan, this.#request).at(-1)!;
    for (const goal of canvases.flatMap(placementsOf).map(goalOf)) {
      const place = placeOf(goal.view, normalize(direction));
      if (!place || !Number.isFinite(place.x + place.y)) continue;
      const [x, y] = [clamp(place.x, 0, goal.view.width - 1), clamp(place.y, 0, goal.view.height - 1)];
      const region = { x: Math.floor(x), y: Math.floor(y), width: 1, height: 1 };
      const bytes = await this.#sky.renderer.renderRegion(request, goal, region);
      return bytes && [...new Float32Array(bytes.buffer)];
    }
    return undefined;
  }

  /**
   * Layers are dropped from the finished scene, as its blend space depends on which there are.
   * Without a ceiling, the light of a sun stays in its own pixels, where the readout looks for it.
   */
  #adjust(usual: Scene, layout: PixelLayout): Scene {
    const finish = { ...usual.finish, dither: false, ceiling: undefined, layout };
    return { ...usual, layers: keepShown(usual.layers, this.#layers), finish };
  }
}
