/** Carries out the page's commands, one at a time. All tabs share one editor, and so one set of unsaved changes. */
import { BadEdit } from '../../definition/spelling.js';
import { build } from '../../library/build.js';
import { formatDiagnostic, type BuildResult } from '../../report/events.js';
import { explain, shown } from '../../report/explain.js';
import type { LiveSky } from '../live-sky.js';
import type { PreviewOptions } from '../options.js';
import type { BuildState, Command, EditorState, Reply } from '../protocol/commands.js';
import { editsFor } from './changes.js';

/** The progress of a build is sent in steps of this much. */
const PROGRESS_STEP = 0.02;

function summaryOf({ ok, projects }: BuildResult): string {
  const error = projects.flatMap(({ problems }) => problems).find(({ severity }) => severity === 'error');
  if (!ok) return `The build failed. ${error ? formatDiagnostic(error) : ''}`;
  const written = projects.flatMap(({ outputs }) => outputs).filter(({ status }) => status === 'written');
  const [first, ...rest] = written.flatMap(({ files }) => files);
  if (first === undefined) return 'All the files are up to date.';
  return `Wrote ${first}${rest.length > 0 ? ` and ${rest.length} more` : ''}.`;
}

export class Editor {
  readonly #sky: LiveSky;
  readonly #options: PreviewOptions;
  #queue: Promise<unknown> = Promise.resolve();
  #building = Promise.resolve();
  #build: (BuildState & { readonly revision: number }) | undefined;

  constructor(sky: LiveSky, options: PreviewOptions) {
    this.#sky = sky;
    this.#options = options;
  }

  get state(): EditorState {
    const isCurrent = this.#build?.running === true || this.#build?.revision === this.#sky.revision;
    return { ...this.#sky.definition.state, build: isCurrent ? this.#build : undefined };
  }

  /** @throws BadEdit */
  run(command: Command): Promise<Reply> {
    const reply = this.#queue.then(() => this.#carryOut(command));
    this.#queue = reply.catch(() => undefined);
    return reply;
  }

  /** Abort the options' signal first. */
  async close(): Promise<void> {
    await Promise.all([this.#queue, this.#building]);
    if (!this.#sky.definition.edited) return;
    const file = shown(this.#sky.definition.file);
    const message = "The editor's changes were not saved.";
    this.#options.onEvent?.({ event: 'problem', project: file, file, severity: 'warning', message });
  }

  async #carryOut(command: Command): Promise<Reply> {
    const { definition, latest } = this.#sky;
    let created: string | undefined;
    switch (command.kind) {
      case 'undo':
      case 'redo':
        definition.step(command.kind === 'undo' ? -1 : 1);
        break;
      case 'revert':
        definition.revert();
        break;
      case 'save':
      case 'build':
        await definition.save().catch((error: unknown) => {
          throw new BadEdit(`Cannot save ${shown(definition.file)}: ${explain(error)}.`, { cause: error });
        });
        break;
      default: {
        if (!latest.parsed) throw new BadEdit('The definition cannot be read, so it cannot be edited.');
        const change = editsFor(command, latest.parsed.sections);
        definition.edit(change.edits, command.kind === 'set' ? command.gesture : undefined);
        created = change.created;
      }
    }
    await this.#sky.replan();
    if (command.kind === 'build' && !this.#build?.running) this.#building = this.#buildFiles();
    return { revision: this.#sky.revision, created };
  }

  /** It reads the saved file, as `skyloom build` would. */
  async #buildFiles(): Promise<void> {
    const { revision, definition } = this.#sky;
    const { set, confine, threads, tile, memory, signal, onEvent } = this.#options;
    const report = (state: BuildState): void => {
      this.#build = { ...state, revision };
      this.#sky.notify();
    };
    const onProgress = (fraction: number): void => {
      if (this.#build?.running && fraction >= this.#build.fraction + PROGRESS_STEP) report({ running: true, fraction });
    };
    report({ running: true, fraction: 0 });
    try {
      const result = await build(definition.file, { set, confine, threads, tile, memory, signal, onEvent, onProgress });
      report({ running: false, ok: result.ok, summary: summaryOf(result) });
    } catch (error) {
      report({ running: false, ok: false, summary: `The build failed: ${explain(error)}.` });
    }
  }
}
