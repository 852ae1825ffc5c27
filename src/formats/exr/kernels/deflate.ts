/**
 * Writes a zlib stream, quickly. The low bits of a photograph's floats are noise, in which zlib spends its time looking
 * for matches that are not there. This looks once at each place, and takes longer strides while it finds nothing.
 */
import { SCRATCH } from '../codes';
import { assignCodes, LONGEST_CODE, makeCodes } from './deflate-codes';
import {
  adler32,
  DISTANCE_SYMBOLS,
  END_OF_BLOCK,
  FEW_ZEROS,
  increment,
  LENGTH_ORDER,
  LENGTH_SYMBOLS,
  LITERAL_SYMBOLS,
  MANY_ZEROS,
} from './zlib';

const WINDOW_BYTES: usize = 32768;
const LONGEST_MATCH: usize = 258;
/** The stride grows by a byte with each 2⁶ bytes that had no match. */
const STRIDE_SHIFT = 6;
const LONGEST_STRIDE: usize = 31;
/** Only so many places at the end of a match are noted. More take longer, and gain under 1%. */
const NOTED_PLACES: usize = 8;
/** A block has about this many symbols: enough to pay for its codes, and few enough to follow changes in the data. */
const BLOCK_SYMBOLS: usize = 32768;
const HASH_BITS = 14;
/** The first 48 bits of the golden ratio's fraction, made odd, as in Fibonacci hashing. */
const HASH_FACTOR: u64 = 0x9e3779b97f4b;

/** Where each hash was last seen. */
const PLACES: usize = SCRATCH;
/** The matches of a block, in eight bytes each: the number of literals before it, its length and its distance. */
const MATCHES: usize = PLACES + (4 << HASH_BITS);

/** For each symbol, first its count and then its code << 8 | length. The distances follow the literals. */
const LITERALS = memory.data(4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS), 4);
const DISTANCES = LITERALS + 4 * LITERAL_SYMBOLS;
const LENGTH_CODES = memory.data(4 * LENGTH_SYMBOLS, 4);

let shortestMatch: usize = 0;
let rowBytes: usize = 0;
let matchesEnd: usize = 0;

/** The writer: where the next byte goes, and the bits that do not yet fill one. */
let output: usize = 0;
let pending: u64 = 0;
let pendingBits: u32 = 0;

function write(value: u64, count: u32): void {
  const bits = pending | (value << pendingBits);
  const total = pendingBits + count;
  store<u64>(output, bits);
  output += total >> 3;
  pending = bits >> (total & 56);
  pendingBits = total & 7;
}

/** Writes a symbol, and then the low `extraBits` of `extra`. */
function writeSymbol(table: usize, symbol: u32, extra: u32 = 0, extraBits: u32 = 0): void {
  const entry = load<u32>(table + 4 * symbol);
  write((entry >> 8) | ((extra & ((1 << extraBits) - 1)) << entry), (entry & 255) + extraBits);
}

/** Lengths have four symbols to each power of two, and distances two. The rest of the number goes in extra bits. */
function lengthExtraBits(length: u32): u32 {
  return length == LONGEST_MATCH ? 0 : 29 - clz((length - 3) | 4);
}

function lengthSymbol(length: u32): u32 {
  const extraBits = lengthExtraBits(length);
  return length == LONGEST_MATCH ? LITERAL_SYMBOLS - 1 : END_OF_BLOCK + 1 + 4 * extraBits + ((length - 3) >> extraBits);
}

function distanceExtraBits(distance: u32): u32 {
  return 30 - clz((distance - 1) | 2);
}

function distanceSymbol(distance: u32): u32 {
  const extraBits = distanceExtraBits(distance);
  return 2 * extraBits + ((distance - 1) >> extraBits);
}

function prefixAt(at: usize): u64 {
  return load<u64>(at) << (64 - 8 * shortestMatch);
}

