/** The `nclx` colour box of an AVIF, which libvips neither reads nor writes. Boxes are as in ISO/IEC 23008-12. */
import { damaged, memorySource, readBytes } from '../bytes.js';
import type { Cicp } from '../color/cicp.js';
import type { ByteSource } from '../image.js';

/** Offsets in the file. */
interface Box {
  readonly type: string;
  readonly start: number;
  readonly body: number;
  readonly end: number;
}

/** Some boxes open with a byte of version and three of flags. */
const VERSION_BYTES = 4;

function numberAt(source: ByteSource, at: number, bytes: number): number {
  return readBytes(source, at, bytes).reduce((sum, byte) => sum * 256 + byte, 0);
}

function* boxesIn(source: ByteSource, from: number, to: number): Iterable<Box> {
  for (let start = from; start + 8 <= to;) {
    // A size of 1 is followed by one of 64 bits, and 0 means all that is left.
    const stated = numberAt(source, start, 4);
    const size = stated === 1 ? numberAt(source, start + 8, 8) : stated || to - start;
    if (size < 8) return;
    const type = readBytes(source, start + 4, 4).toString('latin1');
    yield { type, start, body: start + (stated === 1 ? 16 : 8), end: Math.min(start + size, to) };
    start += size;
  }
}

function findBox(source: ByteSource, type: string, from: number, to: number): Box {
  for (const box of boxesIn(source, from, to)) if (box.type === type) return box;
  throw damaged(`it has no ${type} box`);
}

/** The boxes that describe the main picture, and where `ipma` keeps the count and the list of its properties. */
function readStructure(source: ByteSource) {
  const meta = findBox(source, 'meta', 0, source.size);
  const inMeta = (type: string) => findBox(source, type, meta.body + VERSION_BYTES, meta.end);
  const [pitm, iprp, iloc] = [inMeta('pitm'), inMeta('iprp'), inMeta('iloc')];
  const [ipco, ipma] = [findBox(source, 'ipco', iprp.body, iprp.end), findBox(source, 'ipma', iprp.body, iprp.end)];
  const idBytes = (box: Box) => (numberAt(source, box.body, 1) === 0 ? 2 : 4);
  const primary = numberAt(source, pitm.body + VERSION_BYTES, idBytes(pitm));
  const indexBytes = 1 + (numberAt(source, ipma.body + 3, 1) & 1);
  const properties = [...boxesIn(source, ipco.body, ipco.end)];

  for (let at = ipma.body + VERSION_BYTES + 4; at < ipma.end;) {
    const countAt = at + idBytes(ipma);
    const count = numberAt(source, countAt, 1);
    const listEnd = countAt + 1 + count * indexBytes;
    if (numberAt(source, at, idBytes(ipma)) === primary) {
      // An index counts from 1, and its top bit says whether the property is essential.
      const indexAt = (i: number) =>
        numberAt(source, countAt + 1 + i * indexBytes, indexBytes) % 2 ** (8 * indexBytes - 1);
      const own = Array.from({ length: count }, (_, i) => properties[indexAt(i) - 1] ?? []).flat();
      return { meta, iprp, ipco, ipma, iloc, properties, own, countAt, listEnd, indexBytes };
    }
    at = listEnd;
  }
  throw damaged('its main picture has no properties');
}

const isColor = ({ type }: Box) => type === 'colr';

export function readAvifTags(source: ByteSource): { cicp: Cicp | undefined; hasGainMap: boolean } {
  const { own, properties } = readStructure(source);
  // A picture that is a grid of tiles may leave its colour to them.
  const boxes = (own.some(isColor) ? own : properties).filter(isColor);
  const nclx = boxes.find(({ body }) => readBytes(source, body, 4).toString('latin1') === 'nclx');
  const code = (box: Box, index: number) => numberAt(source, box.body + 4 + 2 * index, 2);
  const brands = findBox(source, 'ftyp', 0, source.size);
  return {
    // The box's range is that of luma and chroma, which libheif has already widened.
    cicp: nclx && { primaries: code(nclx, 0), transfer: code(nclx, 1), narrowRange: false },
    hasGainMap: readBytes(source, brands.body, Math.max(0, brands.end - brands.body)).includes('tmap'),
  };
}

/** Moves on every offset in `iloc` that points into the file, since `bytes` have been put before the pictures. */
function shiftLocations(head: Buffer, { body }: Box, bytes: number): void {
  const version = head[body]!;
  const [offsetBytes, lengthBytes, baseBytes] = [head[body + 4]! >> 4, head[body + 4]! & 15, head[body + 5]! >> 4];
  const indexBytes = version === 0 ? 0 : head[body + 5]! & 15;
  const idBytes = version < 2 ? 2 : 4;
  let at = body + 6;
  const take = (size: number) => numberAt(memorySource(head), (at += size) - size, size);
  // Files are under 4 GiB, so only the last four bytes of an offset change.
  const shift = (end: number) => head.writeUInt32BE(head.readUInt32BE(end - 4) + bytes, end - 4);
  for (let items = take(idBytes); items > 0; items--) {
    at += idBytes;
    const isInFile = version === 0 || take(2) === 0;
    at += 2 + baseBytes;
    if (isInFile && baseBytes > 0) shift(at);
    for (let extents = take(2); extents > 0; extents--, at += lengthBytes) {
      at += indexBytes + offsetBytes;
      if (isInFile && baseBytes === 0) shift(at);
    }
  }
}

/** sRGB's primaries and curve, with the BT.601 matrix at full range, which is how libheif encodes by default. */
const SRGB_BOX = Buffer.from('\0\0\0\x13colrnclx\0\x01\0\x0d\0\x06\x80', 'latin1');

/** Gives the main picture a colour box, unless it has one. */
export function markAvifAsSrgb(file: Buffer): Uint8Array[] {
  const { meta, iprp, ipco, ipma, iloc, properties, own, countAt, listEnd, indexBytes } = readStructure(
    memorySource(file),
  );
  if (own.some(isColor)) return [file];
  const index = Buffer.alloc(indexBytes);
  index.writeUIntBE(properties.length + 1, 0, indexBytes);

  const head = Buffer.from(file.subarray(0, meta.end));
  const grow = ({ start, end }: Box, bytes: number) => head.writeUInt32BE(end - start + bytes, start);
  const added = SRGB_BOX.length + indexBytes;
  grow(meta, added);
  grow(iprp, added);
  grow(ipco, SRGB_BOX.length);
  grow(ipma, indexBytes);
  head[countAt]!++;
  shiftLocations(head, iloc, added);
  const [before, between, after] = [
    head.subarray(0, ipco.end),
    head.subarray(ipco.end, listEnd),
    head.subarray(listEnd),
  ];
  return [Buffer.concat([before, SRGB_BOX, between, index, after]), file.subarray(meta.end)];
}
