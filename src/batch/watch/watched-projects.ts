/** The projects under some paths, kept in step with the disk. It says which have changed, and builds nothing. */
import { dirname, resolve } from 'node:path';
import { foldName } from '../../definition/syntax.js';
import { stampOf } from '../../disk/fingerprint.js';
import { behindLink, isWithin, statOrNothing, withListingsKept } from '../../disk/paths.js';
import { shown } from '../../report/explain.js';
import { discover, isIniFile, type ProjectEntry } from '../../plan/discover.js';
import { withoutExtension } from '../../plan/sources/locate.js';
import { Outlook } from '../../plan/sources/outlook.js';
import { filesOf } from '../../plan/outputs/output-plan.js';
import { loadDraft, sourcesIn, type Draft, type Planner, type Project } from '../../plan/project.js';
import type { Deliveries } from './deliveries.js';
import { Observer } from './observer.js';

/** chokidar drops a change that comes within 50 ms of the last. After this long, no dropped one can be newer. */
const DEFINITION_QUIET_MS = 60;
/** An image that is being copied pauses between writes. */
const SOURCE_QUIET_MS = 150;

export interface Changes {
  /** New, edited, or reading a file that has changed. Each has been read afresh. */
  readonly changed: readonly Project[];
  readonly removed: readonly string[];
}

export interface ChangeListener {
  onChanges(changes: Changes): void;
  onError(error: unknown): void;
  /** With these, outputs are watched too, and a project that loses one counts as changed. */
  readonly deliveries?: Deliveries;
}

/** A definition that has been read, and whose sources are still to be found. */
interface Pending {
  readonly entry: ProjectEntry;
  readonly draft: Draft;
}

interface Tracked extends Pending {
  readonly project: Project;
  readonly wants: readonly string[];
  readonly foldedWants: ReadonlySet<string>;
  /** Its outputs, and the files behind those that are links. */
  readonly files: readonly string[];
  readonly foldedFiles: ReadonlySet<string>;
}

function track({ entry, draft }: Pending, outlook: Outlook): Tracked {
  const project = draft.finish(outlook);
  const wants = [entry.file, ...draft.includes, ...project.outputs.flatMap(({ located }) => located.wants)];
  const files = [...new Set(project.outputs.flatMap(filesOf).flatMap((path) => [path, behindLink(path)]))];
  const [foldedWants, foldedFiles] = [new Set(wants.map(foldName)), new Set(files.map(foldName))];
  return { entry, draft, project, wants, foldedWants, files, foldedFiles };
}

/** Every way in which a `bitmap` can name one of a project's images: in full, without its extension, or by its folder. */
function namesOfImages({ outputs }: Draft): string[] {
  const paths = outputs.flatMap(({ images }) => images).flatMap(({ path, usualPath }) => [path, usualPath]);
  return paths.flatMap((path) => [path, behindLink(path), withoutExtension(path), dirname(path)]).map(foldName);
}

const reads = ({ foldedWants }: Tracked, path: string): boolean =>
  foldedWants.has(foldName(path)) || foldedWants.has(foldName(withoutExtension(path)));

export class WatchedProjects {
  readonly #paths: readonly string[];
  /** The paths that are folders, or may become so. */
  readonly #trees: readonly string[];
  readonly #planner: Planner;
  readonly #listener: ChangeListener;
  readonly #observer: Observer;
  readonly #tracked = new Map<string, Tracked>();
  readonly #pending = new Map<string, Pending>();
  #sources: ReadonlySet<string> = new Set();
  /** Paths that are still changing. */
  readonly #restless = new Map<string, NodeJS.Timeout>();
  /** Definitions to be read again. */
  readonly #dirty = new Set<string>();
  /** The places that could not be searched, which have been reported. */
  #skipped: ReadonlyMap<string, string> = new Map();
  #mustSearch = true;
  #updating = Promise.resolve();
  #closed = false;

  constructor(paths: readonly string[], planner: Planner, listener: ChangeListener) {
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
    return [...this.#tracked.values()].map(({ project }) => project);
  }

  /** Finds the projects and starts watching. Returns them all; the listener hears of later changes. */
  async open(): Promise<readonly Project[]> {
    const opening = this.#update();
    this.#updating = opening.then(() => undefined);
    return (await opening).changed;
  }

  isSource(path: string): boolean {
    return this.#sources.has(path);
  }

  /** Counts a project as changed. */
  revisit(file: string): void {
    this.#dirty.add(file);
    this.#schedule();
  }

  /** Resolves once the listener has heard of every project that was to be revisited. */
  settled(): Promise<void> {
    return this.#updating;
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
      withListingsKept(() => this.#replan());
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
    return { changed: changed().map(({ project }) => project), removed: removed() };
  }

  #replan(): void {
    const before = [...this.#tracked];
    for (const file of this.#dirty) this.#reload(file);
    this.#dirty.clear();
    if (this.#mustSearch) this.#search();
    const former = before.filter(([file]) => this.#pending.has(file) || !this.#tracked.has(file));
    if (this.#pending.size + former.length === 0) return;
    this.#reloadDependants([...this.#pending.values(), ...former.map(([, tracked]) => tracked)]);

    const outlook = new Outlook([...new Map([...this.#tracked, ...this.#pending]).values()].map(({ draft }) => draft));
    for (const [file, pending] of this.#pending) this.#tracked.set(file, track(pending, outlook));
    this.#pending.clear();
    this.#sources = new Set(this.projects.flatMap(sourcesIn));
  }

  #search(): void {
    this.#mustSearch = false;
    const { entries: found, skipped } = discover(this.#paths, this.#planner.guard);
    for (const [path, reason] of skipped)
      if (!this.#skipped.has(path)) this.#listener.onError(new Error(`cannot look into ${shown(path)}: ${reason}`));
    this.#skipped = skipped;
    const entries = found.filter(({ file }) => !this.#trees.includes(file));
    const present = new Set(entries.map(({ file }) => file));
    for (const known of [this.#tracked, this.#pending])
      for (const file of known.keys()) if (!present.has(file)) known.delete(file);
    for (const entry of entries) {
      const draft = this.#tracked.has(entry.file) ? undefined : loadDraft(entry, this.#planner);
      if (draft) this.#pending.set(entry.file, { entry, draft });
    }
  }

  /** Also takes in whoever reads the files of a changed project, or has failed while claiming one of them. */
  #reloadDependants(changed: readonly Pending[]): void {
    for (let causes = changed; causes.length > 0;) {
      const names = new Set(causes.flatMap(({ draft }) => namesOfImages(draft)));
      const includesAny = (folded: ReadonlySet<string>): boolean => [...folded].some((path) => names.has(path));
      const hangsOn = ({ foldedWants, foldedFiles, project }: Tracked): boolean =>
        includesAny(foldedWants) || (project.problems.failed && includesAny(foldedFiles));
      causes = [...this.#tracked.values()].filter((other) => !this.#pending.has(other.entry.file) && hangsOn(other));
      for (const { entry } of causes) this.#reload(entry.file);
    }
  }

  /** A file that has once been a definition still is after a bad save, which must be reported. */
  #reload(file: string): void {
    const entry = this.#tracked.get(file)?.entry;
    if (entry) this.#pending.set(file, { entry, draft: loadDraft({ ...entry, named: true }, this.#planner)! });
  }
}
