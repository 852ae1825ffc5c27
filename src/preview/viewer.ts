/** Keeps one tab supplied with what it wished for: after each change, a draft and then the full picture. */
import type { Scene } from '../compositor/scene.js';
import { foldName } from '../definition/syntax.js';
import type { PixelLayout } from '../formats/image.js';
import type { Diagnostic } from '../report/events.js';
import { explain, shown } from '../report/explain.js';
import { diagnosticsOf, type Project } from '../plan/project.js';
import type { Channel } from './channel.js';
import type { LiveSky } from './live-sky.js';
import { keepShown, outlineOf } from './outline.js';
import { layOut, passesFor, subjectsOf } from './passes.js';
import type { Wish } from './protocol.js';

const HALF_RGBA: PixelLayout = { sample: 'f16', channels: 4, bgr: false, bottomUp: false, premultiplied: true };

/** One reading of the definition, on its way to the tab. */
interface Job {
  readonly project: Project;
  readonly stop: AbortController;
  rendering: boolean;
  problems: readonly Diagnostic[];
}

export class Viewer {
  readonly #sky: LiveSky;
  readonly #wish: Wish;
  readonly #channel: Channel;
  #job: Job | undefined;

  constructor(sky: LiveSky, wish: Wish, channel: Channel) {
    this.#sky = sky;
    this.#wish = wish;
    this.#channel = channel;
  }

  /** Goes on until the channel closes. */
  follow(): void {
    const refresh = (): void => this.#refresh();
    this.#sky.listeners.add(refresh);
    this.#channel.onClose(() => {
      this.#sky.listeners.delete(refresh);
      this.#job?.stop.abort();
    });
    refresh();
  }

  /** A bad save changes the status alone: the last good definition stays on show. */
  #refresh(): void {
    const project = this.#sky.lastGood;
    if (project && project !== this.#job?.project) {
      this.#job?.stop.abort();
      this.#job = { project, stop: new AbortController(), rendering: true, problems: diagnosticsOf(project) };
      void this.#run(this.#job);
    }
    this.#sendStatus();
  }

  async #run(job: Job): Promise<void> {
    try {
      await this.#sendPictures(job);
    } catch (error) {
      job.problems = [{ severity: 'error', file: shown(this.#sky.file), message: `Cannot render: ${explain(error)}.` }];
    }
    job.rendering = false;
    if (!job.stop.signal.aborted) this.#sendStatus();
  }

  async #sendPictures(job: Job): Promise<void> {
    const { project } = job;
    const { signal } = job.stop;
    const wanted = foldName(this.#wish.output ?? '');
    const subjects = project.outputs.flatMap(subjectsOf);
    const subject = subjects.find(({ name }) => foldName(name) === wanted) ?? subjects[0]!;
    const { plan } = subject;
    const layers = outlineOf(plan.output.layers, this.#wish);
    const outputs = subjects.map(({ name }) => name);
    this.#channel.send({ kind: 'outline', outputs, output: subject.name, layers });

    // Layers are dropped from the finished scene, as its blend space depends on which there are.
    const adjust = (usual: Scene): Scene => ({
      ...usual,
      layers: keepShown(usual.layers, layers),
      finish: { ...usual.finish, dither: false, layout: HALF_RGBA },
    });
    const layout = layOut(subject);
    for (const { quality, panels, canvases } of passesFor(layout, subject, this.#wish)) {
      const { rendered, problems } = await this.#sky.render({ project, plan, canvases, adjust, signal });
      job.problems = problems;
      if (!rendered) return;
      const { linear, mirrored, finish } = rendered.scene;
      const colors = { hdr: plan.encoding.options.hdr, linear: linear && !finish.toSrgb, alpha: finish.alpha };
      this.#channel.send({ kind: 'picture', ...layout, ...colors, quality, panels, mirrored });
      for (const pixels of rendered.surfaces) await this.#channel.sendPixels(pixels, signal);
    }
  }

  #sendStatus(): void {
    const { file, latest } = this.#sky;
    const job = this.#job;
    const problems = job?.project === latest ? job.problems : diagnosticsOf(latest);
    this.#channel.send({ kind: 'status', file: shown(file), rendering: job?.rendering ?? false, problems });
  }
}
