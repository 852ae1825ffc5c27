/** Chooses the reader for a file. */
import { readHead } from './bytes.js';
import { isLutName, LUT_EXTENSION, open as openLut } from './cube-lut.js';
import { ImageError, type ByteSource, type Format, type OpenImage, type OpenOptions } from './image.js';
import { checkLimits } from './limits.js';
import { formatByExtension, FORMATS } from './table.js';
import { notRead, unreadByContent, unreadByExtension } from './unread.js';

/** Enough to get past the comments that open an SVG or a Radiance file. */
const HEAD_BYTES = 4096;

/** It is no picture, so it stays out of the table of formats. */
const CUBE_LUT: Format = {
  name: 'LUT',
  extensions: [LUT_EXTENSION],
  recognises: () => false,
  loadReader: () => Promise.resolve({ open: openLut }),
};

/** Reads the header only. The extension counts when the content is not recognised, and then mostly for a better message. */
export async function openImage(
  source: ByteSource,
  extension: string,
  options?: OpenOptions,
): Promise<OpenImage & { format: Format }> {
  if (source.size === 0) throw new ImageError('the file is empty');
  const head = readHead(source, HEAD_BYTES);
  const recognised = FORMATS.find((candidate) => candidate.recognises(head));
  if (!recognised && isLutName(extension)) return { ...openLut(source), format: CUBE_LUT };
  // Camera raw files often pass for TIFF.
  const mayBeUnread = !recognised || recognised === formatByExtension('tif');
  const unread = mayBeUnread && (unreadByContent(head) ?? unreadByExtension(extension));
  if (unread) throw notRead(unread);
  const format = recognised ?? formatByExtension(extension);
  if (!format) throw new ImageError('it is not an image in any format that Skyloom reads');
  const reader = await format.loadReader();
  const image = await reader.open(source, options);
  checkLimits(image.info, { canStream: !!image.stream });
  return { ...image, format };
}
