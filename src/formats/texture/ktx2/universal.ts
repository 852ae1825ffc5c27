/** The formats of Basis Universal in KTX2. Its transcoder turns them into plain texels. */
import { readBytes, requireSize } from '../../bytes.js';
import { ImageError, type ByteSource, type ImageInfo } from '../../image.js';
import { transcode } from '../basis.js';
import { MAX_BASIS_SIDE } from '../compressions.js';
import { plain, unsupportedFormat, withoutAlpha, type Texels } from '../texels.js';
import type { Descriptor } from './descriptor.js';
import { AT, HEADER_BYTES, MODEL, SUPERCOMPRESSION } from './header.js';
import { openLevel, type Level } from './level.js';

/** The channels of UASTC that have alpha: RGBA, and grey with alpha. */
const UASTC_WITH_ALPHA = [3, 5];
const UASTC_BLOCK_BYTES = 16;

/**
 * Runs of blocks cost next to nothing, so a few hundred bytes could claim any size. This admits a plain picture of
 * 4096 × 4096, and anything with detail.
 */
const MOST_TEXELS_A_BYTE = 1 << 16;

/** What the transcoder gives for this descriptor, if it is one of its formats. */
export function transcodedTexels({ model, channels }: Descriptor): Texels | undefined {
  const bytes = (hasAlpha: boolean) => (hasAlpha ? plain('u8', 4) : withoutAlpha(plain('u8', 4)));
  if (model === MODEL.etc1s) return bytes(channels.length === 2);
  if (model === MODEL.uastc) return bytes(UASTC_WITH_ALPHA.includes(channels[0] ?? 0));
  if (model === MODEL.uastcHdr || model === MODEL.uastcHdr6x6) return plain('f16', 3);
  if (model === MODEL.xuastc) throw unsupportedFormat('KTX2', 'XUASTC');
  if (model === MODEL.xubc7) throw unsupportedFormat('KTX2', 'XUBC7');
  return undefined;
}

/** Checks the level, which holds `stored` pictures, and returns a function that transcodes the first `wanted`. */
export function openUniversal(
  source: ByteSource,
  level: Level,
  { model }: Descriptor,
  info: ImageInfo,
  pictures: { stored: number; wanted: number },
): () => Promise<Uint8Array> {
  const { width, height } = info;
  const size = `${width}×${height}`;
  requireSize(source, level.offset + level.bytes);
  if (Math.max(width, height) > MAX_BASIS_SIDE) {
    throw new ImageError(`${size} is over Basis Universal's limit of ${MAX_BASIS_SIDE} pixels a side`);
  }
  if (width * height > MOST_TEXELS_A_BYTE * source.size) {
    throw new ImageError(`${size} is over the limit for a Basis Universal file of only ${source.size} bytes`);
  }
  const blocks = pictures.stored * Math.ceil(width / 4) * Math.ceil(height / 4);
  const isUastc = model === MODEL.uastc || model === MODEL.uastcHdr;
  const unpack = isUastc ? openLevel(source, level, info, blocks * UASTC_BLOCK_BYTES) : undefined;
  return async () => {
    const file = readBytes(source, 0, source.size);
    return transcode(unpack ? withTopLevel(file, await unpack()) : file, info, pictures.wanted);
  };
}

/** The file with `level` as its only one, so that the transcoder need not know each supercompression. */
function withTopLevel(file: Buffer, level: Uint8Array): Buffer {
  const joined = Buffer.concat([file, level]);
  joined.writeUInt32LE(SUPERCOMPRESSION.none, AT.supercompression);
  joined.writeUInt32LE(1, AT.levels);
  [file.length, level.length, level.length].forEach((value, i) =>
    joined.writeBigUInt64LE(BigInt(value), HEADER_BYTES + 8 * i),
  );
  return joined;
}
