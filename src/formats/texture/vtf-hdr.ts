/** The two ways in which Source keeps linear light in integers. The factors are those of its sky shader. */
import { asFloats, readBytes } from '../bytes.js';
import type { ByteSource, ImageInfo } from '../image.js';
import { CEILINGS } from '../limits.js';
import type { Texels } from './texels.js';

/** RGBA16161616, whose greatest value is a light of 16. */
export const INTEGER_HDR: Texels = {
  sample: 'f32',
  channels: 3,
  blockSide: 1,
  blockBytes: 8,
  unpack(stored, row) {
    const light = asFloats(row);
    for (let from = 0, to = 0; to < light.length; from += 8) {
      for (let at = from; at < from + 6; at += 2) light[to++] = (stored[at]! | (stored[at + 1]! << 8)) * (16 / 0xffff);
    }
  },
};

/** BGRA8888 whose light is 8 × colour × alpha. */
export const COMPRESSED_HDR: Texels = {
  ...INTEGER_HDR,
  blockBytes: 4,
  unpack(stored, row) {
    const light = asFloats(row);
    for (let from = 0, to = 0; to < light.length; from += 4) {
      const scale = stored[from + 3]! * (CEILINGS.vtf / 255 / 255);
      for (let at = from + 2; at >= from; at--) light[to++] = stored[at]! * scale;
    }
  },
};

/** Enough rows to cross any band of a sky, and few enough to read with the header. */
const SAMPLED_ROWS = 16;

/**
 * What the alpha of a BGRA8888 texture at `start` is. Only the material says that a texture is compressed HDR, but its
 * texels show it. An encoder picks the least alpha that can hold a texel's light, so the brightest channel is nearly
 * full: at least (alpha − 1) / alpha. An ordinary picture is like that only if it is pure white, or has no alpha.
 */
export function judgeAlpha(
  source: ByteSource,
  start: number,
  { width, height }: ImageInfo,
): 'plain' | 'scale' | 'unknown' {
  let [graded, fitsScale, white] = [false, true, true];
  const rows = Math.min(SAMPLED_ROWS, height);
  for (let i = 0; i < rows; i++) {
    const row = readBytes(source, start + Math.floor(((i + 0.5) * height) / rows) * 4 * width, 4 * width);
    for (let at = 0; at < row.length; at += 4) {
      const [blue, green, red, alpha] = [row[at]!, row[at + 1]!, row[at + 2]!, row[at + 3]!];
      graded ||= alpha > 0 && alpha < 255;
      white &&= alpha === 0 || (blue & green & red) === 255;
      // One step of each is allowed for rounding.
      fitsScale &&= (Math.max(blue, green, red) + 1) * alpha >= 255 * (alpha - 2);
    }
  }
  if (!graded) return 'plain';
  return fitsScale && !white ? 'scale' : 'unknown';
}
