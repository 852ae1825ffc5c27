/** Reports changes in whole trees, and in single folders that come and go. */
import { basename, dirname, relative, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { isWithin, matchCase, statOrNothing } from '../../disk/paths.js';
import { isTemporary } from '../../disk/temporary.js';
import { isPassedOver } from '../../plan/discover.js';

export interface Listener {
  onChange(path: string, isFolder: boolean): void;
  onError(error: unknown): void;
}

interface Post {
  readonly folder: string;
  readonly deep: boolean;
  readonly identity: string | undefined;
  /** None while the folder is missing. */
  readonly watcher: FSWatcher | undefined;
}

/** A watcher cannot be relied on to report its own folder coming, going or being replaced, so that is polled. */
const POLL_MS = 250;

function identityOf(folder: string): string | undefined {
  const stats = statOrNothing(matchCase(folder));
  return stats?.isDirectory() ? `${stats.ino}:${stats.birthtimeMs}` : undefined;
}

const isHiddenUnder = (root: string, path: string): boolean => relative(root, path).split(sep).some(isPassedOver);

const sees = ({ folder, deep }: Pick<Post, 'folder' | 'deep'>, file: string): boolean =>
  deep ? isWithin(folder, file) && !isHiddenUnder(folder, file) : dirname(file) === folder;

export class Observer {
  readonly #listener: Listener;
  readonly #poll: NodeJS.Timeout;
  #posts: Post[] = [];

  constructor(listener: Listener) {
    this.#listener = listener;
    this.#poll = setInterval(() => {
      for (const { folder, identity } of this.#posts)
        if (identityOf(folder) !== identity) listener.onChange(folder, true);
    }, POLL_MS);
  }

  /**
   * Watches these and nothing else, and resolves once no later change can be missed.
   * Returns the trees and files in which an earlier change may have been.
   */
  async cover(trees: readonly string[], files: readonly string[]): Promise<Set<string>> {
    const deepPosts = trees.map((folder) => ({ folder, deep: true }));
    const outside = (folder: string): boolean => !deepPosts.some((post) => sees(post, folder));
    const folders = [...new Set(files.map((file) => dirname(file)))].filter(outside);
    const wanted = [...deepPosts, ...folders.map((folder) => ({ folder, deep: false }))];

    const standing = new Map(this.#posts.map((post) => [`${String(post.deep)}${post.folder}`, post]));
    const posts = wanted.map(({ folder, deep }) => {
      const post = standing.get(`${String(deep)}${folder}`);
      return post && post.identity === identityOf(folder) ? post : this.#open(folder, deep);
    });
    const added = posts.filter((post) => !this.#posts.includes(post));
    const ready = added.flatMap(({ watcher }) =>
      watcher ? new Promise<void>((resolve) => watcher.once('ready', resolve)) : [],
    );
    await this.#keepOnly(posts);
    await Promise.all(ready);
    const [newTrees, newFolders] = [added.filter(({ deep }) => deep), new Set(added.map(({ folder }) => folder))];
    const isNew = (file: string): boolean => newFolders.has(dirname(file)) || newTrees.some((post) => sees(post, file));
    return new Set([...newFolders, ...files.filter(isNew)]);
  }

  close(): Promise<void> {
    clearInterval(this.#poll);
    return this.#keepOnly([]);
  }

  #open(folder: string, deep: boolean): Post {
    const identity = identityOf(folder);
    if (identity === undefined) return { folder, deep, identity, watcher: undefined };
    const ignored = (path: string): boolean => (deep ? isHiddenUnder(folder, path) : isTemporary(basename(path)));
    // The caller waits for quiet itself, which also covers saves that delete and recreate.
    const options = {
      ignored,
      ignoreInitial: true,
      ignorePermissionErrors: true,
      atomic: false,
      ...(!deep && { depth: 0 }),
    };
    const watcher = watch(matchCase(folder), options)
      .on('all', (kind, changed) => this.#listener.onChange(changed, kind.endsWith('Dir')))
      .on('error', (error) => this.#listener.onError(error));
    return { folder, deep, identity, watcher };
  }

  async #keepOnly(posts: Post[]): Promise<void> {
    const dropped = this.#posts.filter((post) => !posts.includes(post));
    this.#posts = posts;
    for (const { watcher } of dropped) await watcher?.close();
  }
}
