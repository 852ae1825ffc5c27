/** Keeps a copy of a file that is about to be replaced, and that may be somebody's work. */
import { constants } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { hashFile } from './fingerprint.js';

/** Copies `path` to `path.bak`, `path.2.bak` and so on, and returns the name. No earlier copy is overwritten. */
export async function backUp(path: string): Promise<string> {
  const hash = await hashFile(path);
  for (let number = 1; ; number++) {
    const copy = number === 1 ? `${path}.bak` : `${path}.${number}.bak`;
    try {
      await copyFile(path, copy, constants.COPYFILE_EXCL);
      return copy;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      if ((await hashFile(copy).catch(() => undefined)) === hash) return copy;
    }
  }
}
