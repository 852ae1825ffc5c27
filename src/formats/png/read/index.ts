/**
 * Plain PNGs are decoded here, a row at a time and straight into place, to the same bytes as in libvips. That takes
 * every other kind, and any file that turns out to be irregular.
 */
import { copyBytes } from '../../bytes.js';
import { inCicpSpace } from '../../color/cicp.js';
import { openWithLibvips, withFallback, type DecodeStrips } from '../../fallback.js';
import { bytesPerPixel, type ByteSource, type OpenImage, type Relay } from '../../image.js';
import { checkLimits, checkRoom, DEFLATE_MAX_RATIO } from '../../limits.js';
import { readGpano } from '../../metadata/gpano.js';
import { readPngTags } from '../../metadata/png.js';
import { withTags } from '../../tags.js';
import { Decoder } from './decoder.js';
import { readPlainHeader, type PlainPng } from './header.js';

const stripsOf =
  (source: ByteSource, png: PlainPng): DecodeStrips =>
  ({ first, end }, take) => {
    const decoder = new Decoder(png);
    return decoder.inflate(source, end, (row, filter, address) => {
      if (!decoder.unfilter(filter, address)) return false;
      if (row >= first) take(decoder.pixels(), row);
      return true;
    });
  };

/** One thread inflates and another unfilters. A stored row is never longer than its pixels, so it waits in their place. */
const relayOf = (source: ByteSource, png: PlainPng, rowBytes: number): Relay => ({
  lead(pixels, pass) {
    const decoder = new Decoder(png);
    return decoder.inflate(source, png.height, (row, filter, address) => {
      copyBytes(pixels, row * rowBytes, decoder.memory.subarray(address, address + decoder.rowBytes));
      pass(row, filter);
      return true;
    });
  },
  follow(pixels, receive) {
    const decoder = new Decoder(png);
    for (let row = 0, at = 0; row < png.height; row++, at += rowBytes) {
      const filter = receive(row);
      if (filter === undefined) return false;
      copyBytes(decoder.memory, decoder.spareRow, pixels.subarray(at, at + decoder.rowBytes));
      if (!decoder.unfilter(filter, decoder.spareRow)) return false;
      copyBytes(pixels, at, decoder.pixels());
    }
    return true;
  },
});

export function open(source: ByteSource): Promise<OpenImage> | OpenImage {
  const png = readPlainHeader(source);
  if (!png) return openWithLibvips(source);
  const { width, height, channels, sampleBytes } = png;
  const sample = sampleBytes === 1 ? 'u8' : 'u16';
  const info = checkLimits(
    { width, height, faces: 1, channels: channels % 2 ? 3 : 4, sample, premultiplied: false },
    { canStream: true },
  );
  checkRoom(info, (width * height * channels * sampleBytes) / DEFLATE_MAX_RATIO, source.size);
  const relay = relayOf(source, png, width * bytesPerPixel(info));
  const stored = { ...withFallback(source, info, stripsOf(source, png)), relay };
  const { cicp, lateXmp, warnings } = readPngTags(source);
  return withTags(cicp ? inCicpSpace(stored, cicp) : stored, { warnings }, readGpano(png.xmp ?? lateXmp, info));
}
