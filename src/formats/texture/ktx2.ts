/** KTX 2.0 without supercompression. Each mip level holds all its faces, and the smallest level comes first. */
import { damaged, readBytes } from '../bytes.js';
import { ImageError, type ByteSource, type EncodeOptions, type OpenImage, type Picture } from '../image.js';
import { checkLimits, checkRoom } from '../limits.js';
import { levelBytes, openFaces, RGB32F, RGB8, RGBA16F, RGBA32F, RGBA8, type Texels } from './texels.js';

const IDENTIFIER = Buffer.from('\xabKTX 20\xbb\r\n\x1a\n', 'latin1');

/** Offsets of the 32-bit fields in the file. */
const AT = {
  vkFormat: 12,
  typeSize: 16,
  width: 20,
  height: 24,
  depth: 28,
  faces: 36,
  levels: 40,
  supercompression: 44,
  descriptorOffset: 48,
  descriptorBytes: 52,
};
type Field = keyof typeof AT;

const HEADER_BYTES = 80;
/** An entry of the level index: offset, length and uncompressed length, of 64 bits each. */
const LEVEL_ENTRY_BYTES = 24;

const VK_RGBA8_SRGB = 43;
const VK_RGBA16_SFLOAT = 97;
const BY_VK_FORMAT: Record<number, Texels> = {
  23: RGB8,
  29: RGB8,
  37: RGBA8,
  [VK_RGBA8_SRGB]: RGBA8,
  [VK_RGBA16_SFLOAT]: RGBA16F,
  106: RGB32F,
  109: RGBA32F,
};

/** From the Khronos Data Format Specification. */
const DESCRIPTOR = { version: 2, modelRgba: 1, primariesBt709: 1, flagsOffset: 15, premultiplied: 1 };
const TRANSFER = { linear: 1, srgb: 2 };
const SAMPLE = { alpha: 15, linear: 0x10, signed: 0x40, float: 0x80 };

export function open(source: ByteSource): OpenImage {
  const bytes = readBytes(source, 0, HEADER_BYTES + LEVEL_ENTRY_BYTES);
  if (!IDENTIFIER.equals(bytes.subarray(0, IDENTIFIER.length))) throw damaged('it has no KTX2 header');
  const header = (field: Field) => bytes.readUInt32LE(AT[field]);

  const texels = BY_VK_FORMAT[header('vkFormat')];
  if (header('supercompression') !== 0)
    throw new ImageError('supercompressed KTX2 (Basis, Zstandard) is not supported');
  if (!texels) throw new ImageError(`the KTX2 format ${header('vkFormat')} is not supported; use plain RGBA`);
  if (header('depth') > 0) throw new ImageError('volume textures are not supported');
  const faces = header('faces');
  if (faces !== 1 && faces !== 6) throw damaged(`it claims ${faces} faces`);

  const flags = readBytes(source, header('descriptorOffset') + DESCRIPTOR.flagsOffset, 1).readUInt8();
  const info = checkLimits({
    width: header('width'),
    height: header('height'),
    faces,
    channels: texels.channels,
    sample: texels.sample,
    premultiplied: (flags & DESCRIPTOR.premultiplied) !== 0,
  });

  const start = Number(bytes.readBigUInt64LE(HEADER_BYTES));
  const faceBytes = levelBytes(texels, info.width, info.height);
  checkRoom(info, start + faces * faceBytes, source.size);
  return openFaces(source, info, texels, start, faceBytes);
}

/** sRGB bytes or linear half floats, with straight alpha. */
export function encode({ width, height, surfaces }: Picture, { hdr }: EncodeOptions): Uint8Array[] {
  const levels = surfaces[0]!.map((_, level) => surfaces.map((face) => face[level]!));
  const texelBytes = (hdr ? RGBA16F : RGBA8).blockBytes;
  const descriptor = describeTexel(hdr, texelBytes);
  const descriptorOffset = HEADER_BYTES + levels.length * LEVEL_ENTRY_BYTES;

  // A level must begin at a multiple of the texel's size. Once the first does, so do the rest.
  const header = Buffer.alloc(Math.ceil((descriptorOffset + descriptor.length) / texelBytes) * texelBytes);
  IDENTIFIER.copy(header);
  descriptor.copy(header, descriptorOffset);
  const fields: Record<Field, number> = {
    vkFormat: hdr ? VK_RGBA16_SFLOAT : VK_RGBA8_SRGB,
    typeSize: texelBytes / 4,
    width,
    height,
    depth: 0,
    faces: surfaces.length,
    levels: levels.length,
    supercompression: 0,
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
  bytes.set([DESCRIPTOR.modelRgba, DESCRIPTOR.primariesBt709, hdr ? TRANSFER.linear : TRANSFER.srgb], 12);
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
