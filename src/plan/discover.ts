/** Paths on the command line → the files that may be definitions. */
import { readdirSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Sections } from '../definition/syntax.js';
import { behindLink, realPath, statOrNothing, type Guard } from '../disk/paths.js';
import { explain } from '../report/explain.js';

export interface ProjectEntry {
  readonly file: string;
  /** It was named, and so must be a definition. One that was found in a folder need not be. */
  readonly named: boolean;
  /** Its folder, from the folder that was named. `--out` keeps projects apart by this. */
  readonly subfolder: string;
  /** A definition that is an object. `file` then only names it, and gives it a folder. */
  readonly object?: { readonly sections: Sections; readonly fileNames: ReadonlyMap<string, string> };
}

export const isIniFile = (path: string): boolean => /\.ini$/i.test(path);

/** Hidden files and installed packages are not searched. */
export const isPassedOver = (name: string): boolean => name.startsWith('.') || name === 'node_modules';

const entryUnder = (root: string, file: string): ProjectEntry => ({
  file,
  named: false,
  subfolder: relative(root, dirname(file)),
});

export interface Discovery {
  readonly entries: ProjectEntry[];
  /** The folders and files that may hold definitions but cannot be looked into, and why not. */
  readonly skipped: ReadonlyMap<string, string>;
}

interface Search {
  readonly guard: Guard;
  readonly visited: Set<string>;
  readonly skipped: Map<string, string>;
}

/** Node puts U+FFFD for bytes that are not UTF-8, and the name then leads nowhere. */
const isGarbled = (path: string): boolean => basename(path).includes('\uFFFD') && !statOrNothing(path);

function* iniFilesUnder(folder: string, search: Search): Generator<string> {
  const { guard, visited, skipped } = search;
  let children;
  try {
    children = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    skipped.set(folder, explain(error));
    return;
  }
  for (const child of children) {
    if (isPassedOver(child.name) || (child.isFile() && !isIniFile(child.name))) continue;
    const path = join(folder, child.name);
    if (isGarbled(path)) {
      skipped.set(path, 'its name is not UTF-8');
      continue;
    }
    const kind = child.isSymbolicLink() ? statOrNothing(path) : child;
    if (kind?.isFile() && isIniFile(path)) yield path;
    if (!kind?.isDirectory()) continue;
    if (child.isSymbolicLink()) {
      if (guard(path) !== undefined || visited.has(realPath(path))) continue;
      visited.add(realPath(path));
    }
    yield* iniFilesUnder(path, search);
  }
}

/** A linked file reads its own folder's bitmaps, so only links to folders, and letter case, make two paths one project. */
function identityOf({ file, named }: ProjectEntry): string {
  return named && behindLink(file) === file ? realPath(file) : join(realPath(dirname(file)), basename(file));
}

/** Each file comes once, however many ways lead to it. */
export function discover(paths: readonly string[], guard: Guard): Discovery {
  const entries = new Map<string, ProjectEntry>();
  const skipped = new Map<string, string>();
  for (const path of paths.map((given) => resolve(given))) {
    const found =
      statOrNothing(path)?.isDirectory() && guard(path) === undefined
        ? [...iniFilesUnder(path, { guard, visited: new Set([realPath(path)]), skipped })].map((file) =>
            entryUnder(path, file),
          )
        : [{ file: path, named: true, subfolder: '' }];
    for (const entry of found) {
      const key = identityOf(entry);
      if (entry.named || !entries.has(key)) entries.set(key, entry);
    }
  }
  return { entries: [...entries.values()], skipped };
}
