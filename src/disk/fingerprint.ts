/** Cheap and dear ways to tell whether a file has changed. */
import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { statOrNothing } from './paths.js';

/** Differs whenever the content may. The time of the last change of status is in it because no tool can set that. */
export const stampFrom = ({ size, ino, mtimeMs, ctimeMs }: Stats): string => `${size}:${ino}:${mtimeMs}:${ctimeMs}`;

export function stampOf(path: string): string | undefined {
  const stats = statOrNothing(path);
  return stats && stampFrom(stats);
}

/** A file's clock moves in ticks, and a second write within one leaves the stamp as it was. */
export function isSettled(stamp: string): boolean {
  const changedMs = Number(stamp.split(':')[3]);
  const tickMs = changedMs % 1000 === 0 ? 2000 : 20;
  return Date.now() - changedMs > tickMs;
}

const PIECE_BYTES = 1 << 20;

/** Reused, as a daemon would otherwise pile them up between collections. */
const spareBuffers: Buffer[] = [];

async function eachPiece(path: string, take: (piece: Uint8Array) => void): Promise<void> {
  const file = await open(path, 'r');
  const buffer = spareBuffers.pop() ?? Buffer.allocUnsafe(PIECE_BYTES);
  try {
    for (let count; (count = (await file.read(buffer, 0, buffer.length)).bytesRead) > 0;)
      take(buffer.subarray(0, count));
  } finally {
    spareBuffers.push(buffer);
    await file.close();
  }
}

/** Names a source by its content. */
export async function hashFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  await eachPiece(path, (piece) => hash.update(piece));
  return hash.digest('hex');
}

/** A source's hash, and what it takes to tell later whether the file still has that content. */
export interface Fingerprint {
  readonly hash: string;
  /** From before the file was hashed. */
  readonly stamp: string | undefined;
  /** Whether any later write was sure to change the stamp. */
  readonly settled: boolean;
}

/** If so, whatever has been read from `path` since it was hashed belongs to the hash. */
export async function isUnchanged(path: string, { hash, stamp, settled }: Fingerprint): Promise<boolean> {
  return stampOf(path) === stamp && (settled || (await hashFile(path).catch(() => undefined)) === hash);
}

/** Enough to notice damage to an output, at a fraction of a hash's cost. */
export async function checksumFile(path: string): Promise<number> {
  let checksum = 0;
  await eachPiece(path, (piece) => (checksum = crc32(piece, checksum)));
  return checksum;
}

export const hashOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');
