/** The Huffman-coded scan → blocks of coefficients. */
import { BLOCK, COMPONENT_BYTES, HUFFMAN_BYTES, INBOX, PREDICTORS, TABLES } from './layout';

/** A table starts with the length and symbol for each value of the next ten bits, or 0 if the code is longer. */
const QUICK_BITS = 10;
/** Then, for each length: the first 16-bit prefix that is longer, and what to add to a code to find its symbol. */
const LIMITS: usize = 2 << QUICK_BITS;
const OFFSETS: usize = LIMITS + 128;
const SYMBOLS: usize = OFFSETS + 128;

/** The scan is stored backwards from here, so that a little-endian load gives its bits in order. */
let top: usize = 0;
let bottom: usize = 0;
let position: u32 = 0;
let afterMarkerByte = false;

export function beginScan(end: usize): void {
  top = bottom = end;
  position = 0;
  afterMarkerByte = false;
  restart();
}

/** Takes `count` bytes from the inbox, without their stuffing and restart markers. Says whether the image has ended. */
export function takeScan(count: usize): bool {
  let to = bottom;
  let marked = afterMarkerByte;
  let ended = false;
  for (let from = INBOX, end = INBOX + count; from < end && !ended;) {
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
    ended = marked && byte == 0xd9;
    marked = byte == 0xff;
  }
  bottom = to;
  afterMarkerByte = marked;
  return ended;
}

export function restart(): void {
  position = (position + 7) & ~7;
  v128.store(PREDICTORS, i32x4.splat(0));
}

export function isOverrun(): bool {
  return position > <u32>(top - bottom) * 8;
}

/** Whether the scan held exactly the blocks that were read. */
export function isSpent(): bool {
  return (position + 7) >> 3 == <u32>(top - bottom);
}

function buildHuffman(from: usize, table: usize): bool {
  memory.fill(table, 0, LIMITS);
  let code = 0;
  let index = 0;
  for (let length = 1; length <= 16; length++, code <<= 1) {
    store<i32>(table + length * 4, index - code, OFFSETS);
    for (let left = load<u8>(from + length - 1); left > 0; left--, code++, index++) {
      if (code >= 1 << length) return false;
      const symbol = <i32>load<u8>(from + 16 + index);
      store<u8>(table + index, symbol, SYMBOLS);
      if (length > QUICK_BITS) continue;
      const spare = QUICK_BITS - length;
      for (let bits = code << spare; bits < (code + 1) << spare; bits++)
        store<u16>(table + bits * 2, (symbol << 8) | length);
    }
    store<i32>(table + length * 4, code << (16 - length), LIMITS);
  }
  return true;
}

/**
 * Takes a component's quantisers, DC table and AC table from the inbox. Beside each quantiser goes the place of its
 * coefficient in the block: by column, with the even rows before the odd, as the transform reads them.
 */
export function takeTables(component: i32, dcLength: usize): bool {
  const tables = TABLES + component * COMPONENT_BYTES;
  let index = 0;
  for (let diagonal = 0; diagonal < 15; diagonal++) {
    for (let step = max(0, diagonal - 7); step <= min(diagonal, 7); step++, index++) {
      const row = diagonal & 1 ? step : diagonal - step;
      store<u16>(tables + index * 4, load<u8>(INBOX + index));
      store<u16>(tables + index * 4, (diagonal - row) * 16 + (row & 1) * 8 + (row & 6), 2);
    }
  }
  return buildHuffman(INBOX + 64, tables + 256) && buildHuffman(INBOX + 64 + dcLength, tables + 256 + HUFFMAN_BYTES);
}

/** At least 57 bits from `at`, the first of them highest. */
function window(end: usize, at: u32): u64 {
  return load<u64>(end - 8 - (at >> 3)) << (at & 7);
}

function longCode(table: usize, prefix: i32): i32 {
  for (let length = QUICK_BITS + 1; length <= 16; length++) {
    if (prefix >= load<i32>(table + length * 4, LIMITS)) continue;
    const index = (prefix >> (16 - length)) + load<i32>(table + length * 4, OFFSETS);
    return ((<i32>load<u8>(table + index, SYMBOLS)) << 8) | length;
  }
  return 0;
}

/** The next code's symbol × 256 + its length, or 0 if there is no such code. */
function nextCode(table: usize, bits: u64): i32 {
  const quick = <i32>load<u16>(table + <usize>(bits >> (64 - QUICK_BITS)) * 2);
  return quick != 0 ? quick : longCode(table, <i32>(bits >> 48));
}

/** The next `size` bits, from 1 to 15. A leading 0 marks a negative number. */
function amplitude(bits: u64, size: i32): i32 {
  const negative = ~(<i32>((<i64>bits) >> 63));
  return <i32>(bits >> (64 - size)) + (negative & (1 - (1 << size)));
}

/** Fills the block, which must be clear. Returns how far along the zigzag it got, or −1 if the data is wrong. */
export function readBlock(component: i32): i32 {
  const tables = TABLES + component * COMPONENT_BYTES;
  const end = top;
  let at = position;
  let bits = window(end, at);
  let code = nextCode(tables + 256, bits);
  if (code == 0 || code >> 8 > 11) return -1;
  const dc = load<i32>(PREDICTORS + component * 4) + (code >> 8 ? amplitude(bits << (code & 255), code >> 8) : 0);
  store<i32>(PREDICTORS + component * 4, dc);
  store<i16>(BLOCK, dc * load<u16>(tables));
  at += (code & 255) + (code >> 8);

  let index = 0;
  let reloadAt = at;
  while (index < 63) {
    // A code and its amplitude take 31 bits at most.
    if (at >= reloadAt) {
      bits = window(end, at);
      reloadAt = at + 27;
    }
    code = nextCode(tables + 256 + HUFFMAN_BYTES, bits);
    const size = (code >> 8) & 15;
    const length = code & 255;
    at += length + size;
    if (size == 0 && code >> 12 != 15) break;
    index += (code >> 12) + 1;
    if (index > 63) return -1;
    const entry = tables + index * 4;
    if (size != 0) store<i16>(BLOCK + load<u16>(entry, 2), amplitude(bits << length, size) * load<u16>(entry));
    bits <<= length + size;
  }
  position = at;
  return code == 0 ? -1 : index;
}
