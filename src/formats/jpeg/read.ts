/**
 * JPEG photographs are the commonest source, and the largest. libvips returns pixels in a buffer of its own, and
 * filling that costs twice as much as the decoding. So plain JPEGs are decoded here, a strip at a time and straight
 * into place, to the same bytes. libvips takes every other kind, and any file that turns out to be irregular.
 */
import { ImageError, type ByteSource, type OpenImage, type OpenOptions, type Rows } from '../image.js';
import { checkLimits, checkRoom } from '../limits.js';
import { readGpano } from '../metadata/gpano.js';
import { withTags } from '../tags.js';
import { findGainMap } from './gain-map.js';
import { readPlainHeader, type PlainJpeg } from './header.js';
import type { instantiate } from './kernel-exports.js';
import { BINARY } from './kernel-binary.js';
import { readSegments, withoutPictureIndex, xmpOf, type Segment } from './segments.js';

type Decoder = Awaited<ReturnType<typeof instantiate>>;

const CHUNK_BYTES = 65536;
/** Bit positions are 32 bits wide. */
const MOST_FILE_BYTES = 2 ** 28;
/** A decoder's memory never shrinks, so one that has held a larger file is not kept. */
const KEPT_FILE_BYTES = 2 ** 24;

let compiled: WebAssembly.Module | undefined;
let spare: Decoder | undefined;

/** Hands each strip and its first row to `take`, and says whether the scan was regular. */
function decodeStrips(
  source: ByteSource,
  jpeg: PlainJpeg,
  rows: Rows,
  take: (strip: Buffer, row: number) => void,
): boolean {
  compiled ??= new WebAssembly.Module(Buffer.from(BINARY, 'base64'));
  const decoder = spare ?? (new WebAssembly.Instance(compiled).exports as unknown as Decoder);
  spare = source.size <= KEPT_FILE_BYTES ? decoder : undefined;

  const { width, height, across, down, restartInterval, scanOffset } = jpeg;
  const inbox = decoder.begin(width, height, across, down, restartInterval, source.size - scanOffset);
  const memory = Buffer.from(decoder.memory.buffer);
  for (const [index, { quantisers, dc, ac }] of jpeg.components.entries()) {
    memory.set([...quantisers, ...dc, ...ac], inbox);
    if (!decoder.takeTables(index, dc.length)) return false;
  }

  // The end marker may be missing. If pixels are missing too, the decoder runs out of bits and says so.
  let ended = false;
  for (let offset = scanOffset; offset < source.size && !ended; offset += CHUNK_BYTES) {
    const count = Math.min(CHUNK_BYTES, source.size - offset);
    source.readInto(memory.subarray(inbox, inbox + count), offset);
    ended = decoder.takeScan(count);
  }

  const strip = decoder.stripAddress();
  for (let row = rows.first; row < rows.end;) {
    const count = decoder.decodeStrip(row, rows.end);
    if (count < 0) return false;
    take(memory.subarray(strip, strip + count * width * 3), row);
    row += count;
  }
  return rows.end < height || decoder.isSpent();
}

/** Says whether the scan was regular. If not, `pixels` holds rubbish. */
export const decodePlain = (
  source: ByteSource,
  jpeg: PlainJpeg,
  pixels: Uint8Array,
  rows: Rows = { first: 0, end: jpeg.height },
): boolean => decodeStrips(source, jpeg, rows, (strip, row) => strip.copy(pixels, row * jpeg.width * 3));

const openWithLibvips = async (source: ByteSource): Promise<OpenImage> => (await import('../libvips.js')).open(source);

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
  async function openIrregular(): Promise<OpenImage> {
    const image = await openWithLibvips(source);
    if (image.info.width !== width || image.info.height !== height) throw new ImageError('the file gives two sizes');
    return image;
  }
  return {
    info,
    tags: readGpano(xmpOf(segments), info),
    async decode(pixels) {
      if (!decodePlain(source, jpeg, pixels)) await (await openIrregular()).decode(pixels);
    },
    async stream(rows, take) {
      let { first } = rows;
      const isRegular = decodeStrips(source, jpeg, rows, (strip) => {
        take(strip);
        first += strip.length / (width * 3);
      });
      if (!isRegular) await (await openIrregular()).stream!({ first, end: rows.end }, take);
    },
    decodeRows: (pixels, rows) => decodePlain(source, jpeg, pixels, rows),
  };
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
