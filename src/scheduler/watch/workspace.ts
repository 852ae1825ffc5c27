/** The projects under some paths, kept in step with the disk. It says which have changed, and builds nothing. */
import { resolve } from 'node:path';
import { foldName } from '../../definition/syntax.js';
import { stampOf } from '../disk/fingerprint.js';
import { statOrNothing } from '../disk/paths.js';
import { loadMember, type Member } from '../plan/batch.js';
import { discover, isIniFile, type Entry } from '../plan/discover.js';
import { sourcesOf, withoutExtension } from '../plan/locate.js';
import { filesOf } from '../plan/output-plan.js';
import type { Planner, Project } from '../plan/project.js';
import { Observer } from './observer.js';

/** chokidar drops a change that comes within 50 ms of the last. After this long, no dropped one can be newer. */
const DEFINITION_QUIET_MS = 60;
/** An image that is being copied pauses between writes. */
const SOURCE_QUIET_MS = 150;

export interface Changes {
  /** New, edited, or reading a file that has changed. Each has been read afresh. */
  readonly changed: readonly Member[];
  readonly removed: readonly string[];
}

export interface WorkspaceListener {
  onChanges(changes: Changes): void;
  onError(error: unknown): void;
  /** Whether a file is as we ourselves last wrote it. */
  isOwnWork?(path: string): boolean;
}

interface Tracked {
  readonly entry: Entry;
  readonly member: Member;
  readonly wants: readonly string[];
  readonly foldedWants: ReadonlySet<string>;
  readonly sources: ReadonlySet<string>;
  readonly files: ReadonlySet<string>;
}

function track(entry: Entry, member: Member): Tracked {
  const { outputs } = member.project;
  const wants = [entry.file, ...outputs.flatMap(({ located }) => located.wants)];
  const sources = new Set(outputs.flatMap(({ located }) => sourcesOf(located)));
  return {
    entry,
    member,
    wants,
    foldedWants: new Set(wants.map(foldName)),
    sources,
    files: new Set(outputs.flatMap(filesOf)),
  };
}

const reads = ({ foldedWants }: Tracked, path: string): boolean =>
  foldedWants.has(foldName(path)) || foldedWants.has(foldName(withoutExtension(path)));

export class Workspace {
  readonly #paths: readonly string[];
  /** The paths that are folders, or may become so. */
  readonly #trees: readonly string[];
  readonly #planner: Planner;
  readonly #listener: WorkspaceListener;
  readonly #observer: Observer;
  readonly #tracked = new Map<string, Tracked>();
  /** Paths that are still changing. */
  readonly #restless = new Map<string, NodeJS.Timeout>();
  /** Definitions to be read again. */
  readonly #dirty = new Set<string>();
  #mustSearch = true;
  #updating = Promise.resolve();
  #closed = false;

