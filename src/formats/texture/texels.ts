/** The texel formats that DDS and KTX2 hold, and reading the top level of each face. */
import { asFloats, Cursor } from '../bytes.js';
import { HALF_TO_FLOAT } from '../half.js';
import { bytesPerPixel, type ByteSource, type ImageInfo, type OpenImage } from '../image.js';
import { BGRA, channelsOf, rowOf, unpackMasks, type Masks } from '../unpack.js';

/** Texels are stored in square blocks, of one texel if there is no compression. */
export interface Texels {
  readonly sample: ImageInfo['sample'];
  readonly channels: 3 | 4;
  readonly blockSide: 1 | 4;
  readonly blockBytes: number;
  /** Turns a row of blocks into `rows`, which at the bottom edge may be fewer than a block has. */
  unpack(blocks: Buffer, rows: Uint8Array, width: number): void;
}

export function masked(bytes: number, masks: Masks): Texels {
  const unpack = unpackMasks(bytes, masks);
  return { sample: 'u8', channels: channelsOf(masks), blockSide: 1, blockBytes: bytes, unpack };
}

function verbatim(sample: ImageInfo['sample'], channels: 3 | 4): Texels {
  const blockBytes = bytesPerPixel({ sample, channels });
  return { sample, channels, blockSide: 1, blockBytes, unpack: (blocks, rows) => rows.set(blocks) };
}

export const RGB8 = verbatim('u8', 3);
export const RGBA8 = verbatim('u8', 4);
export const BGRA8 = masked(4, BGRA);
export const RGBA16 = verbatim('u16', 4);
export const RGB32F = verbatim('f32', 3);
export const RGBA32F = verbatim('f32', 4);
export const RGBA16F: Texels = {
  ...RGBA32F,
  blockBytes: 8,
  unpack(blocks, rows) {
    const floats = asFloats(rows);
    for (let i = 0; i < floats.length; i++) floats[i] = HALF_TO_FLOAT[blocks[2 * i]! | (blocks[2 * i + 1]! << 8)]!;
  },
};

export function levelBytes({ blockSide, blockBytes }: Texels, width: number, height: number, level = 0): number {
  const blocks = (size: number) => Math.ceil(Math.max(1, size >> level) / blockSide);
  return blocks(width) * blocks(height) * blockBytes;
}

/** Faces begin at `start`, `faceStride` bytes apart. */
export function openFaces(
  source: ByteSource,
  info: ImageInfo,
  texels: Texels,
  start: number,
  faceStride: number,
): OpenImage {
  const { width, height, faces } = info;
  const rowBytes = width * bytesPerPixel(info);
  const blockRowBytes = levelBytes(texels, width, 1);
  return {
    info,
    decode(pixels) {
      for (let face = 0; face < faces; face++) {
        const cursor = new Cursor(source, start + face * faceStride);
        const facePixels = rowOf(pixels, face, height * rowBytes);
        for (let blockRow = 0; blockRow * texels.blockSide < height; blockRow++) {
          texels.unpack(cursor.take(blockRowBytes), rowOf(facePixels, blockRow, texels.blockSide * rowBytes), width);
        }
      }
    },
  };
}
