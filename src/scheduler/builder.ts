/** Runs rounds of projects through one renderer, with the stages of different projects overlapping. */
import { availableParallelism } from 'node:os';
import { mapInLanes } from '../tiles/settle.js';
import { buildProject } from './build-project.js';
import type { HashMemo } from './disk/cache.js';
import { Sweeper } from './disk/temporary.js';
import { stopwatch, type BuildResult, type Emit, type ProjectResult } from './events.js';
import { FARM_WIDTH } from './executor.js';
import { shown } from './explain.js';
import { inspector } from './inspect.js';
import type { BuildOptions } from './options.js';
import { checkForCircle, inBuildOrder, type Member } from './plan/batch.js';
import { Claims } from './plan/claims.js';
import { sourcesIn, type Project } from './plan/project.js';
import type { Renderer } from './renderer.js';
import { announce, summaryOf } from './results.js';

/** One project's place in a round. */
interface Turn {
  readonly project: Member;
  readonly stop: AbortController;
  /** The turns that must end first: its producers', and its own that it has outdated. */
  readonly after: readonly Turn[];
  readonly ended: Promise<void>;
  readonly end: () => void;
  failed: boolean;
}

interface Round {
  readonly claims: Claims;
  readonly force: boolean;
  readonly memo: HashMemo;
  readonly sweeper: Sweeper;
  onProgress(turn: Turn, fraction: number): void;
}

/** What a daemon adds to a builder. */
export interface Keeper {
  /** A decoded source is kept until its last reader is built, or for as long as this says. */
  keepsWarm(path: string): boolean;
  /** Called before a project is announced. `setback` says that it failed for a reason that may pass by itself. */
  onEnd(project: Project, setback: boolean): void;
}

export class Builder {
  readonly #options: BuildOptions;
  readonly #emit: Emit;
  readonly #keeper: Keeper | undefined;
  /** The latest turn of each project that is waiting or under way, by file. */
  readonly #turns = new Map<string, Turn>();
  /** How many of those turns read each source. */
  readonly #readers = new Map<string, number>();
  #renderer: Promise<Renderer> | undefined;

  constructor(options: BuildOptions, keeper?: Keeper) {
    this.#options = options;
    this.#emit = options.onEvent ?? (() => undefined);
    this.#keeper = keeper;
    options.signal?.addEventListener('abort', () => this.#turns.forEach(({ stop }) => stop.abort()), { once: true });
  }

  /** Loaded on first use: confirming that nothing has changed needs neither threads nor kernels. */
  renderer(): Promise<Renderer> {
    return (this.#renderer ??= this.#startRenderer());
  }

  /** Drops a project's build, if one is waiting or under way. */
  cancel(file: string): void {
    this.#turns.get(file)?.stop.abort();
  }

  /** Rounds may overlap. A project in a later one takes over from its earlier self, which then has no result. */
  async round(batch: readonly Member[], claims: Claims, force: boolean, elapsed = stopwatch()): Promise<BuildResult> {
    const onFarm = this.#options.redis !== undefined;
    // A farm that cannot be reached is one error, not one for each project.
    if (onFarm) await this.renderer();
    this.#options.signal?.throwIfAborted();
    const turns = inBuildOrder(batch, claims).map((project) => this.#enlist(project, claims));
    const fractions = new Map<Turn, number>();
    let total = 0;
    const onProgress = (turn: Turn, fraction: number): void => {
      total += fraction - (fractions.get(turn) ?? 0);
      fractions.set(turn, fraction);
      this.#options.onProgress?.(total / turns.length);
    };
    const round = { claims, force, memo: new Map(), sweeper: new Sweeper(), onProgress };
    const width = onFarm ? FARM_WIDTH : (this.#options.threads ?? availableParallelism()) + 2;
    const projects = (await mapInLanes(turns, width, (turn) => this.#take(turn, round))).flatMap(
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
    while (this.#turns.size > 0) await Promise.all([...this.#turns.values()].map(({ ended }) => ended));
  }

  async close(): Promise<void> {
    await this.idle();
    await (await this.#renderer?.catch(() => undefined))?.close();
  }

  async #startRenderer(): Promise<Renderer> {
    const { redis } = this.#options;
    const isWanted = (path: string): boolean => this.#readers.has(path) || (this.#keeper?.keepsWarm(path) ?? false);
    const { Renderer } = await import('./renderer.js');
    const farm =
      redis === undefined ? undefined : await (await import('./farm/executor.js')).joinFarm(redis, this.#emit);
    return new Renderer(this.#options, isWanted, farm);
  }

  #enlist(project: Project, claims: Claims): Turn {
    const producers = checkForCircle(project, claims) ? [] : claims.producersOf(project);
    const after = [project, ...producers].flatMap(({ file }) => this.#turns.get(file) ?? []);
    this.cancel(project.file);

    let end = (): void => undefined;
    const ended = new Promise<void>((resolve) => (end = resolve));
    const turn = { project, stop: new AbortController(), after, ended, end, failed: false };
    this.#turns.set(project.file, turn);
    this.#countReaders(project, 1);
    return turn;
  }

  async #take(turn: Turn, round: Round): Promise<ProjectResult | undefined> {
    const { project, stop } = turn;
    try {
      const result = await this.#build(turn, round);
      turn.failed = !result.ok;
      return result;
    } catch (error) {
      if (!stop.signal.aborted) throw error;
      if (!this.#options.signal?.aborted) this.#emit({ event: 'project.outdated', project: shown(project.file) });
      return undefined;
    } finally {
      if (this.#turns.get(project.file) === turn) this.#turns.delete(project.file);
      this.#countReaders(project, -1);
      round.onProgress(turn, 1);
      await this.tidy();
      turn.end();
    }
  }

  async #build(turn: Turn, round: Round): Promise<ProjectResult> {
    const { signal } = turn.stop;
    await Promise.all(turn.after.map(({ ended }) => ended));
    signal.throwIfAborted();
    const project = (await turn.project.refine?.(inspector(() => this.renderer(), round.memo))) ?? turn.project;
    round.claims.check(project);
    for (const { failed, project: producer } of turn.after) {
      if (!failed || producer.file === project.file) continue;
      project.problems.error(undefined, `This project reads the output of ${shown(producer.file)}, which failed.`);
    }
    let setback = false;
    const written = await buildProject(project, {
      ...round,
      signal,
      emit: this.#emit,
      renderer: () => this.renderer(),
      onProgress: (fraction) => round.onProgress(turn, fraction),
      onSetback: () => (setback = true),
    });
    this.#keeper?.onEnd(project, setback);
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

/** One round, and then the threads end. */
export async function buildOnce(
  batch: readonly Member[],
  options: BuildOptions,
  elapsed = stopwatch(),
): Promise<BuildResult> {
  const builder = new Builder(options);
  try {
    return await builder.round(batch, new Claims(batch), options.force ?? false, elapsed);
  } finally {
    await builder.close();
  }
}
