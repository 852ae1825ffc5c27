/** Writes KTX 2.0. Each mip level holds all its faces, and the smallest level comes first. */
import type { EncodeOptions, Picture } from '../../image.js';
import {
  AT,
  DESCRIPTOR,
  HEADER_BYTES,
  IDENTIFIER,
  LEVEL_ENTRY_BYTES,
  MODEL,
  SAMPLE,
  TRANSFER,
  VK_RGBA16_SFLOAT,
  VK_RGBA8_SRGB,
  type Field,
} from './header.js';

/** sRGB bytes or linear half floats, with straight alpha. */
export function encode({ width, height, surfaces }: Picture, { hdr }: EncodeOptions): Uint8Array[] {
  const levels = surfaces[0]!.map((_, level) => surfaces.map((face) => face[level]!));
  const texelBytes = hdr ? 8 : 4;
  const descriptor = describeTexel(hdr, texelBytes);
  const descriptorOffset = HEADER_BYTES + levels.length * LEVEL_ENTRY_BYTES;

  // A level must begin at a multiple of the texel's size. Once the first does, so do the rest.
  const header = Buffer.alloc(Math.ceil((descriptorOffset + descriptor.length) / texelBytes) * texelBytes);
  IDENTIFIER.copy(header);
  descriptor.copy(header, descriptorOffset);
  const fields: Partial<Record<Field, number>> = {
    vkFormat: hdr ? VK_RGBA16_SFLOAT : VK_RGBA8_SRGB,
    typeSize: texelBytes / 4,
    width,
    height,
    faces: surfaces.length,
    levels: levels.length,
    descriptorOffset,
    descriptorBytes: descriptor.length,
  };
  for (const [field, value] of Object.entries(fields)) header.writeUInt32LE(value, AT[field as Field]);

  let offset = header.length;
  for (let level = levels.length - 1; level >= 0; level--) {
    const length = surfaces.length * levels[level]![0]!.length;
    const entry = header.subarray(HEADER_BYTES + level * LEVEL_ENTRY_BYTES);
    [offset, length, length].forEach((value, i) => entry.writeBigUInt64LE(BigInt(value), 8 * i));
    offset += length;
  }
  return [header, ...levels.toReversed().flat()];
}

/** The data format descriptor: its total size, a block of 24 bytes, and 16 for each channel. */
function describeTexel(hdr: boolean, texelBytes: number): Buffer {
  const bytes = Buffer.alloc(4 + 24 + 4 * 16);
  bytes.writeUInt32LE(bytes.length, 0);
  bytes.writeUInt16LE(DESCRIPTOR.version, 8);
  bytes.writeUInt16LE(bytes.length - 4, 10);
  bytes.set([MODEL.rgba, DESCRIPTOR.primariesBt709, hdr ? TRANSFER.linear : TRANSFER.srgb], 12);
  bytes.writeUInt8(texelBytes, 20);

  const bits = (8 * texelBytes) / 4;
  [0, 1, 2, SAMPLE.alpha].forEach((channel, i) => {
    const sample = bytes.subarray(4 + 24 + 16 * i);
    sample.writeUInt16LE(i * bits, 0);
    sample.writeUInt8(bits - 1, 2);
    if (hdr) {
      sample.writeUInt8(channel | SAMPLE.float | SAMPLE.signed, 3);
      sample.writeFloatLE(-1, 8);
      sample.writeFloatLE(1, 12);
    } else {
      // The sRGB curve does not apply to alpha.
      sample.writeUInt8(channel === SAMPLE.alpha ? channel | SAMPLE.linear : channel, 3);
      sample.writeUInt32LE(255, 12);
    }
  });
  return bytes;
}
