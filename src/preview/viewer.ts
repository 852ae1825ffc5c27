/** Keeps one tab supplied with what it asked for: after each change, a draft and then the full picture. */
import { setTimeout as sleep } from 'node:timers/promises';
import { diagnosticsOf, type Project } from '../plan/project.js';
import type { Diagnostic } from '../report/events.js';
import { explain, shown } from '../report/explain.js';
import { ballMaps } from './balls.js';
import type { Channel } from './channel.js';
import type { Editor } from './editing/editor.js';
import type { LiveSky } from './live-sky.js';
import { outlineOf } from './outline/outline.js';
import type { PreviewRequest } from './protocol/stream.js';
import { renditionsOf, type Rendition } from './renditions.js';
import { Shot } from './shot.js';

/** While a value is dragged, the full picture waits for a pause this long, so that it does not hold up the next draft. */
const PAUSE_MS = 150;

export interface Tab {
  readonly sky: LiveSky;
  readonly editor: Editor;
  readonly channel: Channel;
  readonly request: PreviewRequest;
  readonly editable: boolean;
}

/** One reading of the definition, on its way to the tab. */
interface Update {
  readonly project: Project;
  readonly stop: AbortController;
  /** A first picture is always finished, or a steady drag would show nothing until it ended. */
  stage: 'first picture' | 'refining' | 'done';
}

export class Viewer {
  readonly #tab: Tab;
  #update: Update | undefined;
  #outlined: Project | undefined;
  /** Those of the last render. They stay until the next has its own, so that they do not flicker. */
  #problems: readonly Diagnostic[] | undefined;
  #closed = false;

  constructor(tab: Tab) {
    this.#tab = tab;
  }

  /** Goes on until the channel closes. */
  follow(): void {
    const { sky, channel } = this.#tab;
    const refresh = (): void => this.#refresh();
    sky.listeners.add(refresh);
    channel.onClose(() => {
      sky.listeners.delete(refresh);
      this.#closed = true;
      this.#update?.stop.abort();
    });
    refresh();
  }

  /** A bad change leaves the last good picture on show. */
  #refresh(): void {
    if (this.#closed) return;
    const { sky, channel, request, editor, editable } = this.#tab;
    const { latest, lastGood, revision } = sky;
    if (latest !== this.#outlined) {
      // A file that is half written may have no outputs for a moment.
      const project = latest.outputs.length > 0 ? latest : (lastGood ?? latest);
      channel.send({ kind: 'outline', revision, ...outlineOf(sky.atFrame(project, request.frame), request) });
      this.#outlined = latest;
    }
    if (lastGood && lastGood !== this.#update?.project && this.#update?.stage !== 'first picture') {
      this.#update?.stop.abort();
      this.#update = { project: lastGood, stop: new AbortController(), stage: 'first picture' };
      void this.#run(this.#update);
    }
    const problems = (latest === lastGood && this.#problems) || diagnosticsOf(latest);
    const rendering = this.#update !== undefined && this.#update.stage !== 'done';
    channel.send({ kind: 'status', file: shown(latest.file), rendering, problems, editable, editor: editor.state });
  }

  async #run(update: Update): Promise<void> {
    try {
      await this.#sendPictures(update);
    } catch (error) {
      if (update.stop.signal.aborted) return;
      const message = `Cannot render: ${explain(error)}.`;
      this.#problems = [{ severity: 'error', file: shown(update.project.file), message }];
    }
    update.stage = 'done';
    this.#refresh();
  }

  async #sendPictures(update: Update): Promise<void> {
    const { sky, request, channel } = this.#tab;
    const { signal } = update.stop;
    const shot = new Shot(sky, update.project, request);
    const interactive = sky.interactive || request.frame !== undefined;
    const [first, full] = renditionsOf(shot.plan, request, sky.draftSize.pixels(interactive));

    const start = performance.now();
    if (!(await this.#sendPicture(shot, first!, signal))) return;
    if (interactive) sky.draftSize.record(performance.now() - start);
    if (!full && !request.balls) return;
    update.stage = 'refining';
    this.#refresh();
    await sleep(interactive ? PAUSE_MS : 0, undefined, { signal });
    // The balls are much the quicker.
    if (request.balls)
      for await (const { map, pixels } of ballMaps(shot, signal)) channel.send({ kind: 'ball', ...map }, pixels);
    if (full) await this.#sendPicture(shot, full, signal);
  }

  /** Says whether it could be rendered. */
  async #sendPicture(shot: Shot, { canvases, ...layout }: Rendition, signal: AbortSignal): Promise<boolean> {
    const { sky, channel } = this.#tab;
    const { rendered, project } = await shot.render(canvases, signal);
    this.#problems = diagnosticsOf(project);
    if (shot.project === sky.latest) sky.log(project);
    if (!rendered) return false;
    const { linear, mirrored, finish } = rendered.scene;
    const { options, ceiling } = shot.plan.encoding;
    const colors = { hdr: options.hdr, ceiling, linear: linear && !finish.toSrgb, blendsLinear: linear };
    channel.send({ kind: 'picture', ...layout, ...colors, alpha: finish.alpha, mirrored });
    for (const pixels of rendered.surfaces) await channel.sendPixels(pixels, signal);
    return true;
  }
}
