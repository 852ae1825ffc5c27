/** Replaces a file in one step, unless somebody else has changed it. */
import { accessSync, constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { statOrNothing } from '../../disk/paths.js';
import { Staging } from '../../disk/staging.js';

/** `isUnchanged` is asked once the new bytes are safely on the disk. Says whether the file was replaced. */
export async function replaceFile(file: string, bytes: Buffer, isUnchanged: () => boolean): Promise<boolean> {
  // Renaming over a read-only file would work, but version control marks a file so to say that it is not checked out.
  if (statOrNothing(file)) accessSync(file, constants.W_OK);
  const staging = new Staging();
  try {
    await writeFile(staging.stage(file), bytes, { flush: true });
    if (!isUnchanged()) return false;
    await staging.commit();
    return true;
  } finally {
    await staging.close();
  }
}