  constructor(paths: readonly string[], planner: Planner, listener: WorkspaceListener) {
    this.#paths = paths.map((path) => resolve(path));
    const isTree = (path: string): boolean => statOrNothing(path)?.isDirectory() ?? !isIniFile(path);
    this.#trees = this.#paths.filter((path) => isTree(path) && planner.guard(path) === undefined);
    this.#planner = planner;
    this.#listener = listener;
    this.#observer = new Observer({
      onChange: (path, isFolder) => this.#notice(path, isFolder),
      onError: (error) => listener.onError(error),
    });
  }

  get projects(): Project[] {
    return [...this.#tracked.values()].map(({ member }) => member.project);
  }

  /** Finds the projects and starts watching. Returns them all; the listener hears of later changes. */
  async open(): Promise<readonly Member[]> {
    const opening = this.#update();
    this.#updating = opening.then(() => undefined);
    return (await opening).changed;
  }

  isSource(path: string): boolean {
    for (const { sources } of this.#tracked.values()) if (sources.has(path)) return true;
    return false;
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#restless.forEach(clearTimeout);
    await this.#updating;
    await this.#observer.close();
  }

  #notice(path: string, isFolder: boolean): void {
    if (this.#closed) return;
    const stamp = stampOf(path);
    const settle = (): void => {
      this.#restless.delete(path);
      if (!isFolder && stampOf(path) !== stamp) return this.#notice(path, false);
      this.#mark(path, isFolder);
      if (this.#mustSearch || this.#dirty.size > 0) this.#schedule();
    };
    clearTimeout(this.#restless.get(path));
    this.#restless.set(path, setTimeout(settle, isIniFile(path) ? DEFINITION_QUIET_MS : SOURCE_QUIET_MS));
  }

  #mark(path: string, isFolder: boolean): void {
    if (this.#listener.isOwnWork?.(path)) return;
    const gone = !statOrNothing(path);
    if (isFolder || (isIniFile(path) && (gone || !this.#tracked.has(path)))) this.#mustSearch = true;
    for (const [file, tracked] of isFolder ? [] : this.#tracked) {
      // Another writer of an output is left alone: two daemons would otherwise take turns for ever.
      if (tracked.files.has(path) ? gone : reads(tracked, path)) this.#dirty.add(file);
    }
  }

  #schedule(): void {
    this.#updating = this.#updating
      .then(async () => {
        if (this.#closed || (!this.#mustSearch && this.#dirty.size === 0)) return;
        const changes = await this.#update();
        if (changes.changed.length + changes.removed.length > 0) this.#listener.onChanges(changes);
      })
      .catch((error: unknown) => this.#listener.onError(error));
  }

  /** Whatever was read before its folder was being watched is read again afterwards. */
  async #update(): Promise<Changes> {
    const before = new Map(this.#tracked);
    const changed = (): Tracked[] => [...this.#tracked.values()].filter((now) => before.get(now.entry.file) !== now);
    const removed = (): string[] => [...before.keys()].filter((file) => !this.#tracked.has(file));
    for (;;) {
      for (const file of this.#dirty) this.#reload(file);
      this.#dirty.clear();
      if (this.#mustSearch) this.#search();
      const former = [...before].filter(([file, old]) => this.#tracked.get(file) !== old).map(([, old]) => old);
      this.#reloadDependants(changed(), former);

      const files = [...this.#tracked.values()].flatMap(({ wants }) => wants);
      const unseen = await this.#observer.cover(this.#trees, files);
      if (unseen.size === 0) break;
      for (const [file, { wants }] of this.#tracked) if (wants.some((path) => unseen.has(path))) this.#dirty.add(file);
      this.#mustSearch = true;
    }
    return { changed: changed().map(({ member }) => member), removed: removed() };
  }

  #search(): void {
    this.#mustSearch = false;
    const entries = discover(this.#paths, this.#planner.guard).filter(({ file }) => !this.#trees.includes(file));
    const present = new Set(entries.map(({ file }) => file));
    for (const file of this.#tracked.keys()) if (!present.has(file)) this.#tracked.delete(file);
    for (const entry of entries) {
      const member = this.#tracked.has(entry.file) ? undefined : loadMember(entry, this.#planner);
      if (member) this.#track(entry, member);
    }
  }

  /** Also takes in whoever reads the files of a changed project, or has failed while claiming one of them. */
  #reloadDependants(changed: readonly Tracked[], former: readonly Tracked[]): void {
    const due = new Set(changed.map(({ entry }) => entry.file));
    for (let causes = [...changed, ...former]; causes.length > 0;) {
      const files = causes.flatMap((cause) => [...cause.files]);
      const hangsOn = (other: Tracked): boolean =>
        files.some((path) => reads(other, path) || (other.files.has(path) && other.member.project.problems.failed));
      causes = [...this.#tracked.values()].filter((other) => !due.has(other.entry.file) && hangsOn(other));
      for (const { entry } of causes) {
        due.add(entry.file);
        this.#reload(entry.file);
      }
    }
  }

  /** A file that has once been a definition still is after a bad save, which must be reported. */
  #reload(file: string): void {
    const entry = this.#tracked.get(file)?.entry;
    if (entry) this.#track(entry, loadMember({ ...entry, named: true }, this.#planner)!);
  }

  /** A builder reads a project again once its sources have been built, and what it then finds is remembered. */
  #track(entry: Entry, member: Member): void {
    const reload = (): Project => {
      const project = member.reload();
      if (this.#tracked.get(entry.file) === tracked) Object.assign(tracked, track(entry, { project, reload }));
      return project;
    };
    const tracked = track(entry, { ...member, reload });
    this.#tracked.set(entry.file, tracked);
  }
}
