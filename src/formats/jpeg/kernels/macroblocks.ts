/**
 * Scans → one row of macroblocks, as samples. Most decoders read a progressive file's scans one after another, and hold
 * every coefficient of the picture meanwhile. Here all the scans move down together, so a row's worth is enough.
 *
 * A row that is only skimmed is still read, since nothing else says where the next one starts.
 */
import { readBlock } from './entropy';
import { across, down, height, rowOf, stride, stripEnd, width } from './frame';
import { BLOCK, BLOCK_BYTES } from './layout';
import { NONZERO, readBand, readDc, refineBand } from './progressive';
import { Scan, scanAt, scanCount } from './scan';
import { transform, transformFlat } from './transform';

const HELD_BLOCK_BYTES: usize = BLOCK_BYTES + 16;

function decodeBlock(scan: Scan, component: i32, to: usize, skim: bool): bool {
  const reach = readBlock(scan, component);
  if (skim) return reach >= 0;
  if (reach == 0) transformFlat(BLOCK, to, stride);
  else transform(BLOCK, to, stride);
  return reach >= 0;
}

/** `y` is the row's first line. Says whether the data was sound. */
export function decodeBaselineRow(y: i32, skim: bool): bool {
  const scan = scanAt(0);
  for (let x = 0; x * across < width; x += 8) {
    scan.countUnit();
    for (let j = 0; j < down; j++) {
      for (let i = 0; i < across; i++)
        if (!decodeBlock(scan, 0, rowOf(0, y + 8 * j) + x * across + 8 * i, skim)) return false;
    }
    for (let component = 1; component < 3; component++) {
      if (!decodeBlock(scan, component, rowOf(component, y / down) + x, skim)) return false;
    }
    if (scan.isOverrun) return false;
  }
  if (skim) memory.fill(BLOCK, 0, BLOCK_BYTES);
  return true;
}

/** The blocks that are held lie in four lines: two of luma, and one for each kind of chroma. */
function heldBlocks(component: i32, line: i32): usize {
  return stripEnd() + (component == 0 ? line : component + 1) * (stride / 8) * HELD_BLOCK_BYTES;
}

export function heldBlocksEnd(): usize {
  return heldBlocks(3, 0);
}

function blocksAcross(component: i32): i32 {
  return (width - 1) / (component == 0 ? 8 : 8 * across) + 1;
}

/** A scan of one component leaves out the blocks that only fill a macroblock. */
function linesOf(component: i32, y: i32): i32 {
  return component == 0 && down == 2 && y + 8 < height ? 2 : 1;
}

function readLine(scan: Scan, component: i32, block: usize, skim: bool): bool {
  for (const end = block + blocksAcross(component) * HELD_BLOCK_BYTES; block < end; block += HELD_BLOCK_BYTES) {
    scan.countUnit();
    let isSound = true;
    if (scan.first == 0) isSound = readDc(scan, component, block);
    else if (scan.emptyBlocks > 0 && (!scan.refines || load<u64>(block, NONZERO) == 0)) scan.emptyBlocks--;
    else isSound = scan.refines ? refineBand(scan, component, block, skim) : readBand(scan, component, block);
    if (!isSound || scan.isOverrun) return false;
  }
  return true;
}

/** Only DC values come in scans of several components. */
function readInterleaved(scan: Scan): bool {
  for (let x = 0, count = blocksAcross(1); x < count; x++) {
    scan.countUnit();
    for (let j = 0; j < down && scan.components & 1; j++) {
      for (let i = 0; i < across; i++)
        if (!readDc(scan, 0, heldBlocks(0, j) + (x * across + i) * HELD_BLOCK_BYTES)) return false;
    }
    for (let component = 1; component < 3; component++) {
      const block = heldBlocks(component, 0) + x * HELD_BLOCK_BYTES;
      if (scan.components & (1 << component) && !readDc(scan, component, block)) return false;
    }
    if (scan.isOverrun) return false;
  }
  return true;
}

function readScan(scan: Scan, y: i32, skim: bool): bool {
  if (popcnt(scan.components) > 1) return readInterleaved(scan);
  const component = ctz(scan.components);
  for (let line = 0; line < linesOf(component, y); line++) {
    if (!readLine(scan, component, heldBlocks(component, line), skim)) return false;
  }
  return true;
}

/** Leaves the blocks clear. */
function transformLine(component: i32, block: usize, to: usize): void {
  for (const end = to + 8 * blocksAcross(component); to < end; to += 8, block += HELD_BLOCK_BYTES) {
    if (load<u64>(block, NONZERO) == 0) transformFlat(block, to, stride);
    else transform(block, to, stride);
    store<u64>(block, 0, NONZERO);
  }
}

export function clearHeldBlocks(): void {
  memory.fill(stripEnd(), 0, heldBlocksEnd() - stripEnd());
}

export function decodeProgressiveRow(y: i32, skim: bool): bool {
  for (let index = 0; index < scanCount; index++) if (!readScan(scanAt(index), y, skim)) return false;
  if (skim) clearHeldBlocks();
  for (let component = 0; component < 3 && !skim; component++) {
    for (let line = 0; line < linesOf(component, y); line++)
      transformLine(component, heldBlocks(component, line), rowOf(component, component == 0 ? y + 8 * line : y / down));
  }
  return true;
}
