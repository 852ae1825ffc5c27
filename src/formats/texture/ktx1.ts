/** KTX 1. After the metadata comes the largest mip level: its size, and then all its faces. */
import { damaged, readBytes } from '../bytes.js';
import type { ByteSource, OpenImage } from '../image.js';
import { checkRoom } from '../limits.js';
import { CMGEN_TYPE, glTexels } from './gl-formats.js';
import { orientationOf, paddedToFour, readKeys, textOf, WRITER } from './ktx-keys.js';
import { levelBytes, type Texels } from './texels.js';
import { evenlySpaced, TextureFile } from './texture.js';

export const IDENTIFIER = '\xabKTX 11\xbb\r\n\x1a\n';
export const HEADER_BYTES = 64;
export const BYTE_ORDER_MARK = 0x04030201;

/** Offsets of the 32-bit fields in the file. */
export const AT = {
  byteOrder: 12,
  glType: 16,
  glTypeSize: 20,
  glFormat: 24,
  glInternalFormat: 28,
  glBaseInternalFormat: 32,
  width: 36,
  height: 40,
  depth: 44,
  layers: 48,
  faces: 52,
  levels: 56,
  keyBytes: 60,
};

export function open(source: ByteSource): OpenImage {
  const bytes = readBytes(source, 0, HEADER_BYTES);
  const bigEndian = bytes.readUInt32BE(AT.byteOrder) === BYTE_ORDER_MARK;
  const word = (from: Buffer, at: number) => (bigEndian ? from.readUInt32BE(at) : from.readUInt32LE(at));
  const header = (field: keyof typeof AT) => word(bytes, AT[field]);
  if (bytes.toString('latin1', 0, IDENTIFIER.length) !== IDENTIFIER || header('byteOrder') !== BYTE_ORDER_MARK) {
    throw damaged('it has no KTX header');
  }

  const { texels, wordBytes } = glTexels(header('glType'), header('glFormat'), header('glInternalFormat'));
  const keys = readKeys(source, HEADER_BYTES, header('keyBytes'), bigEndian);
  const warnings: string[] = [];
  const isOurs = textOf(keys.get('ktxwriter') ?? Buffer.alloc(0)) === WRITER;
  if (!isOurs && header('glType') === CMGEN_TYPE && header('faces') === 6) {
    warnings.push('it is read as stored, but cmgen mirrors a sky unless it is run with --no-mirror');
  }
  if (isOurs && keys.has('mirrored')) warnings.push('it is read as stored, which is mirrored for Filament');
  if (!isOurs && keys.has('sh') && texels.sample === 'u8' && texels.channels === 4) {
    warnings.push('it may be RGBM from an old cmgen, but its alpha is read as transparency');
  }
  const texture = new TextureFile({
    width: header('width'),
    height: Math.max(1, header('height')),
    texels: bigEndian && wordBytes > 1 ? byteSwapped(texels, wordBytes) : texels,
    faces: header('faces'),
    depth: header('depth'),
    layers: header('layers'),
    ...orientationOf(keys, warnings),
    warnings,
  });

  // Rows are to be padded to four bytes, but some programs do not. The level's size tells, whether it counts one face
  // or all the pictures.
  const { width, faces } = texture.info;
  const sizeAt = HEADER_BYTES + header('keyBytes');
  const statedBytes = word(readBytes(source, sizeAt, 4), 0);
  const isTight = [1, faces * Math.max(1, header('layers'))].includes(statedBytes / texture.faceBytes());
  const rowBytes = levelBytes(texels, width, 1);
  const rowStride = isTight ? rowBytes : paddedToFour(rowBytes);
  const faceBytes = (texture.faceBytes() / rowBytes) * rowStride;
  checkRoom(texture.info, sizeAt + 4 + faces * faceBytes, source.size);
  return texture.open(source, { starts: evenlySpaced(faces, sizeAt + 4, faceBytes), rowStride });
}

function byteSwapped(texels: Texels, wordBytes: number): Texels {
  return {
    ...texels,
    unpack(stored, rows, width) {
      const copy = Buffer.from(stored);
      texels.unpack(wordBytes === 2 ? copy.swap16() : copy.swap32(), rows, width);
    },
  };
}
