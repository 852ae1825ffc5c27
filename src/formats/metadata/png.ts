/** The chunks of a PNG that libvips does not read. */
import { Cursor, readBytes } from '../bytes.js';
import type { Cicp } from '../color/cicp.js';
import { nameOfPrimaries, type Chromaticity } from '../color/primaries.js';
import type { ByteSource } from '../image.js';

export interface PngTags {
  readonly cicp: Cicp | undefined;
  /** XMP that follows the pixels, where libvips does not look. */
  readonly lateXmp: string | undefined;
  readonly warnings: string[];
}

export const XMP_KEYWORD = 'XML:com.adobe.xmp\0';
const SIGNATURE_BYTES = 8;
const USUAL_HEADER_BYTES = 4096;
/** Enough for the XMP of any stitcher or editor. */
const TAIL_BYTES = 65536;
/** The longest of the chunks whose content is read: cHRM. */
const MOST_CHUNK_BYTES = 32;
/** gAMA and cHRM count in hundred-thousandths. */
const UNIT = 100000;

/** The chunks before the pixels, by name. A long one is left empty. */
function readChunks(source: ByteSource): Map<string, Buffer> {
  const chunks = new Map<string, Buffer>();
  const cursor = new Cursor(source, SIGNATURE_BYTES, USUAL_HEADER_BYTES);
  for (;;) {
    const length = cursor.take(4).readUInt32BE();
    const name = cursor.take(4).toString('latin1');
    if (name === 'IDAT') return chunks;
    const kept = length <= MOST_CHUNK_BYTES ? length : 0;
    chunks.set(name, Buffer.from(cursor.take(kept)));
    cursor.skip(length - kept + 4);
  }
}

/** So many programs write these two wrongly that engines ignore them, and a sky must look the same here as there. */
function ignoredChunks(chunks: ReadonlyMap<string, Buffer>): string[] {
  if (['cICP', 'iCCP', 'sRGB'].some((name) => chunks.has(name))) return [];
  const [gAMA, cHRM] = [chunks.get('gAMA'), chunks.get('cHRM')];
  const warnings: string[] = [];
  const gamma = gAMA?.length === 4 ? UNIT / gAMA.readUInt32BE() : 2.2;
  if (Math.abs(gamma - 2.2) > 0.1)
    warnings.push(`its gamma of ${gamma.toFixed(1)} is ignored, and sRGB's curve is assumed`);
  if (cHRM?.length === 32) {
    const point = (at: number): Chromaticity => [cHRM.readUInt32BE(at) / UNIT, cHRM.readUInt32BE(at + 4) / UNIT];
    const gamut = nameOfPrimaries({ white: point(0), red: point(8), green: point(16), blue: point(24) });
    if (gamut !== 'sRGB') warnings.push("its cHRM chunk is ignored, and sRGB's primaries are assumed");
  }
  return warnings;
}

export function readPngTags(source: ByteSource): PngTags {
  const chunks = readChunks(source);
  const codes = chunks.get('cICP');
  const cicp = codes?.length === 4 ? { primaries: codes[0]!, transfer: codes[1]!, narrowRange: !codes[3] } : undefined;
  const tail = readBytes(source, Math.max(0, source.size - TAIL_BYTES), Math.min(source.size, TAIL_BYTES));
  const xmpStart = tail.indexOf(XMP_KEYWORD);
  return { cicp, lateXmp: xmpStart < 0 ? undefined : tail.toString('utf8', xmpStart), warnings: ignoredChunks(chunks) };
}
