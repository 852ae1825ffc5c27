/** The daemon: builds, and then rebuilds whatever changes, with the pool and the decoded sources kept warm. */
import { once } from 'node:events';
import { resolve } from 'node:path';
import { Builder } from '../builder.js';
import type { BuildEvent } from '../../report/events.js';
import { explain, shown } from '../../report/explain.js';
import type { BuildOptions } from '../options.js';
import { Claims } from '../../plan/claims.js';
import { plannerFor, type Project } from '../../plan/project.js';
import { Deliveries } from './deliveries.js';
import { Retries } from './retries.js';
import { WatchedProjects, type Changes } from './watched-projects.js';

class Daemon {
  readonly #options: BuildOptions;
  readonly #builder: Builder;
  readonly #watched: WatchedProjects;
  readonly #retries = new Retries((file) => this.#watched.revisit(file));

  constructor(paths: readonly string[], options: BuildOptions) {
    this.#options = options;
    const deliveries = new Deliveries();
    const onEvent = (event: BuildEvent): void => {
      if (event.event === 'output.written' || event.event === 'output.skipped')
        for (const file of event.files) deliveries.add(resolve(file), event.event === 'output.written');
      options.onEvent?.(event);
    };
    this.#builder = new Builder(
      { ...options, onEvent },
      {
        keepsWarm: (path) => this.#watched.isSource(path),
        onEnd: (project, setback) => this.#planRetry(project, setback),
      },
    );
    this.#watched = new WatchedProjects(paths, plannerFor(options), {
      onChanges: (changes) => this.#rebuild(changes),
      onError: (error) => this.#complain(error),
      deliveries,
    });
  }

  async run(signal: AbortSignal): Promise<void> {
    try {
      const [projects] = await Promise.all([this.#watched.open(), this.#builder.renderer()]);
      await this.#round(projects, this.#options.force ?? false);
      // A later round may have taken some of these projects over.
      await this.#builder.idle();
      signal.throwIfAborted();
      this.#options.onEvent?.({ event: 'watch.ready', projects: this.#watched.projects.length });
      if (!signal.aborted) await once(signal, 'abort');
    } finally {
      await this.#watched.close();
      await this.#builder.close();
    }
  }

  #rebuild({ changed, removed }: Changes): void {
    for (const file of removed) {
      this.#builder.cancel(file);
      this.#retries.cancel(file);
      this.#options.onEvent?.({ event: 'project.removed', project: shown(file) });
    }
    const building = changed.length > 0 ? this.#round(changed, false) : this.#builder.tidy();
    building.catch((error: unknown) => this.#complain(error));
  }

  async #round(projects: readonly Project[], force: boolean): Promise<void> {
    await this.#builder.round(projects, new Claims(this.#watched.projects), force);
    await this.#watched.coverOutputs();
  }

  #planRetry({ file, problems }: Project, setback: boolean): void {
    if (!setback || !problems.failed) this.#retries.cancel(file);
    else problems.warn(undefined, `This project will be tried again in ${this.#retries.schedule(file) / 1000} s.`);
  }

  #complain(error: unknown): void {
    if (!this.#options.signal?.aborted) this.#options.onEvent?.({ event: 'watch.error', reason: explain(error) });
  }
}

/** Runs until `signal` is aborted. */
export function watch(paths: readonly string[], options: BuildOptions & { signal: AbortSignal }): Promise<void> {
  return new Daemon(paths, options).run(options.signal);
}
