/** Runs rounds of projects through one renderer, with the stages of different projects overlapping. */
import { availableParallelism } from 'node:os';
import { mapInLanes } from '../tiles/settle.js';
import { buildProject } from './update-project.js';
import type { HashMemo } from '../disk/cache.js';
import { withListingsKept } from '../disk/paths.js';
import { Sweeper } from '../disk/temporary.js';
import { stopwatch, type BuildResult, type Emit, type ProjectResult } from '../report/events.js';
import { FARM_WIDTH } from '../scheduler/executor.js';
import { shown } from '../report/explain.js';
import { inspector } from './inspect.js';
import type { BuildOptions } from './options.js';
import { checkForCircle, inBuildOrder, type Member } from '../plan/batch.js';
import { Claims } from '../plan/claims.js';
import { sourcesIn, type Project } from '../plan/project.js';
import type { Renderer } from '../scheduler/renderer.js';
import { announce, summaryOf } from './results.js';

/** A project that is waiting or being built. */
interface ProjectBuild {
  readonly project: Member;
  readonly stop: AbortController;
  /** The builds that must end first: its producers', and its own that it has outdated. */
  readonly after: readonly ProjectBuild[];
  readonly ended: Promise<void>;
  readonly end: () => void;
  failed: boolean;
}

interface Round {
  readonly claims: Claims;
  readonly force: boolean;
  readonly memo: HashMemo;
  readonly sweeper: Sweeper;
  onProgress(build: ProjectBuild, fraction: number): void;
}

/** What a daemon adds to a builder. */
export interface DaemonHooks {
  /** A decoded source is kept until its last reader is built, or for as long as this says. */
  keepsWarm(path: string): boolean;
  /** Called before a project is announced. `setback` says that it failed for a reason that may pass by itself. */
  onEnd(project: Project, setback: boolean): void;
}

export class Builder {
  readonly #options: BuildOptions;
  readonly #emit: Emit;
  readonly #daemon: DaemonHooks | undefined;
  /** The latest build of each project that is waiting or under way, by file. */
  readonly #builds = new Map<string, ProjectBuild>();
  /** How many of those builds read each source. */
  readonly #readers = new Map<string, number>();
  readonly #stopAll = (): void => this.#builds.forEach(({ stop }) => stop.abort());
  #renderer: Promise<Renderer> | undefined;