/** Notes this place, and returns the last one with the same hash. */
function exchangePlace(at: usize): usize {
  const slot = 4 * <usize>((prefixAt(at) * HASH_FACTOR) >> (64 - HASH_BITS));
  const before = load<u32>(slot, PLACES);
  store<u32>(slot, at, PLACES);
  return before;
}

function countLiterals(at: usize, end: usize): void {
  for (; at + 4 <= end; at += 4) {
    increment(LITERALS + 4 * <usize>load<u8>(at));
    increment(LITERALS + 4 * <usize>load<u8>(at, 1));
    increment(LITERALS + 4 * <usize>load<u8>(at, 2));
    increment(LITERALS + 4 * <usize>load<u8>(at, 3));
  }
  for (; at < end; at++) increment(LITERALS + 4 * <usize>load<u8>(at));
}

/** How many bytes at `at` repeat those `distance` before, or 0 if those are out of reach. */
function matchLength(start: usize, at: usize, end: usize, distance: usize): usize {
  if (distance - 1 >= min(WINDOW_BYTES, at - start)) return 0;
  let length: usize = 0;
  let same: u32;
  do {
    same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at + length), v128.load(at + length - distance))));
    length += same;
  } while (same == 16 && length < LONGEST_MATCH);
  return min(length, min(LONGEST_MATCH, end - at));
}

function noteMatch(match: usize, literals: usize, length: usize, distance: usize): void {
  increment(LITERALS + 4 * lengthSymbol(length));
  increment(DISTANCES + 4 * distanceSymbol(distance));
  store<u32>(match, literals);
  store<u16>(match, length, 4);
  store<u16>(match, distance, 6);
}

/** Lists the matches of the block that begins at `at`, counts its symbols, and returns where it ends. */
function findMatches(start: usize, at: usize, end: usize): usize {
  memory.fill(LITERALS, 0, 4 * (LITERAL_SYMBOLS + DISTANCE_SYMBOLS));
  increment(LITERALS + 4 * END_OF_BLOCK);
  let match = MATCHES;
  let literals = at;
  let stop = at + BLOCK_SYMBOLS;
  while (at < stop && at + shortestMatch <= end) {
    let distance = at - exchangePlace(at);
    let length: usize = 0;
    // Where there is any sign of order, two more places are tried: the row above, and the sample before.
    if (at == literals || (distance <= WINDOW_BYTES && prefixAt(at - distance) == prefixAt(at))) {
      const hashed = matchLength(start, at, end, distance);
      const above = matchLength(start, at, end, rowBytes);
      const before = matchLength(start, at, end, 2);
      length = max(hashed, max(above, before));
      distance = before == length ? 2 : hashed == length ? distance : rowBytes;
    }
    if (length < shortestMatch) {
      at += min(1 + ((at - literals) >> STRIDE_SHIFT), LONGEST_STRIDE);
      continue;
    }
    // A stride may have passed the start of the match.
    const earliest = max(max(literals, start + distance), at + length - LONGEST_MATCH);
    for (; at > earliest && load<u8>(at - 1) == load<u8>(at - distance - 1); at--) length++;

    countLiterals(literals, at);
    noteMatch(match, at - literals, length, distance);
    match += 8;
    stop += length - 1;
    literals = at += length;
    for (let back = min(NOTED_PLACES, length - 1); back > 0; back--) exchangePlace(at - back);
  }
  matchesEnd = match;
  if (at + shortestMatch > end) at = end;
  countLiterals(literals, at);
  return at;
}

