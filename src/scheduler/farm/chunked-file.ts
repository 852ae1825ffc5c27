/** Reads a source in chunks, and hands out only bytes that belong to the hash it was planned with. */
import { createHash } from 'node:crypto';
import { open, stat } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { SourceError } from '../../report/source-error.js';
import { explain } from '../../report/explain.js';

export const FILE_CHANGED = 'the file changed while it was being read';

export async function sizeOf(hash: string, path: string): Promise<number> {
  const { size } = await stat(path).catch((error: unknown) => Promise.reject(new SourceError(hash, explain(error))));
  // Its header has been read, so an empty file is one that is being saved.
  if (size === 0) throw new SourceError(hash, FILE_CHANGED);
  return size;
}

interface HashedFile {
  readonly hash: string;
  readonly path: string;
  readonly bytes: number;
}

export class ChunkedFile {
  readonly #file: HashedFile;
  readonly #chunkBytes: number;
  /** The checksum of each chunk, taken in one pass that also confirmed the hash of the whole file. */
  #checksums: Promise<number[]> | undefined;

  constructor(file: HashedFile, chunkBytes: number) {
    this.#file = file;
    this.#chunkBytes = chunkBytes;
  }

  has(index: number): boolean {
    return index * this.#chunkBytes < this.#file.bytes;
  }

  /** @throws SourceError */
  async read(index: number): Promise<Buffer> {
    try {
      const checksums = await (this.#checksums ??= this.#verify());
      const chunk = await this.#readUnchecked(index);
      if (crc32(chunk) !== checksums[index]) throw new Error(FILE_CHANGED);
      return chunk;
    } catch (error) {
      throw new SourceError(this.#file.hash, explain(error));
    }
  }

  async #verify(): Promise<number[]> {
    const digest = createHash('sha256');
    const checksums: number[] = [];
    while (this.has(checksums.length)) {
      const chunk = await this.#readUnchecked(checksums.length);
      digest.update(chunk);
      checksums.push(crc32(chunk));
    }
    if (digest.digest('hex') !== this.#file.hash) throw new Error(FILE_CHANGED);
    return checksums;
  }

  async #readUnchecked(index: number): Promise<Buffer> {
    const start = index * this.#chunkBytes;
    const chunk = Buffer.allocUnsafe(Math.min(this.#chunkBytes, this.#file.bytes - start));
    const file = await open(this.#file.path, 'r');
    try {
      const { bytesRead } = await file.read(chunk, 0, chunk.length, start);
      return chunk.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  }
}
