/** Writes Valve Texture Format 7.2, which every Source game reads, with the flags of a sky. */
import { inBands, surfacesIn, type FilePart, type ImageFile } from '../encode/band-writer.js';
import type { EncodeOptions } from '../image.js';
import { CEILINGS } from '../limits.js';
import { packUnder, type PackTexel } from './ceiling.js';
import { storedBytes } from './levels.js';
import { AT, CODES, FLAGS } from './vtf.js';

const HEADER_BYTES = 80;
const NO_THUMBNAIL = -1;

/** The least alpha that can hold the texel's light leaves the most steps for its colour. */
const packScaled: PackTexel = (to, at, red, green, blue, brightest) => {
  const alpha = Math.max(1, Math.ceil((255 * brightest) / CEILINGS.vtf));
  const scale = (255 * 255) / (CEILINGS.vtf * alpha);
  to[at] = blue * scale + 0.5;
  to[at + 1] = green * scale + 0.5;
  to[at + 2] = red * scale + 0.5;
  to[at + 3] = alpha;
};

function formatOf({ compression, hdr, alpha }: EncodeOptions): number {
  if (compression) return compression === 'bc1' ? CODES.bc1 : CODES.bc3;
  return hdr || alpha ? CODES.bgra : CODES.bgr;
}

function parts(file: ImageFile): FilePart[] {
  const { width, height, levels, options } = file;
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('VTF\0');
  header.writeUInt32LE(7, AT.major);
  header.writeUInt32LE(2, AT.minor);
  header.writeUInt32LE(HEADER_BYTES, AT.headerBytes);
  header.writeUInt16LE(width, AT.width);
  header.writeUInt16LE(height, AT.height);
  const flags = FLAGS.clamped | FLAGS.noLod | (levels === 1 ? FLAGS.noMipmaps : 0);
  header.writeUInt32LE(flags | (options.alpha || options.hdr ? FLAGS.alpha8 : 0), AT.flags);
  header.writeUInt16LE(1, AT.frames);
  header.writeFloatLE(1, AT.bumpScale);
  header.writeInt32LE(formatOf(options), AT.format);
  header.writeUInt8(levels, AT.levels);
  header.writeInt32LE(NO_THUMBNAIL, AT.thumbnailFormat);
  header.writeUInt16LE(1, AT.depth);
  return [header, ...surfacesIn(file).toReversed()];
}

export const { encode, bands } = inBands({
  parts,
  encodeBand: ({ pixels }, { options }) => ({
    data: options.hdr ? packUnder(CEILINGS.vtf, packScaled, pixels) : pixels,
  }),
  bytesOf: (size, { options }) => storedBytes(size, options, formatOf(options) === CODES.bgr ? 3 : 4),
});
