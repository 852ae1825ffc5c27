/** ETC1S, as KTX2 holds it. All faces and levels share two codebooks, so it is compressed as a whole. */
import type { EncodeOptions, Picture } from '../../image.js';
import { keepBasis, takeBasis } from '../basis.js';
import { levelsOf } from '../levels.js';
import { BASIS_FORMATS, encodeBasis } from './basis-file.js';

const BEST_LEVEL = 255;

/** Offsets in a Basis file's header: of a codebook's count of entries, its position and its length. */
const ENDPOINTS = { count: 39, offset: 41, length: 45 };
const SELECTORS = { count: 48, offset: 50, length: 54 };
const TABLES = { offset: 57, length: 61 };

/** KTX2's global data starts with a header of this size, and has an entry of the same size for each picture. */
const ENTRY_BYTES = 20;

export interface Etc1s {
  /** The parts of each mip level, largest first. */
  readonly levels: Uint8Array[][];
  readonly globalData: Buffer;
}

export async function encodeEtc1s(picture: Picture, { alpha, quality = 100 }: EncodeOptions): Promise<Etc1s> {
  const pictures = levelsOf(picture).flatMap(({ faces, ...size }) => faces.map((pixels) => ({ pixels, ...size })));
  const basis = await takeBasis();
  const { bytes, slices } = encodeBasis(basis, BASIS_FORMATS.etc1s, pictures, (encoder) => {
    encoder.setQualityLevel(Math.round((BEST_LEVEL * quality) / 100));
    encoder.setPerceptual(true);
    encoder.setCheckForAlpha(false);
    encoder.setForceAlpha(alpha);
  });
  keepBasis(basis);

  const index = Buffer.alloc(ENTRY_BYTES * (1 + pictures.length));
  index.writeUInt16LE(bytes.readUInt16LE(ENDPOINTS.count), 0);
  index.writeUInt16LE(bytes.readUInt16LE(SELECTORS.count), 2);
  const codebooks = [ENDPOINTS, SELECTORS, TABLES].map(({ offset, length }, i) => {
    const start = bytes.readUInt32LE(offset);
    index.writeUInt32LE(bytes.readUIntLE(length, 3), 4 + 4 * i);
    return bytes.subarray(start, start + bytes.readUIntLE(length, 3));
  });

  const perPicture = alpha ? 2 : 1;
  const perLevel = perPicture * picture.surfaces.length;
  for (let i = 0, offset = 0; i < slices.length; offset += slices[i++]!.length) {
    if (i % perLevel === 0) offset = 0;
    // An entry has flags, and then the place in its level and the length of each slice.
    const at = ENTRY_BYTES * (1 + Math.floor(i / perPicture)) + 4 + 8 * (i % perPicture);
    index.writeUInt32LE(offset, at);
    index.writeUInt32LE(slices[i]!.length, at + 4);
  }
  const levels = picture.surfaces[0]!.map((_, level) => slices.slice(level * perLevel, (level + 1) * perLevel));
  return { levels, globalData: Buffer.concat([index, ...codebooks]) };
}
