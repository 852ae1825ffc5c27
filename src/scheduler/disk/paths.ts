/** Finding files the way a definition written on Windows expects. */
import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { foldName } from '../../definition/syntax.js';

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

/** `path`, with each part that exists only in another letter case spelt as it is on the disk. */
export function matchCase(path: string): string {
  const parent = dirname(path);
  if (parent === path || statOrNothing(path)) return path;
  const folder = matchCase(parent);
  const names = namesIn(folder);
  const wanted = basename(path);
  return join(
    folder,
    names.includes(wanted) ? wanted : (names.find((name) => foldName(name) === foldName(wanted)) ?? wanted),
  );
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

/** The file that `path` is a symbolic link to, or else `path` as it is. */
export function behindLink(path: string): string {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? realPath(path) : path;
  } catch {
    return path;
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
