/** A baseline JPEG decoder in AssemblyScript. It gives one row of macroblocks at a time. */
import { double, toRgb, widen } from './color';
import { beginScan, isOverrun, readBlock, restart } from './entropy';
import { BLOCK, INBOX, VARIABLE } from './layout';
import { transform, transformFlat } from './transform';

export { isSpent, takeScan, takeTables } from './entropy';

/** Each component keeps its last rows in a ring: upsampling looks one row back, into the strip before. */
const RING_ROWS = 32;
/** A damaged macroblock can read this far past the scan before it is noticed. */
const OVERRUN_BYTES: usize = 4096;

let width = 0;
let height = 0;
let across = 1;
let down = 1;
let restartInterval = 0;
let stride: usize = 0;

let macroblocks = 0;
let rowsDecoded = 0;

function rowOf(component: i32, row: i32): usize {
  return VARIABLE + (component * RING_ROWS + (row & (RING_ROWS - 1))) * stride;
}

/** Three spare rows of 16 bits follow the rings. */
function wordRow(index: i32): usize {
  return VARIABLE + (3 * RING_ROWS + 2 * index) * stride + 16;
}

export function stripAddress(): usize {
  return wordRow(3);
}

/** Makes room for an image, and returns the inbox. */
export function begin(columns: i32, rows: i32, lumaAcross: i32, lumaDown: i32, interval: i32, scanBytes: usize): usize {
  width = columns;
  height = rows;
  across = lumaAcross;
  down = lumaDown;
  restartInterval = interval;
  stride = ((columns + 15) & ~15) + 64;
  macroblocks = rowsDecoded = 0;
  const end = stripAddress() + 17 * 3 * stride + OVERRUN_BYTES + scanBytes;
  memory.grow(max(0, <i32>(end >> 16) + 1 - memory.size()));
  memory.fill(BLOCK, 0, 128);
  beginScan(end);
  return INBOX;
}

/** A block that is only skimmed is read, since nothing else says where the next one starts. */
function decodeBlock(component: i32, to: usize, skim: bool): bool {
  const reach = readBlock(component);
  if (skim) return reach >= 0;
  if (reach == 0) transformFlat(to, stride);
  else transform(to, stride);
  return reach >= 0;
}

function decodeMacroblocks(skim: bool): bool {
  for (let x = 0; x * across < width; x += 8, macroblocks++) {
    if (restartInterval != 0 && macroblocks % restartInterval == 0) restart();
    for (let j = 0; j < down; j++) {
      for (let i = 0; i < across; i++)
        if (!decodeBlock(0, rowOf(0, rowsDecoded + 8 * j) + x * across + 8 * i, skim)) return false;
    }
    for (let component = 1; component < 3; component++) {
      if (!decodeBlock(component, rowOf(component, rowsDecoded / down) + x, skim)) return false;
    }
    if (isOverrun()) return false;
  }
  rowsDecoded += 8 * down;
  if (skim) memory.fill(BLOCK, 0, 128);
  return true;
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
  if (!decodeMacroblocks(rowsDecoded + 8 * down < first)) return -1;
  const count = max(0, min(rowsDecoded >= height ? height : rowsDecoded - 1, end) - first);
  for (let y = first; y < first + count; y++) {
    toRgb(rowOf(0, y), upsample(1, y), upsample(2, y), width, stripAddress() + (y - first) * width * 3);
  }
  return count;
}
