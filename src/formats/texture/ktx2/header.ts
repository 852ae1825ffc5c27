/** The numbers of KTX 2.0 and of the Khronos Data Format Specification, which describes its texels. */

export const IDENTIFIER = Buffer.from('\xabKTX 20\xbb\r\n\x1a\n', 'latin1');

/** Offsets of the 32-bit fields in the file. */
export const AT = {
  vkFormat: 12,
  typeSize: 16,
  width: 20,
  height: 24,
  depth: 28,
  layers: 32,
  faces: 36,
  levels: 40,
  supercompression: 44,
  descriptorOffset: 48,
  descriptorBytes: 52,
  keyOffset: 56,
  keyBytes: 60,
  // These two have 64 bits.
  globalOffset: 64,
  globalBytes: 72,
};
export type Field = keyof typeof AT;

export const HEADER_BYTES = 80;
/** An entry of the level index: offset, length and uncompressed length, of 64 bits each. */
export const LEVEL_ENTRY_BYTES = 24;

export const VK_RGBA8_SRGB = 43;
export const VK_RGBA16_SFLOAT = 97;

export const SUPERCOMPRESSION = { none: 0, basisLz: 1, zstandard: 2, zlib: 3, uastcHdr6x6: 4 };

export const DESCRIPTOR = { version: 2, primariesBt709: 1, premultiplied: 1 };
export const MODEL = {
  rgba: 1,
  bc1: 128,
  bc3: 130,
  bc6h: 133,
  bc7: 134,
  etc1s: 163,
  uastc: 166,
  uastcHdr: 167,
  uastcHdr6x6: 168,
  xuastc: 169,
  xubc7: 170,
};
export const TRANSFER = { unspecified: 0, linear: 1, srgb: 2 };
export const SAMPLE = { alpha: 15, linear: 0x10, signed: 0x40, float: 0x80 };
