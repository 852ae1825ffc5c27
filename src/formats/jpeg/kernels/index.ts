/** A JPEG decoder in AssemblyScript, for baseline and progressive files. It gives one row of macroblocks at a time. */
import { double, toRgb, widen } from './color';
import { across, down, height, rowOf, setFrame, stripAddress, width, wordRow } from './frame';
import { BLOCK, BLOCK_BYTES, INBOX } from './layout';
import { clearHeldBlocks, decodeBaselineRow, decodeProgressiveRow, heldBlocksEnd } from './macroblocks';
import { forgetScans } from './scan';

export { takeQuantisers } from './entropy';
export { stripAddress } from './frame';
export { addScan, isSpent, takeBytes, takeComponent } from './scan';

/** A damaged macroblock can read this far past the scans before it is noticed. */
const OVERRUN_BYTES: usize = 4096;

let isProgressive = false;
let rowsDecoded = 0;

/** Makes room for an image, and returns the inbox. */
export function begin(
  columns: i32,
  rows: i32,
  lumaAcross: i32,
  lumaDown: i32,
  progressive: bool,
  scanBytes: usize,
): usize {
  setFrame(columns, rows, lumaAcross, lumaDown);
  isProgressive = progressive;
  rowsDecoded = 0;
  const end = heldBlocksEnd() + OVERRUN_BYTES + scanBytes;
  memory.grow(max(0, <i32>(end >> 16) + 1 - memory.size()));
  if (progressive) clearHeldBlocks();
  else memory.fill(BLOCK, 0, BLOCK_BYTES);
  forgetScans(end);
  return INBOX;
}

function upsample(component: i32, y: i32): usize {
  const near = y / down;
  const far = down == 1 ? near : max(0, min(near + (y & 1 ? 1 : -1), (height - 1) / 2));
  if (across == 1) widen(rowOf(component, y), width, wordRow(component));
  else
    double(rowOf(component, near), rowOf(component, far), (width + 1) / 2, wordRow(0), wordRow(component), down == 2);
  return wordRow(component);
}

/**
 * Goes on by one row of macroblocks, and puts what that yields of the rows from `first` up to `end` at `stripAddress`.
 * Returns how many those are, or −1 if the data is wrong.
 */
export function decodeStrip(first: i32, end: i32): i32 {
  // A row needs the chroma above it, and the last row of a strip waits for the chroma below.
  const skim = rowsDecoded + 8 * down < first;
  if (!(isProgressive ? decodeProgressiveRow(rowsDecoded, skim) : decodeBaselineRow(rowsDecoded, skim))) return -1;
  rowsDecoded += 8 * down;
  const count = max(0, min(rowsDecoded >= height ? height : rowsDecoded - 1, end) - first);
  for (let y = first; y < first + count; y++) {
    toRgb(rowOf(0, y), upsample(1, y), upsample(2, y), width, stripAddress() + (y - first) * width * 3);
  }
  return count;
}
