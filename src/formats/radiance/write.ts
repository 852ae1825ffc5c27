/** Writes Radiance pictures, top row first. */
import { copyBytes } from '../bytes.js';
import { inBands, ONLY_SURFACE, type PixelBand } from '../encode/band-writer.js';
import { workspaceFor } from '../encode/workspace.js';
import { canBeCoded, maxScanlineBytes } from './runs.js';

function codeScanlines({ pixels, width, height }: PixelBand): Uint8Array {
  const rowBytes = 4 * width;
  const sizes = { row: rowBytes, planes: rowBytes, scanlines: height * maxScanlineBytes(width) };
  const { kernels, memory, at } = workspaceFor(sizes);
  let end = at.scanlines;
  for (let from = 0; from < pixels.length; from += rowBytes) {
    copyBytes(memory, at.row, pixels.subarray(from, from + rowBytes));
    end = kernels.writeScanline(at.row, width, at.planes, end);
  }
  return memory.subarray(at.scanlines, end);
}

export const { encode, bands } = inBands({
  encodeBand: (band) => ({ data: canBeCoded(band.width) ? codeScanlines(band) : band.pixels }),
  parts: ({ width, height }) => [
    Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y ${height} +X ${width}\n`),
    ONLY_SURFACE,
  ],
});
