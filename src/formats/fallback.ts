/** Joins a decoder of our own, which takes only regular files, to libvips, which copes with the rest or names their fault. */
import { copyBytes } from './bytes.js';
import { bytesPerPixel, decodedBytes, ImageError, type ByteSource, type ImageInfo } from './image.js';
import type { OpenImage, Rows } from './image.js';

/** Hands `rows` to `take` a strip at a time, each with its first row, and says whether the file was regular. */
export type DecodeStrips = (rows: Rows, take: (strip: Buffer, row: number) => void) => boolean;

export const openWithLibvips = async (source: ByteSource): Promise<OpenImage> =>
  (await import('./libvips/read.js')).open(source);

export function withFallback(source: ByteSource, info: ImageInfo, decodeStrips: DecodeStrips): OpenImage {
  const rowBytes = info.width * bytesPerPixel(info);

  async function openIrregular(): Promise<OpenImage> {
    const { stored } = await (await import('./libvips/stored.js')).openFile(source);
    const isSame = stored.info.width === info.width && decodedBytes(stored.info) === decodedBytes(info);
    if (!isSame) throw new ImageError('the file gives two sizes');
    return stored;
  }

  const decodeRows = (pixels: Uint8Array, rows: Rows): boolean =>
    decodeStrips(rows, (strip, row) => copyBytes(pixels, row * rowBytes, strip));

  return {
    info,
    decodeRows,
    async decode(pixels) {
      if (!decodeRows(pixels, { first: 0, end: info.height })) await (await openIrregular()).decode(pixels);
    },
    async stream(rows, take) {
      let { first } = rows;
      const isRegular = decodeStrips(rows, (strip) => {
        take(strip);
        first += strip.length / rowBytes;
      });
      if (isRegular) return;
      const image = await openIrregular();
      if (first < rows.end) await image.stream!({ first, end: rows.end }, take);
      // A fault that only showed after the last row is still for libvips to judge.
      else await image.stream!({ first: first - 1, end: first }, () => undefined);
    },
  };
}
