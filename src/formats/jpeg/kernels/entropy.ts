/** The Huffman-coded scan → blocks of coefficients. */
import { bitsOf, buildHuffman, quickToken, slowToken, stepOf, valueOf } from './huffman';
import { BLOCK, COMPONENT_BYTES, HUFFMAN_BYTES, INBOX, PREDICTORS, TABLES } from './layout';

/** With 8-bit samples, a difference of DC values has no more bits than this. */
const LARGEST_DC_SYMBOL = 11;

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
  return (
    buildHuffman(INBOX + 64, tables + 256, LARGEST_DC_SYMBOL) &&
    buildHuffman(INBOX + 64 + dcLength, tables + 256 + HUFFMAN_BYTES, 255)
  );
}

/** At least 57 bits from `at`, the first of them highest. */
function window(end: usize, at: u32): u64 {
  return load<u64>(end - 8 - (at >> 3)) << (at & 7);
}

/** Fills the block, which must be clear. Returns how far along the zigzag it got, or −1 if the data is wrong. */
export function readBlock(component: i32): i32 {
  const tables = TABLES + component * COMPONENT_BYTES;
  const end = top;
  let at = position;
  let bits = window(end, at);
  let token = quickToken(tables + 256, bits);
  if (token == 0) token = slowToken(tables + 256, bits);
  if (token == 0) return -1;
  const dc = load<i32>(PREDICTORS + component * 4) + valueOf(token);
  store<i32>(PREDICTORS + component * 4, dc);
  store<i16>(BLOCK, dc * load<u16>(tables));
  at += bitsOf(token);

  let index = 0;
  do {
    // What is left of the last window holds a quick token, so the lookup need not wait for the new one.
    const quick = quickToken(tables + 256 + HUFFMAN_BYTES, bits << bitsOf(token));
    bits = window(end, at);
    token = quick != 0 ? quick : slowToken(tables + 256 + HUFFMAN_BYTES, bits);
    at += bitsOf(token);
    if (stepOf(token) == 0) break;
    index += stepOf(token);
    if (index > 63) return -1;
    const entry = tables + index * 4;
    store<i16>(BLOCK + load<u16>(entry, 2), valueOf(token) * load<u16>(entry));
  } while (index < 63);
  position = at;
  return token == 0 ? -1 : index;
}
