/** The projects under some paths, kept in step with the disk. It says which have changed, and builds nothing. */
import { resolve } from 'node:path';
import { foldName } from '../../definition/syntax.js';
import { stampOf } from '../disk/fingerprint.js';
import { behindLink, isWithin, statOrNothing } from '../disk/paths.js';
import { shown } from '../explain.js';
import { loadMember, type Member } from '../plan/batch.js';
import { discover, isIniFile, type Entry } from '../plan/discover.js';
import { sourcesOf, withoutExtension } from '../plan/locate.js';
import { filesOf } from '../plan/output-plan.js';
import type { Planner, Project } from '../plan/project.js';
import type { Deliveries } from './deliveries.js';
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
  /** With these, outputs are watched too, and a project that loses one counts as changed. */
  readonly deliveries?: Deliveries;
}

interface Tracked {
  readonly entry: Entry;
  readonly member: Member;
  readonly wants: readonly string[];
  readonly foldedWants: ReadonlySet<string>;
  readonly sources: ReadonlySet<string>;
  /** Its outputs, and the files behind those that are links. */
  readonly files: readonly string[];
  readonly foldedFiles: ReadonlySet<string>;
}

function track(entry: Entry, member: Member): Tracked {
  const { outputs } = member.project;
  const wants = [entry.file, ...outputs.flatMap(({ located }) => located.wants)];
  const sources = new Set(outputs.flatMap(({ located }) => sourcesOf(located)));
  const files = [...new Set(outputs.flatMap(filesOf).flatMap((path) => [path, behindLink(path)]))];
  return {
    entry,
    member,
    wants,
    foldedWants: new Set(wants.map(foldName)),
    sources,
    files,
    foldedFiles: new Set(files.map(foldName)),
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
  /** The places that could not be searched, which have been reported. */
  #skipped: ReadonlyMap<string, string> = new Map();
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

  /** Counts a project as changed. */
  revisit(file: string): void {
    this.#dirty.add(file);
    this.#schedule();
  }

  /** A build may have made new folders. This resolves once the loss of a file in them cannot be missed. */
  coverOutputs(): Promise<void> {
    this.#schedule();
    return this.#updating;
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
    if (this.#listener.deliveries?.isAsWritten(path)) return;
    if (isFolder || (isIniFile(path) && (!statOrNothing(path) || !this.#tracked.has(path)))) this.#mustSearch = true;
    const folded = foldName(path);
    for (const [file, tracked] of this.#tracked) {
      const isOutput = isFolder
        ? [...tracked.foldedFiles].some((output) => isWithin(folded, output))
        : tracked.foldedFiles.has(folded);
      // Another writer of an output is left alone: two daemons would otherwise take turns for ever.
      if (isOutput ? this.#hasLostOutput(tracked) : !isFolder && reads(tracked, path)) this.#dirty.add(file);
    }
  }

  #hasLostOutput({ files }: Tracked): boolean {
    return files.filter((path) => this.#listener.deliveries?.takeLoss(path)).length > 0;
  }

  #schedule(): void {
    this.#updating = this.#updating
      .then(async () => {
        if (this.#closed) return;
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

      const outputs = this.#listener.deliveries ? [...this.#tracked.values()].flatMap(({ files }) => files) : [];
      const inputs = [...this.#tracked.values()].flatMap(({ wants }) => wants);
      const unseen = await this.#observer.cover(this.#trees, [...inputs, ...outputs]);
      if (unseen.size === 0) break;
      for (const [file, tracked] of this.#tracked) {
        const lost = tracked.files.some((path) => unseen.has(path)) && this.#hasLostOutput(tracked);
        if (lost || tracked.wants.some((path) => unseen.has(path))) this.#dirty.add(file);
      }
      this.#mustSearch = true;
    }
    return { changed: changed().map(({ member }) => member), removed: removed() };
  }

  #search(): void {
    this.#mustSearch = false;
    const { entries: found, skipped } = discover(this.#paths, this.#planner.guard);
    for (const [path, reason] of skipped)
      if (!this.#skipped.has(path)) this.#listener.onError(new Error(`cannot look into ${shown(path)}: ${reason}`));
    this.#skipped = skipped;
    const entries = found.filter(({ file }) => !this.#trees.includes(file));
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
      const files = causes.flatMap((cause) => cause.files);
      const hangsOn = (other: Tracked): boolean =>
        files.some(
          (path) =>
            reads(other, path) || (other.foldedFiles.has(foldName(path)) && other.member.project.problems.failed),
        );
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
