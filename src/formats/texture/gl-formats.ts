/** The codes that OpenGL has for texel formats, which KTX 1 uses. */
import { ABGR1555, ABGR4444, BGR565, RGB565, RGBA1010102 } from '../unpack.js';
import { BLOCKS } from './blocks.js';
import {
  codesFrom,
  lookUp,
  masked,
  plain,
  R11G11B10F,
  RGB9E5,
  swizzled,
  unsupportedFormat,
  withoutAlpha,
  type FormatTable,
  type Texels,
} from './texels.js';

/** By `glInternalFormat`. Linear and sRGB variants hold the same numbers. */
const COMPRESSED: FormatTable = [
  [[0x83f0, 0x8c4c], withoutAlpha(BLOCKS.bc1)],
  [[0x83f1, 0x8c4d], BLOCKS.bc1],
  [[0x83f2, 0x8c4e], BLOCKS.bc2],
  [[0x83f3, 0x8c4f], BLOCKS.bc3],
  [[0x8dbb, 0x8c70], BLOCKS.bc4],
  [[0x8dbd], BLOCKS.bc5],
  [[0x8e8c, 0x8e8d], BLOCKS.bc7],
  [[0x8e8e], BLOCKS.bc6hSigned],
  [[0x8e8f], BLOCKS.bc6h],
  [[0x8dbc], 'signed BC4'],
  [[0x8dbe], 'signed BC5'],
  [[0x8d64], 'ETC1'],
  [codesFrom(0x9270, 0x9273), 'EAC'],
  [codesFrom(0x9274, 0x9279), 'ETC2'],
  [codesFrom(0x93b0, 0x93e9), 'ASTC'],
  [[...codesFrom(0x8c00, 0x8c03), ...codesFrom(0x8a54, 0x8a57), 0x9137, 0x9138, 0x93f0, 0x93f1], 'PVRTC'],
  [[0x8c92, 0x8c93, 0x87ee], 'ATC'],
  [codesFrom(0x8b90, 0x8b99), 'palette'],
];

/** By `glFormat`: how many channels are stored, and which of them are red, green, blue and alpha. */
const CHANNELS: Record<number, readonly [count: number, swizzle: string]> = {
  0x1903: [1, 'r'],
  0x1909: [1, 'r'],
  0x190a: [2, 'rrrg'],
  0x8227: [2, 'rg'],
  0x1907: [3, 'rgb'],
  0x8c40: [3, 'rgb'],
  0x80e0: [3, 'bgr'],
  0x1908: [4, 'rgba'],
  0x8c42: [4, 'rgba'],
  0x80e1: [4, 'bgra'],
};

/** By `glType`, where each channel has a sample of its own. OpenGL ES has another code for halves. */
const SAMPLES: Record<number, Parameters<typeof plain>[0]> = {
  0x1401: 'u8',
  0x1403: 'u16',
  0x140b: 'f16',
  0x8d61: 'f16',
  0x1406: 'f32',
};

/** Filament's cmgen gives the code of its internal format, R11F_G11F_B10F, as the type too. */
export const CMGEN_TYPE = 0x8c3a;

/** By `glType`, where a texel is one word. */
const PACKED: FormatTable = [
  [[0x8c3b, CMGEN_TYPE], R11G11B10F],
  [[0x8c3e], RGB9E5],
  [[0x8363], masked(2, BGR565)],
  [[0x8364], masked(2, RGB565)],
  [[0x8033], masked(2, ABGR4444)],
  [[0x8034], masked(2, ABGR1555)],
  [[0x8035], swizzled(plain('u8', 4), 'abgr')],
  [[0x8367], plain('u8', 4)],
  [[0x8368], masked(4, RGBA1010102)],
  [[0x1400, 0x1402, 0x1404], 'signed integer'],
  [[0x1405], '32-bit integer'],
];

const inHex = (code: number) => `OpenGL 0x${code.toString(16)}`;

/** Also gives the size of the words that the file's byte order applies to. */
export function glTexels(type: number, format: number, internalFormat: number): { texels: Texels; wordBytes: number } {
  if (type === 0) return { texels: lookUp('KTX', COMPRESSED, internalFormat, inHex(internalFormat)), wordBytes: 1 };
  const [channels, sample] = [CHANNELS[format], SAMPLES[type]];
  if (!channels) throw unsupportedFormat('KTX', 'alpha-only, depth or unnormalised integer');
  const [count, swizzle] = channels;
  const stored = sample ? plain(sample, count) : lookUp('KTX', PACKED, type, inHex(type));
  return { texels: swizzled(stored, swizzle), wordBytes: stored.blockBytes / (sample ? count : 1) };
}
