/** Paths on the command line → the files that may be definitions. */
import { readdirSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { realPath, statOrNothing, type Guard } from '../disk/paths.js';

export interface Entry {
  readonly file: string;
  /** It was named, and so must be a definition. One that was found in a folder need not be. */
  readonly named: boolean;
  /** Its folder, from the folder that was named. `--out` keeps projects apart by this. */
  readonly subfolder: string;
}

export const isIniFile = (path: string): boolean => /\.ini$/i.test(path);

/** Hidden files and installed packages are not searched. */
export const isPassedOver = (name: string): boolean => name.startsWith('.') || name === 'node_modules';

const entryUnder = (root: string, file: string): Entry => ({
  file,
  named: false,
  subfolder: relative(root, dirname(file)),
});

function* iniFilesUnder(folder: string, guard: Guard, visited: Set<string>): Generator<string> {
  let children;
  try {
    children = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return;
  }
  for (const child of children) {
    if (isPassedOver(child.name)) continue;
    const path = join(folder, child.name);
    const kind = child.isSymbolicLink() ? statOrNothing(path) : child;
    if (kind?.isFile() && isIniFile(path)) yield path;
    if (!kind?.isDirectory()) continue;
    if (child.isSymbolicLink()) {
      if (guard(path) !== undefined || visited.has(realPath(path))) continue;
      visited.add(realPath(path));
    }
    yield* iniFilesUnder(path, guard, visited);
  }
}

/** Each file comes once, however many ways lead to it. */
export function discover(paths: readonly string[], guard: Guard): Entry[] {
  const entries = new Map<string, Entry>();
  for (const path of paths.map((given) => resolve(given))) {
    const found =
      statOrNothing(path)?.isDirectory() && guard(path) === undefined
        ? [...iniFilesUnder(path, guard, new Set([realPath(path)]))].map((file) => entryUnder(path, file))
        : [{ file: path, named: true, subfolder: '' }];
    for (const entry of found) {
      // A linked file reads its own folder's bitmaps, so only links to folders make two paths one project.
      const key = join(realPath(dirname(entry.file)), relative(dirname(entry.file), entry.file));
      if (entry.named || !entries.has(key)) entries.set(key, entry);
    }
  }
  return [...entries.values()];
}
