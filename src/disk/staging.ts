/** Files are written under temporary names and then renamed, so a set of them is replaced whole or not at all. */
import { chmodSync, chownSync, linkSync, mkdirSync, renameSync, statSync, type Stats } from 'node:fs';
import { rename, unlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { explain, shown } from '../report/explain.js';
import { stampFrom } from './fingerprint.js';
import { behindLink, statOrNothing } from './paths.js';
import { removeQuietly, temporaryIn } from './temporary.js';

/** What Windows answers while a viewer, an indexer or a virus scanner has a file open. */
const IN_USE = new Set(['EBUSY', 'EPERM', 'EACCES']);
/** Over a second in all. A scanner has let go by then, and a viewer that has not will not soon. */
const RETRY_PAUSES_MS = [10, 30, 100, 300, 800];

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

async function withRetries(step: () => Promise<void>): Promise<void> {
  for (const pauseMs of RETRY_PAUSES_MS) {
    try {
      await step();
      return;
    } catch (error) {
      if (!IN_USE.has(codeOf(error))) throw error;
      await sleep(pauseMs);
    }
  }
  return step();
}

/** Only root may give a file away, and some file systems have no modes. The content matters more. */
function copyAccess(from: Stats, made: Stats, path: string): void {
  try {
    if (from.mode !== made.mode) chmodSync(path, from.mode);
    if (from.gid !== made.gid) chownSync(path, -1, from.gid);
    if (from.uid !== made.uid) chownSync(path, from.uid, -1);
  } catch {
    // The new file keeps the rest of its own.
  }
}

/** One file's new content, and its old content for as long as that may have to be put back. */
class Replacement {
  /** The file itself, if the output is a link to it. */
  readonly target: string;
  readonly temporary: string;
  #old: string | undefined;
  /** The old file has left its place. */
  #displaced = false;
  #installed = false;

  constructor(path: string) {
    this.target = behindLink(path);
    const stats = statOrNothing(this.target);
    if (stats && !stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a file');
    mkdirSync(dirname(this.target), { recursive: true });
    this.temporary = temporaryIn(dirname(this.target));
  }

  /** Returns the new file's stamp, unless another process has already replaced it again. */
  async install(): Promise<string | undefined> {
    const [made, old] = [statSync(this.temporary), statOrNothing(this.target)];
    if (old) copyAccess(old, made, this.temporary);
    await withRetries(async () => {
      if (old?.isFile()) this.#old ??= this.#setAside(old);
      // Replacing a file makes ext4 flush the new one, so this is done off the main thread.
      await rename(this.temporary, this.target);
    });
    this.#installed = true;
    const stats = statOrNothing(this.target);
    return stats?.ino === made.ino ? stampFrom(stats) : undefined;
  }

  async undo(): Promise<void> {
    if (!this.#installed && !this.#displaced) return;
    const old = this.#old;
    await withRetries(() => (old === undefined ? unlink(this.target) : rename(old, this.target)));
    this.#old = undefined;
  }

  async tidy(): Promise<void> {
    if (this.#old !== undefined) await removeQuietly(this.#old);
    if (!this.#installed) await removeQuietly(this.temporary);
  }

  /**
   * Gives the old file a temporary name. A hard link does so without the file ever being missing.
   * But a link to another user's file, or to an open file on Windows, might never be removed, so those are moved.
   */
  #setAside({ uid }: Stats): string | undefined {
    const aside = temporaryIn(dirname(this.target));
    try {
      if (uid === process.getuid?.()) {
        linkSync(this.target, aside);
        return aside;
      }
    } catch {
      // This file system has no hard links.
    }
    try {
      renameSync(this.target, aside);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
    this.#displaced = true;
    return aside;
  }
}

/** Its message names the file that could not be replaced, and any that could not be put back. */
export class CommitError extends Error {
  readonly path: string;

  constructor(path: string, cause: unknown, stranded: readonly string[]) {
    const inUse = process.platform === 'win32' && IN_USE.has(codeOf(cause));
    const reason = inUse ? 'another program has it open, or permission is denied' : explain(cause);
    const rest = stranded.length > 0 ? ` These could not be put back: ${stranded.map(shown).join(', ')}.` : '';
    super(`Cannot replace ${shown(path)}: ${reason}.${rest}`, { cause });
    this.path = path;
  }
}

/** A set of files that replace their old selves together. */
export class Staging {
  readonly #replacements = new Map<string, Replacement>();

  /** Where to write what will become `path`. Its folder is made if it is missing. */
  stage(path: string): string {
    const replacement = this.#replacements.get(path) ?? new Replacement(path);
    this.#replacements.set(path, replacement);
    return replacement.temporary;
  }

  /**
   * Replaces every file, or puts back the ones that it has replaced. Returns the stamps of the new files.
   * @throws CommitError
   */
  async commit(): Promise<Map<string, string | undefined>> {
    const stamps = new Map<string, string | undefined>();
    const failures = await this.#each(async (replacement, path) => stamps.set(path, await replacement.install()));
    const [failure] = failures;
    if (!failure) return stamps;
    const stranded = await this.#each((replacement) => replacement.undo());
    throw new CommitError(...failure, [...stranded.keys()]);
  }

  /** Removes the temporary files. Call it whether or not there was a commit. */
  async close(): Promise<void> {
    await this.#each((replacement) => replacement.tidy());
  }

  /** Runs a step for all files side by side, and returns the errors by path. */
  async #each(step: (replacement: Replacement, path: string) => Promise<unknown>): Promise<Map<string, unknown>> {
    const errors = new Map<string, unknown>();
    await Promise.all(
      [...this.#replacements].map(([path, replacement]) =>
        step(replacement, path).catch((error: unknown) => errors.set(path, error)),
      ),
    );
    return errors;
  }
}
