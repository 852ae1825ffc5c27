/** Reports changes in whole trees, and in single folders that come and go. */
import { basename, dirname, relative, sep } from 'node:path';
import { watch, type ChokidarOptions, type FSWatcher } from 'chokidar';
import { isTemporary } from '../disk/staging.js';
import { isWithin, statOrNothing } from '../disk/paths.js';
import { isPassedOver } from '../plan/discover.js';

export interface Listener {
  onChange(path: string, isFolder: boolean): void;
  onError(error: unknown): void;
}

/** A folder that is missing is awaited in the nearest one above it. */
function nearestFolder(path: string): string {
  return statOrNothing(path)?.isDirectory() || dirname(path) === path ? path : nearestFolder(dirname(path));
}

const isHiddenUnder = (root: string, path: string): boolean => relative(root, path).split(sep).some(isPassedOver);

export class Observer {
  readonly #listener: Listener;
  /** By kind, path and inode: a folder that was deleted and made again needs a new watcher. */
  readonly #watchers = new Map<string, { watcher: FSWatcher; ready: Promise<void> }>();

  constructor(listener: Listener) {
    this.#listener = listener;
  }

  /** Watches these and nothing else. Resolves once no later change can be missed, and says whether any is new. */
  async cover(trees: readonly string[], files: Iterable<string>): Promise<boolean> {
    const standing = trees.filter((root) => statOrNothing(root)?.isDirectory());
    const outside = [...files].filter(
      (file) => !standing.some((root) => isWithin(root, file) && !isHiddenUnder(root, file)),
    );
    const folders = new Set([
      ...outside.map((file) => dirname(file)),
      ...trees.filter((root) => !standing.includes(root)),
    ]);

    const wanted = new Map<string, () => FSWatcher>();
    const want = (kind: string, path: string, options: ChokidarOptions): void => {
      const stats = statOrNothing(path);
      wanted.set(`${kind}:${stats?.ino ?? 0}:${stats?.birthtimeMs ?? 0}:${path}`, () => this.#open(path, options));
    };
    for (const root of standing) want('tree', root, { ignored: (path) => isHiddenUnder(root, path) });
    for (const folder of folders)
      want('flat', nearestFolder(folder), { depth: 0, ignored: (path) => isTemporary(basename(path)) });

    const added = [...wanted].filter(([key]) => !this.#watchers.has(key));
    await this.#closeAllBut(wanted);
    for (const [key, open] of added) {
      const watcher = open();
      this.#watchers.set(key, { watcher, ready: new Promise((resolve) => watcher.once('ready', resolve)) });
    }
    await Promise.all([...this.#watchers.values()].map(({ ready }) => ready));
    return added.length > 0;
  }

  close(): Promise<void> {
    return this.#closeAllBut(new Map());
  }

  #open(path: string, options: ChokidarOptions): FSWatcher {
    // The caller waits for quiet itself, which also covers saves that delete and recreate.
    return watch(path, { ignoreInitial: true, ignorePermissionErrors: true, atomic: false, ...options })
      .on('all', (kind, changed) => this.#listener.onChange(changed, kind.endsWith('Dir')))
      .on('error', (error) => this.#listener.onError(error));
  }

  async #closeAllBut(kept: ReadonlyMap<string, unknown>): Promise<void> {
    for (const [key, { watcher }] of this.#watchers) {
      if (kept.has(key)) continue;
      this.#watchers.delete(key);
      await watcher.close();
    }
  }
}
