/** Writes KTX 2.0. Each mip level holds all its faces, and the smallest level comes first. */
import type { EncodeOptions, Picture } from '../../image.js';
import { levelsOf, totalBytes } from '../levels.js';
import { describe, texelFormatOf } from './describe.js';
import { AT, HEADER_BYTES, IDENTIFIER, LEVEL_ENTRY_BYTES, SUPERCOMPRESSION, type Field } from './header.js';

interface Body {
  readonly supercompression: number;
  /** Largest first. */
  readonly levels: readonly { readonly parts: readonly Uint8Array[]; readonly unpackedBytes: number }[];
  readonly globalData?: Uint8Array;
}

async function bodyOf(picture: Picture, options: EncodeOptions): Promise<Body> {
  if (options.compression === 'etc1s') {
    const { levels, globalData } = await (await import('../encode/etc1s.js')).encodeEtc1s(picture, options);
    const supercompression = SUPERCOMPRESSION.basisLz;
    return { supercompression, levels: levels.map((parts) => ({ parts, unpackedBytes: 0 })), globalData };
  }
  const levels = levelsOf(picture).map(({ faces }) => ({ parts: faces, unpackedBytes: totalBytes(faces) }));
  if (!options.zstd) return { supercompression: SUPERCOMPRESSION.none, levels };
  const { compress } = await import('../zstandard.js');
  for (const level of levels) level.parts = [await compress(level.parts)];
  return { supercompression: SUPERCOMPRESSION.zstandard, levels };
}

const aligned = (offset: number, step: number) => Math.ceil(offset / step) * step;

/** sRGB or linear floats, with straight alpha. */
export async function* encode(picture: Picture, options: EncodeOptions): AsyncIterable<Uint8Array> {
  const { supercompression, levels, globalData } = await bodyOf(picture, options);
  const format = texelFormatOf(options);
  const descriptor = describe(format, options.hdr);
  const descriptorOffset = HEADER_BYTES + levels.length * LEVEL_ENTRY_BYTES;

  // Global data must begin at a multiple of 8, and a plain level at one of the texel's size. The next levels then do.
  const step = globalData ? 8 : supercompression === SUPERCOMPRESSION.none ? format.bytes : 1;
  const header = Buffer.alloc(aligned(descriptorOffset + descriptor.length, step));
  IDENTIFIER.copy(header);
  descriptor.copy(header, descriptorOffset);
  const fields: Partial<Record<Field, number>> = {
    vkFormat: format.vkFormat,
    typeSize: options.hdr && !options.compression ? 2 : 1,
    width: picture.width,
    height: picture.height,
    faces: picture.surfaces.length,
    levels: levels.length,
    supercompression,
    descriptorOffset,
    descriptorBytes: descriptor.length,
    ...(globalData && { globalOffset: header.length, globalBytes: globalData.length }),
  };
  for (const [field, value] of Object.entries(fields)) header.writeUInt32LE(value, AT[field as Field]);

  let offset = header.length + (globalData?.length ?? 0);
  for (const [level, { parts, unpackedBytes }] of [...levels.entries()].reverse()) {
    const entry = header.subarray(HEADER_BYTES + level * LEVEL_ENTRY_BYTES);
    [offset, totalBytes(parts), unpackedBytes].forEach((value, i) => entry.writeBigUInt64LE(BigInt(value), 8 * i));
    offset += totalBytes(parts);
  }
  yield header;
  if (globalData) yield globalData;
  yield* levels.toReversed().flatMap(({ parts }) => parts);
}
