/** The daemon: builds, and then rebuilds whatever changes, with the pool and the decoded sources kept warm. */
import { once } from 'node:events';
import { resolve } from 'node:path';
import { Builder } from '../builder.js';
import { stampOf } from '../disk/fingerprint.js';
import type { BuildEvent } from '../events.js';
import { explain, shown } from '../explain.js';
import type { BuildOptions } from '../options.js';
import type { Member } from '../plan/batch.js';
import { Claims } from '../plan/claims.js';
import { plannerFor } from '../plan/project.js';
import { Workspace, type Changes } from './workspace.js';

class Daemon {
  readonly #options: BuildOptions;
  readonly #builder: Builder;
  readonly #workspace: Workspace;
  /** The stamp of each file that we wrote. Its readers are in the same round, so the watcher's report of it is dropped. */
  readonly #written = new Map<string, string | undefined>();

  constructor(paths: readonly string[], options: BuildOptions) {
    this.#options = options;
    const onEvent = (event: BuildEvent): void => {
      if (event.event === 'output.written')
        for (const file of event.files) this.#written.set(resolve(file), stampOf(file));
      options.onEvent?.(event);
    };
    this.#builder = new Builder({ ...options, onEvent }, (path) => this.#workspace.isSource(path));
    this.#workspace = new Workspace(paths, plannerFor(options), {
      onChanges: (changes) => this.#rebuild(changes),
      onError: (error) => this.#complain(error),
      isOwnWork: (path) => {
        if (this.#written.get(path) !== stampOf(path)) this.#written.delete(path);
        return this.#written.has(path);
      },
    });
  }

  async run(signal: AbortSignal): Promise<void> {
    try {
      const [members] = await Promise.all([this.#workspace.open(), this.#builder.renderer()]);
      await this.#round(members, this.#options.force ?? false);
      this.#options.onEvent?.({ event: 'watch.ready', projects: this.#workspace.projects.length });
      if (!signal.aborted) await once(signal, 'abort');
    } finally {
      await this.#workspace.close();
      await this.#builder.close();
    }
  }

  #rebuild({ changed, removed }: Changes): void {
    for (const file of removed) {
      this.#builder.cancel(file);
      this.#options.onEvent?.({ event: 'project.removed', project: shown(file) });
    }
    const building = changed.length > 0 ? this.#round(changed, false) : this.#builder.tidy();
    building.catch((error: unknown) => this.#complain(error));
  }

  #round(members: readonly Member[], force: boolean): Promise<unknown> {
    return this.#builder.round(members, new Claims(this.#workspace.projects), force);
  }

  #complain(error: unknown): void {
    if (!this.#options.signal?.aborted) this.#options.onEvent?.({ event: 'watch.error', reason: explain(error) });
  }
}

/** Runs until `signal` is aborted. */
export function watch(paths: readonly string[], options: BuildOptions & { signal: AbortSignal }): Promise<void> {
  return new Daemon(paths, options).run(options.signal);
}