/** The code lengths use one fixed code: four bits for a length, and five for a run of zeros. */
function writeBlockHeader(last: bool): void {
  write((<u32>last) | (2 << 1), 3);
  write((LITERAL_SYMBOLS - 257) | ((DISTANCE_SYMBOLS - 1) << 5) | ((LENGTH_SYMBOLS - 4) << 10), 14);
  for (let i: u32 = 0; i < LENGTH_SYMBOLS; i++) {
    const symbol: u32 = load<u8>(LENGTH_ORDER + i);
    const length = symbol <= LONGEST_CODE ? 4 : symbol >= FEW_ZEROS ? 5 : 0;
    store<u32>(LENGTH_CODES + 4 * symbol, length);
    write(length, 3);
  }
  assignCodes(LENGTH_CODES, LENGTH_SYMBOLS);

  for (let at = LITERALS, end = DISTANCES + 4 * DISTANCE_SYMBOLS; at < end;) {
    let zeros: u32 = 0;
    while (zeros < 138 && at + 4 * zeros < end && load<u32>(at + 4 * zeros) == 0) zeros++;
    if (zeros >= 11) writeSymbol(LENGTH_CODES, MANY_ZEROS, zeros - 11, 7);
    else if (zeros >= 3) writeSymbol(LENGTH_CODES, FEW_ZEROS, zeros - 3, 3);
    else writeSymbol(LENGTH_CODES, load<u8>(at));
    at += zeros >= 3 ? 4 * zeros : 4;
  }
}

function writeLiterals(at: usize, end: usize): void {
  // The writer's state is held in locals here, where nearly all the time goes.
  let to = output;
  let bits = pending;
  let count = pendingBits;
  for (; at + 4 <= end; at += 4) {
    const first = load<u32>(4 * <usize>load<u8>(at), LITERALS);
    const second = load<u32>(4 * <usize>load<u8>(at, 1), LITERALS);
    const third = load<u32>(4 * <usize>load<u8>(at, 2), LITERALS);
    const fourth = load<u32>(4 * <usize>load<u8>(at, 3), LITERALS);
    // A shift ignores the high bits of its count, so an entry serves as its own length.
    bits |= (<u64>((first >> 8) | ((second >> 8) << first))) << count;
    count += first + second;
    bits |= (<u64>((third >> 8) | ((fourth >> 8) << third))) << count;
    count += third + fourth;
    store<u64>(to, bits);
    to += (count & 56) >> 3;
    bits >>= count & 56;
    count &= 7;
  }
  output = to;
  pending = bits;
  pendingBits = count;
  for (; at < end; at++) writeSymbol(LITERALS, load<u8>(at));
}

function writeSymbols(at: usize, end: usize): void {
  for (let match = MATCHES; match < matchesEnd; match += 8) {
    const literals = load<u32>(match);
    const length: u32 = load<u16>(match, 4);
    const distance: u32 = load<u16>(match, 6);
    if (literals != 0) writeLiterals(at, at + literals);
    writeSymbol(LITERALS, lengthSymbol(length), length - 3, lengthExtraBits(length));
    writeSymbol(DISTANCES, distanceSymbol(distance), distance - 1, distanceExtraBits(distance));
    at += literals + length;
  }
  writeLiterals(at, end);
  writeSymbol(LITERALS, END_OF_BLOCK);
}

/**
 * Returns the size of the stream, which is at most twice `bytes`, plus a header of some 200 bytes.
 * The data has rows of `row` bytes, and a match of fewer than `shortest` bytes, which is 3 to 8, is not worth its code.
 */
export function deflate(from: usize, bytes: usize, row: usize, shortest: usize, to: usize): usize {
  rowBytes = row;
  shortestMatch = shortest;
  memory.fill(PLACES, 0, 4 << HASH_BITS);
  output = to;
  pending = pendingBits = 0;
  // Deflate with a window of 32 KiB, made by the fastest method.
  write(0x0178, 16);
  const end = from + bytes;
  let at = from;
  do {
    const blockEnd = findMatches(from, at, end);
    makeCodes(LITERALS, LITERAL_SYMBOLS);
    makeCodes(DISTANCES, DISTANCE_SYMBOLS);
    writeBlockHeader(blockEnd == end);
    writeSymbols(at, blockEnd);
    at = blockEnd;
  } while (at < end);
  write(0, -pendingBits & 7);
  write(bswap<u32>(adler32(from, bytes)), 32);
  return output - to;
}
