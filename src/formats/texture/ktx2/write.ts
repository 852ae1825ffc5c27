/** Writes KTX 2.0. Each mip level holds all its faces, and the smallest level comes first. */
import type { Size } from '../../../geometry/view.js';
import { encodeWhole, shapeOf, sizeOfLevel, type BandWriter, type ImageFile } from '../../encode/band-writer.js';
import type { EncodeOptions, Picture } from '../../image.js';
import { levelsOf, storedBytes, surfacesByLevel, totalBytes } from '../levels.js';
import { describe, texelFormatOf } from './describe.js';
import { AT, HEADER_BYTES, IDENTIFIER, LEVEL_ENTRY_BYTES, SUPERCOMPRESSION, type Field } from './header.js';

interface Body {
  readonly supercompression: number;
  /** Largest first. */
  readonly levels: readonly { readonly bytes: number; readonly unpackedBytes: number }[];
  readonly globalData?: Uint8Array;
}

const aligned = (offset: number, step: number) => Math.ceil(offset / step) * step;

/** sRGB or linear floats, with straight alpha. */
function headerOf(file: ImageFile, { supercompression, levels, globalData }: Body): Buffer {
  const { options } = file;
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
    width: file.width,
    height: file.height,
    faces: file.faces,
    levels: levels.length,
    supercompression,
    descriptorOffset,
    descriptorBytes: descriptor.length,
    ...(globalData && { globalOffset: header.length, globalBytes: globalData.length }),
  };
  for (const [field, value] of Object.entries(fields)) header.writeUInt32LE(value, AT[field as Field]);

  let offset = header.length + (globalData?.length ?? 0);
  for (const [level, { bytes, unpackedBytes }] of [...levels.entries()].reverse()) {
    const entry = header.subarray(HEADER_BYTES + level * LEVEL_ENTRY_BYTES);
    [offset, bytes, unpackedBytes].forEach((value, i) => entry.writeBigUInt64LE(BigInt(value), 8 * i));
    offset += bytes;
  }
  return header;
}

const bytesOf = (size: Size, { options }: ImageFile): number => storedBytes(size, options, options.hdr ? 8 : 4);

/** Without supercompression. */
export const bands: BandWriter = {
  bytesOf,
  parts(file) {
    const surfaces = surfacesByLevel(file);
    const sizes = surfaces.map((_, level) => file.faces * bytesOf(sizeOfLevel(file, level), file));
    const levels = sizes.map((bytes) => ({ bytes, unpackedBytes: bytes }));
    return [headerOf(file, { supercompression: SUPERCOMPRESSION.none, levels }), ...surfaces.toReversed().flat()];
  },
};

async function withEtc1s(picture: Picture, file: ImageFile): Promise<Uint8Array[]> {
  const { levels: slices, globalData } = await (await import('../encode/etc1s.js')).encodeEtc1s(picture, file.options);
  const levels = slices.map((parts) => ({ bytes: totalBytes(parts), unpackedBytes: 0 }));
  const header = headerOf(file, { supercompression: SUPERCOMPRESSION.basisLz, levels, globalData });
  return [header, globalData, ...slices.toReversed().flat()];
}

async function withZstandard(picture: Picture, file: ImageFile): Promise<Uint8Array[]> {
  const { compress } = await import('../zstandard.js');
  const levels = [];
  for (const { faces } of levelsOf(picture)) {
    const frame = await compress(faces);
    levels.push({ frame, bytes: frame.length, unpackedBytes: totalBytes(faces) });
  }
  const header = headerOf(file, { supercompression: SUPERCOMPRESSION.zstandard, levels });
  return [header, ...levels.toReversed().map(({ frame }) => frame)];
}

export async function* encode(picture: Picture, options: EncodeOptions): AsyncIterable<Uint8Array> {
  const supercompress = options.compression === 'etc1s' ? withEtc1s : options.zstd && withZstandard;
  yield* supercompress
    ? await supercompress(picture, { ...shapeOf(picture), options })
    : encodeWhole(bands, picture, options);
}
