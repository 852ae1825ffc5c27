/** Finding files the way a definition written on Windows expects. */
import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { foldName } from '../definition/syntax.js';

export function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The names in a folder, or none if it cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** What has been seen of the disk while `withListingsKept` runs: each folder's names by their folded forms, and links. */
let kept: { listings: Map<string, ReadonlyMap<string, string>>; links: Map<string, string> } | undefined;

/** Runs synchronous work in which `matchCase` lists each folder once, and `behindLink` looks at each file once. */
export function withListingsKept<T>(work: () => T): T {
  if (kept) return work();
  kept = { listings: new Map(), links: new Map() };
  try {
    return work();
  } finally {
    kept = undefined;
  }
}

function spellingsIn(folder: string): ReadonlyMap<string, string> {
  const listing =
    kept?.listings.get(folder) ??
    new Map(
      namesIn(folder)
        .reverse()
        .map((name) => [foldName(name), name]),
    );
  kept?.listings.set(folder, listing);
  return listing;
}

/** `path`, with each part that exists only in another letter case spelt as it is on the disk. */
export function matchCase(path: string): string {
  const parent = dirname(path);
  if (parent === path || statOrNothing(path)) return path;
  const [folder, wanted] = [matchCase(parent), basename(path)];
  if (folder !== parent && statOrNothing(join(folder, wanted))) return join(folder, wanted);
  return join(folder, spellingsIn(folder).get(foldName(wanted)) ?? wanted);
}

const MOST_LINKS = 40;

/** Where `path` leads once links are followed, whether or not anything is there yet. */
export function realPath(path: string, linksLeft = MOST_LINKS): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (dirname(path) === path) return path;
    const folder = realPath(dirname(path), linksLeft);
    const inPlace = join(folder, basename(path));
    try {
      return linksLeft > 0 ? realPath(resolve(folder, readlinkSync(inPlace)), linksLeft - 1) : inPlace;
    } catch {
      return inPlace;
    }
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return false;
  }
}

/** The file that `path` is a symbolic link to, or else `path` as it is. */
export function behindLink(path: string): string {
  const target = kept?.links.get(path) ?? (isLink(path) ? realPath(path) : path);
  kept?.links.set(path, target);
  return target;
}

/** Gives two paths to one file the same key. Case is ignored, as a project must also build on Windows and macOS. */
export class FileKeys {
  readonly #folders = new Map<string, string>();

  ofFolder(folder: string): string {
    const key = this.#folders.get(folder) ?? foldName(realPath(folder));
    this.#folders.set(folder, key);
    return key;
  }

  /** If the file itself is a link, this is the key of the link. */
  ofFile(path: string): string {
    return this.ofFolder(dirname(path)) + sep + foldName(basename(path));
  }
}

export const isWithin = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

/** Says why a path may not be touched, if it may not. */
export type Guard = (path: string) => string | undefined;

export function confineTo(folder: string | undefined): Guard {
  if (folder === undefined) return () => undefined;
  const root = realPath(resolve(folder));
  return (path) =>
    isWithin(root, realPath(path)) ? undefined : `it lies outside ${folder}, to which --confine keeps the build`;
}