  constructor(options: BuildOptions, daemon?: DaemonHooks) {
    this.#options = options;
    this.#emit = options.onEvent ?? (() => undefined);
    this.#daemon = daemon;
    options.signal?.addEventListener('abort', this.#stopAll);
  }

  /** Loaded on first use: confirming that nothing has changed needs neither threads nor kernels. */
  renderer(): Promise<Renderer> {
    return (this.#renderer ??= this.#startRenderer());
  }

  /** Drops a project's build, if one is waiting or under way. */
  cancel(file: string): void {
    this.#builds.get(file)?.stop.abort();
  }

  /** Rounds may overlap. A project in a later one takes over from its earlier self, which then has no result. */
  async round(batch: readonly Member[], claims: Claims, force: boolean, elapsed = stopwatch()): Promise<BuildResult> {
    const onFarm = this.#options.redis !== undefined;
    // A farm that cannot be reached is one error, not one for each project.
    if (onFarm) await this.renderer();
    this.#options.signal?.throwIfAborted();
    const builds = inBuildOrder(batch, claims).map((project) => this.#enqueue(project, claims));
    const fractions = new Map<ProjectBuild, number>();
    let total = 0;
    const onProgress = (build: ProjectBuild, fraction: number): void => {
      total += fraction - (fractions.get(build) ?? 0);
      fractions.set(build, fraction);
      this.#options.onProgress?.(total / builds.length);
    };
    const byStamp = !onFarm && batch.every(({ cacheFile }) => cacheFile === undefined);
    const round = { claims, force, memo: Object.assign(new Map(), { byStamp }), sweeper: new Sweeper(), onProgress };
    const width = onFarm ? FARM_WIDTH : (this.#options.threads ?? availableParallelism()) + 2;
    const projects = (await mapInLanes(builds, width, (build) => this.#run(build, round))).flatMap(
      (result) => result ?? [],
    );
    this.#options.signal?.throwIfAborted();
    if (projects.length > 0 || batch.length === 0) this.#emit(summaryOf(projects, elapsed()));
    return { ok: projects.every(({ ok }) => ok), projects };
  }

  /** Frees the decoded sources that nothing wants any more. */
  async tidy(): Promise<void> {
    (await this.#renderer?.catch(() => undefined))?.tidy();
  }

  /** Resolves once no project is waiting or under way. */
  async idle(): Promise<void> {
    while (this.#builds.size > 0) await Promise.all([...this.#builds.values()].map(({ ended }) => ended));
  }

  async close(): Promise<void> {
    await this.idle();
    // A signal that serves many calls would otherwise keep each one's builder and memory alive.
    this.#options.signal?.removeEventListener('abort', this.#stopAll);
    await (await this.#renderer?.catch(() => undefined))?.close();
  }

  async #startRenderer(): Promise<Renderer> {
    const { redis } = this.#options;
    const isWanted = (path: string): boolean => this.#readers.has(path) || (this.#daemon?.keepsWarm(path) ?? false);
    const { Renderer } = await import('../scheduler/renderer.js');
    const farm =
      redis === undefined
        ? undefined
        : await (await import('../scheduler/farm/executor.js')).joinFarm(redis, this.#emit);
    return new Renderer(this.#options, isWanted, farm);
  }

  #enqueue(project: Project, claims: Claims): ProjectBuild {
    const producers = checkForCircle(project, claims) ? [] : claims.producersOf(project);
    const after = [project, ...producers].flatMap(({ file }) => this.#builds.get(file) ?? []);
    this.cancel(project.file);

    let end = (): void => undefined;
    const ended = new Promise<void>((resolve) => (end = resolve));
    const build = { project, stop: new AbortController(), after, ended, end, failed: false };
    this.#builds.set(project.file, build);
    this.#countReaders(project, 1);
    return build;
  }

  async #run(build: ProjectBuild, round: Round): Promise<ProjectResult | undefined> {
    const { project, stop } = build;
    try {
      const result = await this.#build(build, round);
      build.failed = !result.ok;
      return result;
    } catch (error) {
      if (!stop.signal.aborted) throw error;
      if (!this.#options.signal?.aborted) this.#emit({ event: 'project.outdated', project: shown(project.file) });
      return undefined;
    } finally {
      if (this.#builds.get(project.file) === build) this.#builds.delete(project.file);
      this.#countReaders(project, -1);
      round.onProgress(build, 1);
      await this.tidy();
      build.end();
    }
  }

  async #build(build: ProjectBuild, round: Round): Promise<ProjectResult> {
    const { signal } = build.stop;
    await Promise.all(build.after.map(({ ended }) => ended));
    signal.throwIfAborted();
    const project = (await build.project.refine?.(inspector(() => this.renderer(), round.memo))) ?? build.project;
    round.claims.check(project);
    for (const { failed, project: producer } of build.after) {
      if (!failed || producer.file === project.file) continue;
      project.problems.error(undefined, `This project reads the output of ${shown(producer.file)}, which failed.`);
    }
    let setback = false;
    const written = await buildProject(project, {
      ...round,
      signal,
      emit: this.#emit,
      renderer: () => this.renderer(),
      onProgress: (fraction) => round.onProgress(build, fraction),
      onSetback: () => (setback = true),
    });
    this.#daemon?.onEnd(project, setback);
    return announce(project, this.#emit, written);
  }

  #countReaders(project: Project, change: number): void {
    for (const path of sourcesIn(project)) {
      const count = (this.#readers.get(path) ?? 0) + change;
      if (count > 0) this.#readers.set(path, count);
      else this.#readers.delete(path);
    }
  }
}

/** Plans one round and builds it, and then the threads end. */
export async function buildOnce(plan: () => readonly Member[], options: BuildOptions): Promise<BuildResult> {
  const elapsed = stopwatch();
  const { force = false, redis } = options;
  const builder = new Builder(options);
  try {
    // Nothing will be skipped, so the threads can start during the planning. If they cannot, each project says why.
    if (force && redis === undefined) await builder.renderer().catch(() => undefined);
    const [batch, claims] = withListingsKept(() => {
      const projects = plan();
      return [projects, new Claims(projects)];
    });
    return await builder.round(batch, claims, force, elapsed);
  } finally {
    await builder.close();
  }
}
