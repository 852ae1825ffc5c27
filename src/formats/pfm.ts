/** Portable Float Map: a line of text, then raw floats, bottom row first. */
import { asBuffer, asFloats, damaged, readHead } from './bytes.js';
import { inBands, ONLY_SURFACE } from './encode/band-writer.js';
import type { ByteSource, OpenImage } from './image.js';
import { checkLimits, checkRoom } from './limits.js';
import { rowOf, spreadGrey } from './unpack.js';

const HEADER = /^P([Ff])\s+(?:#.*\n\s*)*(\d+)\s+(\d+)\s+([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s/;
const MAX_HEADER_BYTES = 1024;

export function open(source: ByteSource): OpenImage {
  const head = readHead(source, MAX_HEADER_BYTES).toString('latin1');
  const match = HEADER.exec(head);
  if (!match) throw damaged('it has no PFM header');
  const [text, kind] = match;
  const [width, height, scale] = match.slice(2).map(Number) as [number, number, number];
  const info = checkLimits(
    { width, height, faces: 1, channels: 3, sample: 'f32', premultiplied: false },
    { canStream: true },
  );

  const grey = kind === 'f';
  const storedRowBytes = width * (grey ? 4 : 12);
  const bodyBytes = height * storedRowBytes;
  // One character ends the header. A line feed after a carriage return is a pixel's byte unless the file has one to spare.
  const crlf = head.startsWith('\r\n', text.length - 1) && source.size > text.length + bodyBytes;
  const start = text.length + (crlf ? 1 : 0);
  checkRoom(info, start + bodyBytes, source.size);

  function readRow(row: Uint8Array, y: number): Uint8Array {
    const stored = row.subarray(0, storedRowBytes);
    source.readInto(stored, start + (height - 1 - y) * storedRowBytes);
    // The sign of the scale gives the byte order. Its size only names a unit.
    if (scale > 0) asBuffer(stored).swap32();
    if (grey) spreadGrey(asFloats(row));
    return row;
  }

  return {
    info,
    decode(pixels) {
      for (let y = height - 1; y >= 0; y--) readRow(rowOf(pixels, y, width * 12), y);
    },
    stream({ first, end }, take) {
      const row = new Uint8Array(width * 12);
      for (let y = first; y < end; y++) take(readRow(row, y));
    },
  };
}

export const { encode, bands } = inBands({
  parts: ({ width, height }) => [Buffer.from(`PF\n${width} ${height}\n-1.0\n`), ONLY_SURFACE],
});
