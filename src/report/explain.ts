/** Words for what went wrong, and where. */
import { isAbsolute, relative } from 'node:path';
import { isRefusedReservation, noRoomToReserve } from '../tiles/address-space.js';

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EBUSY: 'it is in use',
  EDQUOT: 'the disk quota is used up',
  EEXIST: 'a file stands where a folder must be',
  EFBIG: 'the file would be larger than the system allows',
  EISDIR: 'it is a folder',
  ELOOP: 'its links form a circle',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'there is no such file or folder',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a file stands where a folder must be',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
};

/** The cause of an error, to follow a colon. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (isRefusedReservation(error)) return noRoomToReserve();
  return SYSTEM_ERRORS[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message.replace(/\.$/, '');
}

/** A path as it is shown: relative if it lies under the current folder. */
export function shown(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith('..') || isAbsolute(short) ? path : short || '.';
}
