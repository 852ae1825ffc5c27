/**
 * JPEG photographs are the commonest source, and the largest. libvips returns pixels in a buffer of its own, and
 * filling that costs twice as much as the decoding. So plain JPEGs are decoded here, a strip at a time and straight
 * into place, to the same bytes. libvips takes every other kind, and any file that turns out to be irregular.
 */
import { openWithLibvips, withFallback } from '../fallback.js';
import type { ByteSource, OpenImage, OpenOptions } from '../image.js';
import { checkLimits, checkRoom } from '../limits.js';
import { readGpano } from '../metadata/gpano.js';
import { withTags } from '../tags.js';
import { decodeStrips, MOST_FILE_BYTES } from './decode.js';
import { findGainMap } from './gain-map.js';
import { readPlainHeader } from './header.js';
import { readSegments, withoutPictureIndex, xmpOf, type Segment } from './segments.js';

function openBase(source: ByteSource, segments: readonly Segment[]): Promise<OpenImage> | OpenImage {
  const jpeg = source.size <= MOST_FILE_BYTES ? readPlainHeader(segments) : undefined;
  if (!jpeg) return openWithLibvips(source);
  const { width, height } = jpeg;
  const info = checkLimits(
    { width, height, faces: 1, channels: 3, sample: 'u8', premultiplied: false },
    { canStream: true },
  );
  // Huffman coding spends at least a bit on each block of 8 × 8.
  checkRoom(info, (width * height) / 64 / 8, source.size);
  const image = withFallback(source, info, (rows, take) => decodeStrips(source, jpeg, rows, take));
  return { ...image, tags: readGpano(xmpOf(segments), info) };
}

export async function open(source: ByteSource, { hdr }: OpenOptions = {}): Promise<OpenImage> {
  const segments = readSegments(source);
  const map = findGainMap(source, segments);
  const base = withoutPictureIndex(source, segments);
  if (typeof map !== 'object') {
    const warnings = hdr && map ? [`${map}, so only its base picture is used`] : [];
    return withTags(await openBase(base, segments), { warnings });
  }
  if (!hdr) return withTags(await openBase(base, segments), { gainMap: true });
  const image = await (await import('./hdr.js')).withGainMap(base, segments, map);
  return withTags(image, { gainMap: true }, readGpano(xmpOf(segments), image.info));
}
