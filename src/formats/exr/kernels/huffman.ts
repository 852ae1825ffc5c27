/**
 * The entropy coder of PIZ and DWA: a canonical Huffman code over 16-bit words, with one more symbol that starts a run.
 *
 * Only a code's length is needed before the next code can be read. In a canonical code the first few bits nearly always
 * settle the length, even of a much longer code, so that table is small and stays in the nearest cache. The symbol comes
 * from a larger table, which nothing has to wait for.
 */
import { SCRATCH } from '../codes';

const HEADER_BYTES: usize = 20;
const MAX_SYMBOL: u32 = 0x10000;

/** The format allows 58 bits, but a code of even 48 would take a block of many gigabytes. */
const MAX_CODE_BITS = 48;
/** Two codes of this length fit the 56 bits that a refill guarantees. */
const PAIRED_CODE_BITS = 28;
const PREFIX_BITS = 13;

/** In the list of code lengths, these stand for runs of unused symbols. */
const SHORT_GAP: u32 = 59;
const LONG_GAP: u32 = 63;

/** For each length: how many codes have it, the lowest of them, and what turns a code into an index in `SYMBOLS`. */
const COUNTS = memory.data(4 * 64, 4);
const FIRST_CODES = memory.data(4 * 64, 4);
const INDEX_OFFSETS = memory.data(4 * 64, 4);

/** For each prefix, the length of the codes that start with it. It is 0 if they differ, or if one starts a run. */
const PREFIX_LENGTHS: usize = SCRATCH;
const SYMBOL_LENGTHS: usize = PREFIX_LENGTHS + (1 << PREFIX_BITS);
/** The symbols, in the order of their codes. */
const SYMBOLS: usize = SYMBOL_LENGTHS + MAX_SYMBOL + 16;

let runIndex: u32 = 0;

/** The bits run from the top of each byte down. With the bytes in reverse, a little-endian load has them in order. */
function reverseBytes(low: usize, high: usize): void {
  const backwards = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  for (; low + 32 <= high; low += 16) {
    const first = v128.load(low);
    v128.store(low, i8x16.swizzle(v128.load((high -= 16)), backwards));
    v128.store(high, i8x16.swizzle(first, backwards));
  }
  for (; low + 2 <= high; low++) {
    const first = load<u8>(low);
    store<u8>(low, load<u8>(--high));
    store<u8>(high, first);
  }
}

/** Reads down from `top`, and returns where the list ends, or 0 if it is wrong. */
function readLengths(top: usize, bottom: usize, firstSymbol: u32, lastSymbol: u32): usize {
  memory.fill(COUNTS, 0, 4 * 64);
  memory.fill(SYMBOL_LENGTHS + firstSymbol, 0, lastSymbol - firstSymbol + 1);
  let position: u32 = 0;
  for (let symbol = firstSymbol; symbol <= lastSymbol; position += 6) {
    if (top - (position >> 3) <= bottom) return 0;
    const bits = load<u32>(top - 4 - (position >> 3)) << (position & 7);
    const length = bits >> 26;
    if (length <= <u32>MAX_CODE_BITS) {
      store<u8>(SYMBOL_LENGTHS + symbol++, length);
      store<u32>(COUNTS + 4 * length, load<u32>(COUNTS + 4 * length) + 1);
    } else if (length == LONG_GAP) {
      symbol += ((bits >> 18) & 255) + (LONG_GAP - SHORT_GAP + 2);
      position += 8;
    } else if (length >= SHORT_GAP) symbol += length - SHORT_GAP + 2;
    else return 0;
  }
  return top - ((position + 7) >> 3);
}

/** Marks the prefixes that lead only to codes from `first` up to `end`. */
function markPrefixes(first: u64, end: u64, length: i32): void {
  const from = ((first << PREFIX_BITS) + ((<u64>1) << length) - 1) >> length;
  const to = (end << PREFIX_BITS) >> length;
  if (from < to) memory.fill(PREFIX_LENGTHS + <usize>from, <u8>length, <usize>(to - from));
}

