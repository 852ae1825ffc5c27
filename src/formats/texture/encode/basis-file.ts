/** Has Basis Universal write a file of its own kind, which unlike KTX2 takes pictures of any sizes, and takes it apart. */
import { asBuffer } from '../../bytes.js';
import type { Basis, BasisEncoder } from '../basis.js';
import { blockCount, type Band } from '../band.js';

export const BASIS_FORMATS = { etc1s: 0, uastc: 1, uastcHdr: 2 };

/** The type of texture whose pictures have nothing to do with each other. */
const SEPARATE_PICTURES = 0;

/** Offsets in the header. A slice is a picture's colour, or in ETC1S also its alpha. */
const SLICE_COUNT_AT = 14;
const SLICE_LIST_AT = 65;
const SLICE_ENTRY = { bytes: 23, offset: 13, length: 17 };

/** Room for the header and the largest codebooks. */
const OVERHEAD_BYTES = 1 << 20;

export interface BasisFile {
  readonly bytes: Buffer;
  readonly slices: readonly Buffer[];
}

export function encodeBasis(
  basis: Basis,
  format: number,
  pictures: readonly Band[],
  configure: (encoder: BasisEncoder) => void,
): BasisFile {
  const encoder = new basis.BasisEncoder();
  encoder.setCreateKTX2File(false);
  encoder.setMipGen(false);
  encoder.setTexType(SEPARATE_PICTURES);
  encoder.setFormatMode(format);
  configure(encoder);
  pictures.forEach(({ pixels, width, height }, i) => {
    if (format === BASIS_FORMATS.uastcHdr) encoder.setSliceSourceImageHDR(i, pixels, width, height, 0, false, 1);
    else encoder.setSliceSourceImage(i, pixels, width, height, 0);
  });
  const room = new Uint8Array(pictures.reduce((sum, picture) => sum + 16 * blockCount(picture), OVERHEAD_BYTES));
  const length = encoder.encode(room);
  encoder.delete();
  if (length === 0) throw new Error('Basis Universal could not compress it');
  const bytes = asBuffer(room.subarray(0, length));
  return { bytes, slices: slicesOf(bytes) };
}

function slicesOf(file: Buffer): Buffer[] {
  return Array.from({ length: file.readUIntLE(SLICE_COUNT_AT, 3) }, (_, i) => {
    const entry = file.subarray(file.readUInt32LE(SLICE_LIST_AT) + i * SLICE_ENTRY.bytes);
    const offset = entry.readUInt32LE(SLICE_ENTRY.offset);
    return file.subarray(offset, offset + entry.readUInt32LE(SLICE_ENTRY.length));
  });
}
