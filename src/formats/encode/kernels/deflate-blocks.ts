/** Writes the blocks of a deflate stream (RFC 1951). */
import {
  DISTANCE_SYMBOLS,
  FEW_ZEROS,
  increment,
  LENGTH_ORDER,
  LENGTH_SYMBOLS,
  LITERAL_SYMBOLS,
  MANY_ZEROS,
  reverseBits,
} from '../../deflate/kernels/zlib';
import { SYMBOLS } from '../codes';
import { ALPHABET, COUNTS, countSymbols, DISTANCES, EXTRAS, listEnd } from './deflate-symbols';
import { findLengths } from './huffman';

/** The kinds of block. */
const STORED = 0;
const FIXED = 1;
const DYNAMIC = 2;

/** One less than deflate allows, so that four codes and an unfinished byte fit 64 bits. */
const LONGEST_CODE: u32 = 14;
/** A block of fewer symbols than this would not pay for codes of its own. */
const FEWEST_DYNAMIC_SYMBOLS: usize = 192;

/** For each symbol of the alphabet, its code << 8 | length: in this block, and in the fixed code. */
const CODES = memory.data(4 * ALPHABET, 16);
const FIXED_CODES = memory.data(4 * EXTRAS, 16);
/** The same for the symbols that a block's header is written in. */
const LENGTH_CODES = memory.data(4 * LENGTH_SYMBOLS, 4);
const NEXT_CODES = memory.data(64, 4);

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

/** Replaces the length of each symbol by its canonical code << 8 | length. */
function assignCodes(table: usize, symbols: u32): void {
  const end = table + 4 * symbols;
  memory.fill(NEXT_CODES, 0, 64);
  for (let at = table; at < end; at += 4) increment(NEXT_CODES + 4 * load<u32>(at));
  for (let length: u32 = 1, code: u32 = 0; length <= LONGEST_CODE; length++) {
    const count = load<u32>(NEXT_CODES + 4 * length);
    store<u32>(NEXT_CODES + 4 * length, code);
    code = (code + count) << 1;
  }
  for (let at = table; at < end; at += 4) {
    const length = load<u32>(at);
    if (length != 0) store<u32>(at, (reverseBits(increment(NEXT_CODES + 4 * length), length) << 8) | length);
  }
}

function assignBothCodes(table: usize): void {
  assignCodes(table, DISTANCES);
  assignCodes(table + 4 * DISTANCES, EXTRAS - DISTANCES);
}

/** Makes the codes that never change. */
function tabulate(): void {
  for (let symbol: u32 = 0; symbol < EXTRAS; symbol++) {
    const length = symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : symbol < DISTANCES ? 8 : 5;
    store<u32>(FIXED_CODES + 4 * symbol, length);
  }
  assignBothCodes(FIXED_CODES);
  for (let extra: u32 = 1; extra < 256; extra++) {
    const bits = 31 - clz(extra);
    store<u32>(CODES + 4 * (EXTRAS + extra), ((extra - (1 << bits)) << 8) | bits);
  }
  // Code lengths are always written in one code: four bits for a length, and five for a run of zeros.
  for (let symbol: u32 = 0; symbol < LENGTH_SYMBOLS; symbol++) {
    store<u32>(LENGTH_CODES + 4 * symbol, symbol <= LONGEST_CODE ? 4 : symbol >= FEW_ZEROS ? 5 : 0);
  }
  assignCodes(LENGTH_CODES, LENGTH_SYMBOLS);
}

function writeLengthSymbol(symbol: u32, extra: u32, extraBits: u32): void {
  const entry = load<u32>(LENGTH_CODES + 4 * symbol);
  write((entry >> 8) | (extra << entry), (entry & 255) + extraBits);
}

function writeLengths(at: usize, symbols: u32): void {
  for (const end = at + 4 * symbols; at < end;) {
    let zeros: u32 = 0;
    while (zeros < 138 && at + 4 * zeros < end && load<u32>(at + 4 * zeros) == 0) zeros++;
    if (zeros >= 11) writeLengthSymbol(MANY_ZEROS, zeros - 11, 7);
    else if (zeros >= 3) writeLengthSymbol(FEW_ZEROS, zeros - 3, 3);
    else writeLengthSymbol(load<u8>(at), 0, 0);
    at += zeros >= 3 ? 4 * zeros : 4;
  }
}

/** Makes the codes that suit the listed symbols, and writes them. */
function writeDynamicHeader(): void {
  countSymbols();
  memory.copy(CODES, COUNTS, 4 * EXTRAS);
  findLengths(CODES, LITERAL_SYMBOLS, LONGEST_CODE);
  findLengths(CODES + 4 * DISTANCES, DISTANCE_SYMBOLS, LONGEST_CODE);
  assignBothCodes(CODES);

  write(DYNAMIC << 1, 3);
  write((LITERAL_SYMBOLS - 257) | ((DISTANCE_SYMBOLS - 1) << 5) | ((LENGTH_SYMBOLS - 4) << 10), 14);
  for (let i: u32 = 0; i < LENGTH_SYMBOLS; i++) write(load<u8>(LENGTH_CODES + 4 * <u32>load<u8>(LENGTH_ORDER + i)), 3);
  writeLengths(CODES, LITERAL_SYMBOLS);
  writeLengths(CODES + 4 * DISTANCES, DISTANCE_SYMBOLS);
}

function writeSymbols(at: usize, end: usize): void {
  // The writer's state is held in locals here, where most of the time goes.
  let to = output;
  let bits = pending;
  let count = pendingBits;
  do {
    const first = load<u32>(load<u16>(at), CODES);
    const second = load<u32>(load<u16>(at, 2), CODES);
    const third = load<u32>(load<u16>(at, 4), CODES);
    const fourth = load<u32>(load<u16>(at, 6), CODES);
    // A shift ignores the high bits of its count, so an entry serves as its own length.
    bits |= (<u64>((first >> 8) | ((second >> 8) << first))) << count;
    count += first + second;
    bits |= (<u64>((third >> 8) | ((fourth >> 8) << third))) << count;
    count += third + fourth;
    store<u64>(to, bits);
    to += (count & 56) >> 3;
    bits >>= count & 56;
    count &= 7;
  } while ((at += 8) < end);
  output = to;
  pending = bits;
  pendingBits = count;
}

/** Writes the closed list of symbols. */
export function writeCodedBlock(): void {
  if (listEnd - SYMBOLS >= 2 * FEWEST_DYNAMIC_SYMBOLS) {
    writeDynamicHeader();
  } else {
    write(FIXED << 1, 3);
    memory.copy(CODES, FIXED_CODES, 4 * EXTRAS);
  }
  writeSymbols(SYMBOLS, listEnd);
}

/** Writes up to 65535 bytes as they are. */
export function writeStoredBlock(at: usize, bytes: u32, isLast: bool): void {
  write((STORED << 1) | (<u32>isLast), 3);
  write(0, -pendingBits & 7);
  write(bytes | (~bytes << 16), 32);
  memory.copy(output, at, bytes);
  output += bytes;
}

export function beginStream(to: usize): void {
  if (load<u32>(FIXED_CODES) == 0) tabulate();
  output = to;
  pending = pendingBits = 0;
}

/** Returns where it ends. An empty block brings it to a whole byte, so that another stream can carry it on. */
export function endStream(isLast: bool): usize {
  writeStoredBlock(0, 0, isLast);
  return output;
}