/** Unlike deflate's, this code counts up from the longest words, so even a very long code is a small number. */
function buildCode(firstSymbol: u32, runSymbol: u32): bool {
  memory.fill(PREFIX_LENGTHS, 0, 1 << PREFIX_BITS);
  const runLength: i32 = load<u8>(SYMBOL_LENGTHS + runSymbol);
  runIndex = u32.MAX_VALUE;
  for (let length = MAX_CODE_BITS, code: u32 = 0, index: u32 = 0; length > 0; length--) {
    const count = load<u32>(COUNTS + 4 * length);
    if (<u64>(code + count) > (<u64>1) << length) return false;
    store<u32>(FIRST_CODES + 4 * length, code);
    store<u32>(INDEX_OFFSETS + 4 * length, index - code);
    // The symbol of a run is the highest, so it has the last code of its length.
    if (length == runLength) runIndex = index + count - 1;
    if (length <= PAIRED_CODE_BITS) markPrefixes(code, code + count - <u32>(length == runLength), length);
    // From here on, `COUNTS` holds where the next symbol of each length goes, and at last where they end.
    store<u32>(COUNTS + 4 * length, index);
    index += count;
    code = (code + count) >> 1;
  }
  for (let symbol = firstSymbol; symbol <= runSymbol; symbol++) {
    const length: usize = load<u8>(SYMBOL_LENGTHS + symbol);
    if (length == 0) continue;
    const index = load<u32>(COUNTS + 4 * length);
    store<u16>(SYMBOLS + 2 * index, symbol);
    store<u32>(COUNTS + 4 * length, index + 1);
  }
  return true;
}

function lengthByPrefix(bits: u64): u32 {
  return load<u8>(<usize>(bits >> (64 - PREFIX_BITS)), PREFIX_LENGTHS);
}

function indexOf(bits: u64, length: u32): u32 {
  return <u32>(bits >> (64 - length)) + load<u32>(4 * length, INDEX_OFFSETS);
}

function symbolAt(index: u32): u16 {
  return load<u16>(2 * index, SYMBOLS);
}

/** Decodes until `to` reaches `enough`, and says whether that took no more than `bitCount` bits and stayed within `end`. */
function decodeWords(top: usize, bitCount: u64, to: usize, enough: usize, end: usize): bool {
  const start = to;
  const bottom = top - <usize>(bitCount >> 3) - 24;
  let from = top - 8;
  let bits: u64 = 0;
  let held: u32 = 0;
  while (to < enough && from >= bottom) {
    bits |= load<u64>(from) >> held;
    from -= (63 - held) >> 3;
    held |= 56;

    let length = lengthByPrefix(bits);
    const rest = bits << length;
    const nextLength = lengthByPrefix(rest);
    // A first length of 0 leaves the bits as they were, and so makes the second 0 too.
    if (nextLength != 0 && to + 2 < enough) {
      store<u16>(to, symbolAt(indexOf(bits, length)));
      store<u16>(to, symbolAt(indexOf(rest, nextLength)), 2);
      to += 4;
      bits = rest << nextLength;
      held -= length + nextLength;
      continue;
    }

    if (length == 0) {
      do if (++length > <u32>MAX_CODE_BITS) return false;
      while (bits >> (64 - length) < <u64>load<u32>(4 * length, FIRST_CODES));
    }
    const index = indexOf(bits, length);
    if (index >= load<u32>(4 * length, COUNTS)) return false;
    bits <<= length;
    held -= length;
    if (index == runIndex) {
      if (to == start) return false;
      const last = v128.load16_splat(to - 2);
      const runEnd = to + 2 * <usize>(bits >> 56);
      do v128.store(to, last);
      while ((to += 16) < runEnd);
      to = runEnd;
      bits <<= 8;
      held -= 8;
    } else {
      store<u16>(to, symbolAt(index));
      to += 2;
    }
  }
  return to >= enough && to <= end && 8 * <u64>(top - 8 - from) - held <= bitCount;
}

/** Decodes at least the first `wanted` of `count` words. It uses up the packed bytes, which it reverses in place. */
export function decodeHuffman(from: usize, bytes: usize, to: usize, wanted: usize, count: usize): bool {
  if (bytes < HEADER_BYTES) return false;
  const firstSymbol = load<u32>(from);
  const runSymbol = load<u32>(from, 4);
  const bitCount: u64 = load<u32>(from, 12);
  if (runSymbol > MAX_SYMBOL || firstSymbol > runSymbol) return false;

  const bottom = from + HEADER_BYTES;
  reverseBytes(bottom, from + bytes);
  const top = readLengths(from + bytes, bottom, firstSymbol, runSymbol);
  if (top < bottom || bitCount > 8 * <u64>(top - bottom) || !buildCode(firstSymbol, runSymbol)) return false;
  return decodeWords(top, bitCount, to, to + 2 * wanted, to + 2 * count);
}
