/** UASTC and UASTC HDR, by Basis Universal at its fastest level. */
import { takeBasis } from '../basis.js';
import type { BlockEncoder } from '../band.js';
import { BASIS_FORMATS, encodeBasis } from './basis-file.js';

/** Far below what Basis can take in one call, so that its memory stays small. */
const PIECE_TEXELS = 1 << 18;

/** The bits of 65216. Given one texel above that, Basis would scale the whole picture down. */
const GREATEST_HALF = 0x7bf6;

function withinRange(pixels: Uint8Array): Uint8Array {
  // A copy is aligned. As integers, negative halves are negative too.
  const copy = new Uint8Array(pixels);
  const halves = new Int16Array(copy.buffer);
  for (let i = 0; i < halves.length; i++) halves[i] = Math.min(Math.max(halves[i]!, 0), GREATEST_HALF);
  return copy;
}

/** The encoder keeps its module, which pieces of this size do not make grow. */
export async function loadUastc(hdr: boolean): Promise<BlockEncoder> {
  const basis = await takeBasis();
  const format = hdr ? BASIS_FORMATS.uastcHdr : BASIS_FORMATS.uastc;
  const prepare = hdr ? withinRange : (pixels: Uint8Array) => pixels;
  return ({ pixels, width, height }, blocks) => {
    const rowBytes = pixels.length / height;
    const pieceRows = 4 * Math.ceil(PIECE_TEXELS / width / 4);
    for (let top = 0, done = 0; top < height; top += pieceRows) {
      const rows = Math.min(pieceRows, height - top);
      const piece = { pixels: prepare(pixels.subarray(top * rowBytes, (top + rows) * rowBytes)), width, height: rows };
      const { slices } = encodeBasis(basis, format, [piece], (encoder) => {
        encoder.setPerceptual(false);
        encoder.setPackUASTCFlags(0);
        encoder.setUASTCHDRQualityLevel(0);
      });
      blocks.set(slices[0]!, done);
      done += slices[0]!.length;
    }
  };
}
