/** Joins the codecs to the disk. */
import { closeSync, fstatSync, openSync, readSync, write, writeSync } from 'node:fs';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import {
  ImageError,
  type ByteSource,
  type Chunks,
  type Format,
  type OpenImage,
  type OpenOptions,
} from '../formats/image.js';
import { openImage } from '../formats/open.js';

/** One system call moves no more than this. */
const PIECE_BYTES = 2 ** 30;

function fileSource(path: string, descriptor: number): ByteSource {
  return {
    path,
    size: fstatSync(descriptor).size,
    readInto(target, offset) {
      for (let done = 0; done < target.length;) {
        const count = readSync(descriptor, target.subarray(done, done + PIECE_BYTES), { position: offset + done });
        if (count === 0) throw new ImageError('the file became shorter while it was being read');
        done += count;
      }
    },
  };
}

/** The file stays open until `use` has settled. */
export async function withImage<T>(
  path: string,
  extension: string,
  use: (image: OpenImage & { format: Format }) => Promise<T> | T,
  options?: OpenOptions,
): Promise<T> {
  const descriptor = openSync(path, 'r');
  try {
    return await use(await openImage(fileSource(path, descriptor), extension, options));
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a file, and returns its CRC-32. */
export async function writeChunks(path: string, chunks: Chunks): Promise<number> {
  const descriptor = openSync(path, 'w');
  let checksum = 0;
  try {
    for await (const chunk of chunks) {
      for (let done = 0; done < chunk.length;) {
        const piece = chunk.subarray(done, done + PIECE_BYTES);
        const bytesWritten = writeSync(descriptor, piece);
        checksum = crc32(piece.subarray(0, bytesWritten), checksum);
        done += bytesWritten;
      }
    }
  } finally {
    closeSync(descriptor);
  }
  return checksum;
}

const writeLater = promisify(write);

/** Writes into a file that exists, without holding up this thread. */
export async function writePieces(
  path: string,
  pieces: readonly { readonly data: Uint8Array; readonly position: number }[],
): Promise<void> {
  const descriptor = openSync(path, 'r+');
  try {
    for (const { data, position } of pieces) {
      for (let done = 0; done < data.length;) {
        done += (await writeLater(descriptor, data, done, data.length - done, position + done)).bytesWritten;
      }
    }
  } finally {
    closeSync(descriptor);
  }
}
