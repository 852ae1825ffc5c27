/** The top mip level of a KTX2 file, which may be supercompressed as a whole. */
import { inflateSync } from 'node:zlib';
import { damaged, readBytes, requireSize } from '../../bytes.js';
import { ImageError, type ByteSource, type ImageInfo } from '../../image.js';
import { checkRoom, DEFLATE_MAX_RATIO, MAX_WHOLE_BYTES } from '../../limits.js';
import { decompress, ZSTANDARD_MAX_RATIO } from '../zstandard.js';
import { AT, HEADER_BYTES, SUPERCOMPRESSION } from './header.js';

export interface Level {
  readonly supercompression: number;
  readonly offset: number;
  readonly bytes: number;
  readonly unpackedBytes: number;
}

export function topLevel(header: Buffer): Level {
  const entry = (i: number) => Number(header.readBigUInt64LE(HEADER_BYTES + 8 * i));
  const supercompression = header.readUInt32LE(AT.supercompression);
  return { supercompression, offset: entry(0), bytes: entry(1), unpackedBytes: entry(2) };
}

function inflate(packed: Uint8Array, length: number): Uint8Array | undefined {
  try {
    // One chunk that holds it all saves joining many.
    return inflateSync(packed, { maxOutputLength: length, chunkSize: length + 64 });
  } catch {
    return undefined;
  }
}

const SCHEMES = {
  [SUPERCOMPRESSION.zstandard]: { name: 'Zstandard', maxRatio: ZSTANDARD_MAX_RATIO, unpack: decompress },
  [SUPERCOMPRESSION.zlib]: { name: 'zlib', maxRatio: DEFLATE_MAX_RATIO, unpack: inflate },
};

/**
 * Checks that the level can hold the `length` bytes that the header implies. If it is supercompressed, this returns a
 * function that unpacks it.
 */
export function openLevel(
  source: ByteSource,
  level: Level,
  info: ImageInfo,
  length: number,
): (() => Promise<Uint8Array>) | undefined {
  if (level.supercompression === SUPERCOMPRESSION.none) {
    checkRoom(info, level.offset + length, source.size);
    return undefined;
  }
  const scheme = SCHEMES[level.supercompression];
  if (!scheme)
    throw new ImageError(`KTX2 with an unknown supercompression (${level.supercompression}) is not supported`);
  requireSize(source, level.offset + level.bytes);
  checkRoom(info, length / scheme.maxRatio, level.bytes);
  if (level.unpackedBytes !== length) throw damaged('the size of its top level does not match its header');
  if (length > MAX_WHOLE_BYTES) throw new ImageError('its layers are together over the limit of decoded pixels');
  return async () => {
    const unpacked = await scheme.unpack(readBytes(source, level.offset, level.bytes), length);
    if (unpacked?.length !== length) throw damaged(`its ${scheme.name} data does not unpack`);
    return unpacked;
  };
}
