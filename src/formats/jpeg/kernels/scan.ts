/** The file's scans, each with its tables and the place that it has been read to. */
import { MOST_SCANS } from '../codes';
import { buildHuffman } from './huffman';
import { HUFFMAN_BYTES, INBOX, SCAN_BYTES, SCAN_STATE_BYTES, SCANS } from './layout';

/** With 8-bit samples, a difference of DC values has no more bits than this. */
const LARGEST_DC_SYMBOL = 11;

/** The scans are stored backwards from here, so that a little-endian load gives their bits in order. */
export let top: usize = 0;
let bottom: usize = 0;
let afterMarkerByte = false;
export let scanCount = 0;

@unmanaged
export class Scan {
  /** A bit for each component that it has. */
  components: i32;
  /** Its band of the zigzag. */
  first: i32;
  last: i32;
  /** The lowest bit of the coefficients that it gives, and whether it adds that bit to an earlier scan's. */
  shift: i32;
  refines: bool;
  restartInterval: i32;
  untilRestart: i32;
  /** In bits, down from `top`. */
  position: u32;
  end: u32;
  /** How many more blocks have nothing new in the band. */
  emptyBlocks: i32;

  /** Where the last DC value of a component is. */
  predictor(component: i32): usize {
    return changetype<usize>(this) + SCAN_STATE_BYTES - 16 + component * 4;
  }

  dcTable(component: i32): usize {
    return changetype<usize>(this) + SCAN_STATE_BYTES + 2 * component * HUFFMAN_BYTES;
  }

  acTable(component: i32): usize {
    return this.dcTable(component) + HUFFMAN_BYTES;
  }

  restart(): void {
    this.position = (this.position + 7) & ~7;
    this.untilRestart = this.restartInterval;
    this.emptyBlocks = 0;
    v128.store(this.predictor(0), i32x4.splat(0));
  }

  /** Comes before each macroblock, or each block in a scan of one component. */
  countUnit(): void {
    if (this.restartInterval == 0) return;
    if (this.untilRestart == 0) this.restart();
    this.untilRestart--;
  }

  get isOverrun(): bool {
    return this.position > this.end;
  }
}

export function scanAt(index: i32): Scan {
  return changetype<Scan>(SCANS + index * SCAN_BYTES);
}

/** At least 57 bits from `at`, the first of them highest. `end` is `top`, which a loop keeps in a register. */
export function window(end: usize, at: u32): u64 {
  return load<u64>(end - 8 - (at >> 3)) << (at & 7);
}

export function forgetScans(end: usize): void {
  top = bottom = end;
  scanCount = 0;
}

/** Says whether there is room for another. Its tables and then its bytes follow. */
export function addScan(first: i32, last: i32, shift: i32, refines: bool, restartInterval: i32): bool {
  if (scanCount == MOST_SCANS) return false;
  const scan = scanAt(scanCount++);
  scan.components = 0;
  scan.first = first;
  scan.last = last;
  scan.shift = shift;
  scan.refines = refines;
  scan.restartInterval = restartInterval;
  scan.position = scan.end = <u32>(top - bottom) * 8;
  scan.restart();
  afterMarkerByte = false;
  return true;
}

/** Takes a component's DC table and then its AC table from the inbox. Either may be left out. */
export function takeComponent(component: i32, dcBytes: usize, acBytes: usize): bool {
  const scan = scanAt(scanCount - 1);
  scan.components |= 1 << component;
  return (
    (dcBytes == 0 || buildHuffman(INBOX, scan.dcTable(component), LARGEST_DC_SYMBOL)) &&
    (acBytes == 0 || buildHuffman(INBOX + dcBytes, scan.acTable(component), 255))
  );
}

/**
 * Takes `count` bytes from the inbox, without their stuffing and restart markers. If another marker ends the scan, it
 * returns how many bytes reach to the end of that, and otherwise 0.
 */
export function takeBytes(count: usize): usize {
  let from = INBOX;
  let to = bottom;
  let marked = afterMarkerByte;
  let ended = false;
  for (const end = INBOX + count; from < end && !ended;) {
    if (!marked && from + 16 <= end) {
      const bytes = v128.load(from);
      v128.store(to - 16, i8x16.swizzle(bytes, i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)));
      const plain = ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(-1))) | (1 << 16));
      from += plain;
      to -= plain;
      if (plain == 16) continue;
    }
    const byte = load<u8>(from++);
    if (marked ? byte == 0 : byte != 0xff) store<u8>(--to, marked ? 0xff : byte);
    ended = marked && byte != 0 && byte != 0xff && (byte & 0xf8) != 0xd0;
    marked = byte == 0xff;
  }
  bottom = to;
  afterMarkerByte = marked;
  scanAt(scanCount - 1).end = <u32>(top - bottom) * 8;
  return ended ? from - INBOX : 0;
}

/** Whether the scans held exactly the blocks that were read. */
export function isSpent(): bool {
  for (let index = 0; index < scanCount; index++) {
    if (((scanAt(index).position + 7) & ~7) != scanAt(index).end) return false;
  }
  return true;
}
