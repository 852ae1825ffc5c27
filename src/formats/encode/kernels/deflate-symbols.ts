/**
 * A deflate block as a list of symbols. Lengths, distances and their extra bits are all symbols of one alphabet, so the
 * loops that count and write them have no branches to mispredict.
 */
import { END_OF_BLOCK, increment, LITERAL_SYMBOLS } from '../../deflate/kernels/zlib';
import { SYMBOLS } from '../codes';

/** Where the distances start in the alphabet, and then the extra bits: up to seven, under a leading 1. */
export const DISTANCES: u32 = 288;
export const EXTRAS: u32 = 320;
export const ALPHABET: u32 = EXTRAS + 256;
/** The extra bits of which there are none. */
export const NOTHING: u32 = EXTRAS + 1;

export const LONGEST_MATCH: usize = 258;

/** Four tables count in turn, since counts of one symbol in one table would wait for each other. */
const TABLE_BYTES: usize = 4 * ALPHABET;
export const COUNTS = memory.data(4 * 4 * ALPHABET, 16);

/** The list starts at `SYMBOLS`. It holds each symbol in 16 bits, as its offset in a table of 32-bit entries. */
export let listEnd: usize = SYMBOLS;

export function emptyList(): void {
  listEnd = SYMBOLS;
}

export function listSymbol(symbol: u32): void {
  store<u16>(listEnd, 4 * symbol);
  listEnd += 2;
}

export function listLiterals(at: usize, end: usize): void {
  let to = listEnd;
  listEnd = to + 2 * (end - at);
  do {
    v128.store(to, i16x8.shl(v128.load8x8_u(at), 2));
    v128.store(to, i16x8.shl(v128.load8x8_u(at, 8), 2), 16);
    v128.store(to, i16x8.shl(v128.load8x8_u(at, 16), 2), 32);
    v128.store(to, i16x8.shl(v128.load8x8_u(at, 24), 2), 48);
    to += 64;
  } while ((at += 32) < end);
}

function extraSymbol(value: u32, bits: u32): u32 {
  return EXTRAS + ((1 << bits) | (value & ((1 << bits) - 1)));
}

/** Lengths have four symbols to each power of two, and distances two. The rest of the number goes in extra bits. */
export function listMatch(length: u32, distance: u32): void {
  const to = listEnd;
  const lengthBits = 29 - clz((length - 3) | 4);
  const isLongest = length == LONGEST_MATCH;
  const lengthSymbol = END_OF_BLOCK + 1 + 4 * lengthBits + ((length - 3) >> lengthBits);
  store<u16>(to, 4 * select(LITERAL_SYMBOLS - 1, lengthSymbol, isLongest));
  store<u16>(to, 4 * select(NOTHING, extraSymbol(length - 3, lengthBits), isLongest), 2);

  const distanceBits = 30 - clz((distance - 1) | 2);
  store<u16>(to, 4 * (DISTANCES + 2 * distanceBits + ((distance - 1) >> distanceBits)), 4);
  listEnd = to + 6;
  if (distanceBits == 0) return;
  const lowBits = min<u32>(distanceBits, 7);
  store<u16>(to, 4 * extraSymbol(distance - 1, lowBits), 6);
  store<u16>(to, 4 * extraSymbol((distance - 1) >> 7, distanceBits - lowBits), 8);
  listEnd = to + 10;
}

/** Ends the block, and pads the list so that it can be read four symbols at a time. */
export function closeList(): void {
  listSymbol(END_OF_BLOCK);
  v128.store(listEnd, i16x8.splat(<i16>(4 * NOTHING)));
}

/** Fills the first table of `COUNTS` from the closed list. */
export function countSymbols(): void {
  memory.fill(COUNTS, 0, 4 * TABLE_BYTES);
  const end = listEnd;
  let at: usize = SYMBOLS;
  do {
    increment(COUNTS + load<u16>(at));
    increment(COUNTS + TABLE_BYTES + load<u16>(at, 2));
    increment(COUNTS + 2 * TABLE_BYTES + load<u16>(at, 4));
    increment(COUNTS + 3 * TABLE_BYTES + load<u16>(at, 6));
  } while ((at += 8) < end);
  for (at = COUNTS; at < COUNTS + TABLE_BYTES; at += 16) {
    const firstTwo = i32x4.add(v128.load(at), v128.load(at + TABLE_BYTES));
    const lastTwo = i32x4.add(v128.load(at + 2 * TABLE_BYTES), v128.load(at + 3 * TABLE_BYTES));
    v128.store(at, i32x4.add(firstTwo, lastTwo));
  }
}

function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, i64x2.shuffle(lanes, lanes, 1, 0));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Within 0.01. A float's bits are its logarithm joined by straight lines, and a parabola bends those. */
function log2(values: v128): v128 {
  const straight = f32x4.mul(
    f32x4.convert_i32x4_s(i32x4.sub(values, i32x4.splat(127 << 23))),
    f32x4.splat(1.0 / 0x800000),
  );
  const fraction = f32x4.sub(straight, f32x4.floor(straight));
  const bulge = f32x4.sub(fraction, f32x4.mul(fraction, fraction));
  return f32x4.add(straight, f32x4.mul(bulge, f32x4.splat(0.3466)));
}

/** The entropy of the symbols that share one code, except that none can take less than a bit. */
function codedBits(first: u32, end: u32): f32 {
  let totals = i32x4.splat(0);
  for (let at = 4 * first; at < 4 * end; at += 16) totals = i32x4.add(totals, v128.load(COUNTS + at));
  const logOfTotal = log2(f32x4.splat(sumOfLanes(f32x4.convert_i32x4_s(totals))));
  let bits = f32x4.splat(0);
  for (let at = 4 * first; at < 4 * end; at += 16) {
    const counts = f32x4.convert_i32x4_s(v128.load(COUNTS + at));
    bits = f32x4.add(bits, f32x4.mul(counts, f32x4.pmax(f32x4.sub(logOfTotal, log2(counts)), f32x4.splat(1))));
  }
  return sumOfLanes(bits);
}

/** About how many bits the counted symbols would take, without making their codes. */
export function estimateBits(): u32 {
  let bits = <u32>(codedBits(0, DISTANCES) + codedBits(DISTANCES, EXTRAS));
  for (let extra: u32 = 2; extra < 256; extra++) bits += load<u32>(COUNTS + 4 * (EXTRAS + extra)) * (31 - clz(extra));
  return bits;
}
