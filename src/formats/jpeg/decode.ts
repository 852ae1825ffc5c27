/** Feeds a plain JPEG's scans to the kernels, and takes strips of pixels from them. */
import { readBytes } from '../bytes.js';
import type { ByteSource, Rows } from '../image.js';
import { readScan, type PlainJpeg, type Scan } from './header.js';
import { newKernels, type Kernels } from './kernel-binary.js';
import { readSegments } from './segments.js';

const CHUNK_BYTES = 65536;
/** Bit positions are 32 bits wide. */
export const MOST_FILE_BYTES = 2 ** 28;
/** A decoder's memory never shrinks, so one that has held a larger file is not kept. */
const KEPT_FILE_BYTES = 2 ** 24;

const END_OF_IMAGE = 0xd9;
/** The standard's limit on the bits that a scan leaves for later ones. */
const LARGEST_SHIFT = 13;
const UNSENT = -1;

let spare: Kernels | undefined;

/**
 * Says whether a scan is a lawful next step, and takes it. `shifts` has the lowest bit so far of each coefficient of each
 * component. A baseline file takes all its steps at once.
 */
function advance(shifts: Int8Array, scan: Scan, isProgressive: boolean): boolean {
  const { components, first, last, earlierShift, shift } = scan;
  const isBand = first === 0 ? last === 0 : first <= last && last < 64 && components.length === 1;
  const isStep = shift <= LARGEST_SHIFT && (earlierShift === 0 || shift === earlierShift - 1);
  const isWhole = components.length === 3 && first === 0 && last === 63 && shift === 0;
  if (!(isProgressive ? isBand && isStep : isWhole)) return false;
  return components.every(({ index }) => {
    const band = shifts.subarray(64 * index + first, 64 * index + last + 1);
    const follows = band.every((lowest) => lowest === (earlierShift === 0 ? UNSENT : earlierShift));
    band.fill(shift);
    return follows;
  });
}

/** Returns the offset of the marker that ends the scan. That may be missing, and then it returns the file's size. */
function takeBytes(decoder: Kernels, inbox: Buffer, source: ByteSource, { offset }: Scan): number {
  for (; offset < source.size; offset += CHUNK_BYTES) {
    const count = Math.min(CHUNK_BYTES, source.size - offset);
    source.readInto(inbox.subarray(0, count), offset);
    const taken = decoder.takeBytes(count);
    if (taken > 0) return offset + taken - 2;
  }
  return source.size;
}

/** Says whether the scans give every bit of every coefficient. libjpeg would guess at what an unfinished file lacks. */
function takeScans(decoder: Kernels, inbox: Buffer, source: ByteSource, jpeg: PlainJpeg): boolean {
  const shifts = new Int8Array(3 * 64).fill(UNSENT);
  for (let scan: Scan | undefined = jpeg.firstScan; scan && advance(shifts, scan, jpeg.isProgressive);) {
    if (!decoder.addScan(scan.first, scan.last, scan.shift, scan.earlierShift > 0, scan.restartInterval)) return false;
    for (const { index, dc, ac } of scan.components) {
      inbox.set([...dc, ...ac]);
      if (!decoder.takeComponent(index, dc.length, ac.length)) return false;
    }
    const end = takeBytes(decoder, inbox, source, scan);
    if (shifts.every((shift) => shift === 0))
      return end === source.size || readBytes(source, end + 1, 1)[0] === END_OF_IMAGE;
    scan = readScan(readSegments(source, end), scan);
  }
  return false;
}

/** Hands each strip and its first row to `take`, and says whether the scans were regular. */
export function decodeStrips(
  source: ByteSource,
  jpeg: PlainJpeg,
  rows: Rows,
  take: (strip: Buffer, row: number) => void,
): boolean {
  const decoder = spare ?? newKernels();
  spare = source.size <= KEPT_FILE_BYTES ? decoder : undefined;

  const { width, height, across, down, isProgressive, firstScan } = jpeg;
  const inboxAddress = decoder.begin(width, height, across, down, isProgressive, source.size - firstScan.offset);
  const memory = Buffer.from(decoder.memory.buffer);
  const inbox = memory.subarray(inboxAddress);
  for (const [component, quantisers] of jpeg.quantisers.entries()) {
    inbox.set(quantisers);
    decoder.takeQuantisers(component);
  }
  if (!takeScans(decoder, inbox, source, jpeg)) return false;

  const strip = decoder.stripAddress();
  for (let row = rows.first; row < rows.end;) {
    const count = decoder.decodeStrip(row, rows.end);
    if (count < 0) return false;
    take(memory.subarray(strip, strip + count * width * 3), row);
    row += count;
  }
  return rows.end < height || decoder.isSpent();
}
