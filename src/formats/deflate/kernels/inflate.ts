/** Decompresses a zlib stream, whole or a piece at a time. Node's zlib is slower, and would need a new buffer for each. */
import {
  adler32,
  DISTANCE_SYMBOLS,
  END_OF_BLOCK,
  FEW_ZEROS,
  increment,
  LENGTH_ORDER,
  LENGTH_SYMBOLS,
  LITERAL_SYMBOLS,
  MAX_CODE_BITS,
  REPEAT,
  reverseBits,
} from './zlib';

/**
 * A code is a table of entries by the next bits, then the number of codes of each length, then the entries in the order
 * of their codes. The last two serve the rare codes that are too long for the table.
 */
const LITERAL_BITS: u32 = 11;
const DISTANCE_BITS: u32 = 9;
const COUNTS: usize = 4 << LITERAL_BITS;
const SORTED: usize = COUNTS + 64;
const CODE_BYTES: usize = SORTED + 4 * 288;

const LITERAL_CODE = memory.data(<i32>CODE_BYTES, 64);
const DISTANCE_CODE = memory.data(<i32>CODE_BYTES, 64);
const LENGTH_CODE = memory.data(<i32>CODE_BYTES, 64);
/** Both alphabets, and the longest run of zeros that a damaged list can end with. */
const LENGTHS = memory.data(288 + 32 + 138);
const NEXT_PLACES = memory.data(64, 4);

/**
 * An entry has the number of bits to consume in its low byte, the length of the code alone in the next four bits, one
 * of these flags, and a value in its top half. An entry of 0 is no code.
 */
const IS_LITERAL: u32 = 1 << 12;
const IS_MATCH: u32 = 1 << 13;
const IS_END: u32 = 1 << 14;

/** For each distance under 16, the swizzle that repeats so many bytes. */
const PATTERNS = memory.data(256, 16);
for (let i = 16; i < 256; i++) store<u8>(PATTERNS + i, (i & 15) % (i >> 4));

/** The reader's place, in bits from `input`, and where the output has got to. */
let input: usize = 0;
let inputEnd: usize = 0;
let position: u64 = 0;
let output: usize = 0;
let checksum: u32 = 0;

enum Stage {
  BetweenBlocks,
  InBlock,
  Ended,
}
let stage = Stage.Ended;
let isLastBlock = false;

function peek(): u64 {
  return load<u64>(input + <usize>(position >> 3)) >> (position & 7);
}

function read(count: u32): u32 {
  const value = (<u32>peek()) & ((1 << count) - 1);
  position += count;
  return value;
}

function isOverrun(): bool {
  return position > 8 * <u64>(inputEnd - input);
}

/** What a symbol means, with its number of extra bits in the low byte. */
function entryOf(code: usize, symbol: u32): u32 {
  if (code == DISTANCE_CODE) {
    if (symbol >= DISTANCE_SYMBOLS) return 0;
    const extra = symbol < 4 ? 0 : (symbol >> 1) - 1;
    return ((1 + (symbol < 4 ? symbol : (2 + (symbol & 1)) << extra)) << 16) | IS_MATCH | extra;
  }
  if (symbol <= END_OF_BLOCK) return symbol < END_OF_BLOCK ? (symbol << 16) | IS_LITERAL : IS_END;
  if (symbol >= LITERAL_SYMBOLS - 1) return symbol < LITERAL_SYMBOLS ? (258 << 16) | IS_MATCH : 0;
  const index = symbol - END_OF_BLOCK - 1;
  const extra = index < 8 ? 0 : (index >> 2) - 1;
  return ((3 + (index < 8 ? index : (4 + (index & 3)) << extra)) << 16) | IS_MATCH | extra;
}

function buildCode(code: usize, tableBits: u32, lengths: usize, symbols: u32): bool {
  memory.fill(code + COUNTS, 0, 64);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) increment(code + COUNTS + 4 * load<u8>(lengths + symbol));
  for (let length: u32 = 1, place = 0, unused = 1; length <= MAX_CODE_BITS; length++) {
    const count = load<i32>(code + COUNTS + 4 * length);
    if ((unused = 2 * unused - count) < 0) return false;
    store<u32>(NEXT_PLACES + 4 * length, place);
    place += count;
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length: u32 = load<u8>(lengths + symbol);
    if (length == 0) continue;
    store<u32>(code + SORTED + 4 * increment(NEXT_PLACES + 4 * length), entryOf(code, symbol) + length * 0x101);
  }
  // The table for codes of up to n bits is two copies of that for n − 1, with the new codes added.
  store<u32>(code, 0);
  for (let length: u32 = 1, word: u32 = 0, next = code + SORTED; length <= tableBits; length++, word <<= 1) {
    memory.copy(code + (2 << length), code, 2 << length);
    for (const end = next + 4 * load<u32>(code + COUNTS + 4 * length); next < end; next += 4) {
      store<u32>(code + 4 * reverseBits(word++, length), load<u32>(next));
    }
  }
  return true;
}

function findLongCode(code: usize, bits: u64): u32 {
  for (let length: u32 = 1, rank: u32 = 0, place: u32 = 0; length <= MAX_CODE_BITS; length++, bits >>= 1) {
    const count = load<u32>(code + COUNTS + 4 * length);
    rank = 2 * rank + ((<u32>bits) & 1);
    if (rank < count) return load<u32>(code + SORTED + 4 * (place + rank));
    rank -= count;
    place += count;
  }
  return 0;
}

function buildCodes(literals: u32, distances: u32): bool {
  return (
    buildCode(LITERAL_CODE, LITERAL_BITS, LENGTHS, literals) &&
    buildCode(DISTANCE_CODE, DISTANCE_BITS, LENGTHS + literals, distances)
  );
}

function useFixedCodes(): bool {
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + 288, 5, 32);
  return buildCodes(288, 32);
}

function readCodes(): bool {
  const literals = read(5) + 257;
  const distances = read(5) + 1;
  const listed = read(4) + 4;
  for (let i: u32 = 0; i < LENGTH_SYMBOLS; i++)
    store<u8>(LENGTHS + load<u8>(LENGTH_ORDER + i), i < listed ? read(3) : 0);
  if (!buildCode(LENGTH_CODE, 7, LENGTHS, LENGTH_SYMBOLS)) return false;

  let at = LENGTHS;
  const end = at + literals + distances;
  while (at < end) {
    const entry = load<u32>(LENGTH_CODE + 4 * ((<u32>peek()) & 127));
    const symbol = entry >> 16;
    if (entry == 0 || isOverrun() || (symbol == REPEAT && at == LENGTHS)) return false;
    position += entry & 255;
    if (symbol < REPEAT) store<u8>(at++, symbol);
    else {
      const count = symbol == REPEAT ? read(2) + 3 : symbol == FEW_ZEROS ? read(3) + 3 : read(7) + 11;
      memory.fill(at, symbol == REPEAT ? load<u8>(at - 1) : 0, count);
      at += count;
    }
  }
  return at == end && buildCodes(literals, distances);
}

function literalEntry(bits: u64): u32 {
  return load<u32>(4 * ((<u32>bits) & ((1 << LITERAL_BITS) - 1)), LITERAL_CODE);
}

/** A length or a distance: its entry's value, plus the extra bits after the code. */
function valueOf(entry: u32, bits: u64): usize {
  return (entry >> 16) + (((<u32>bits) & ((1 << entry) - 1)) >> ((entry >> 8) & 15));
}

/**
 * Decodes up to the end of a block, or until the output reaches `enough`. A shift counts modulo 64, so an entry serves
 * as its own number of bits.
 */
function decodeSymbols(start: usize, enough: usize): bool {
  const limit = inputEnd + 16;
  let to = output;
  let from = input + <usize>(position >> 3) + 7;
  let held = 56 - ((<u32>position) & 7);
  let bits = peek();
  while (to < enough && from <= limit) {
    held &= 63;
    bits |= load<u64>(from) << held;
    from += (63 - held) >> 3;
    held |= 56;

    let entry = literalEntry(bits);
    if (entry & IS_LITERAL) {
      // One refill has the bits for four literals from the table, and writing them out saves a loop's mispredictions.
      store<u8>(to++, entry >> 16);
      held -= entry;
      if (!((entry = literalEntry((bits >>= entry))) & IS_LITERAL)) continue;
      store<u8>(to++, entry >> 16);
      held -= entry;
      if (!((entry = literalEntry((bits >>= entry))) & IS_LITERAL)) continue;
      store<u8>(to++, entry >> 16);
      held -= entry;
      if (!((entry = literalEntry((bits >>= entry))) & IS_LITERAL)) continue;
      store<u8>(to++, entry >> 16);
      held -= entry;
      bits >>= entry;
      continue;
    }

    if (entry == 0) entry = findLongCode(LITERAL_CODE, bits);
    const length = valueOf(entry, bits);
    bits >>= entry;
    held -= entry;
    if (!(entry & IS_MATCH)) {
      if (entry & IS_LITERAL) {
        store<u8>(to++, entry >> 16);
        continue;
      }
      if (!(entry & IS_END)) return false;
      stage = Stage.BetweenBlocks;
      break;
    }

    entry = load<u32>(4 * ((<u32>bits) & ((1 << DISTANCE_BITS) - 1)), DISTANCE_CODE);
    if (entry == 0) entry = findLongCode(DISTANCE_CODE, bits);
    const distance = valueOf(entry, bits);
    bits >>= entry;
    held -= entry;
    if (!(entry & IS_MATCH) || distance > to - start) return false;

    const matchEnd = to + length;
    if (distance >= 16) {
      do v128.store(to, v128.load(to - distance));
      while ((to += 16) < matchEnd);
    } else {
      const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(16 * distance, PATTERNS));
      const step: usize = 15 - load<u8>(16 * distance, PATTERNS + 15);
      do v128.store(to, pattern);
      while ((to += step) < matchEnd);
    }
    to = matchEnd;
  }
  position = 8 * <u64>(from - input) - (held & 63);
  output = to;
  return true;
}

function copyStored(end: usize): bool {
  position = (position + 7) & ~7;
  const bytes = read(16);
  if ((read(16) ^ bytes) != 0xffff) return false;
  const from = input + <usize>(position >> 3);
  position += 8 * bytes;
  if (isOverrun() || bytes > end - output) return false;
  memory.copy(output, from, bytes);
  output += bytes;
  return true;
}

/** A stored block is copied whole, if it ends by `end`. */
function beginBlock(end: usize): bool {
  isLastBlock = read(1) == 1;
  const kind = read(2);
  if (kind == 0) return copyStored(end);
  stage = Stage.InBlock;
  return kind == 1 ? useFixedCodes() : kind == 2 && readCodes();
}

function endStream(): bool {
  position = ((position + 7) & ~7) + 32;
  stage = Stage.Ended;
  return !isOverrun() && bswap<u32>(load<u32>(input + <usize>(position >> 3) - 4)) == checksum;
}

/** Starts on the stream whose first `bytes` are at `from`. Says whether it is deflate, with no preset dictionary. */
export function beginInflate(from: usize, bytes: usize): bool {
  position = 0;
  moveInput(from, bytes);
  checksum = 1;
  stage = Stage.BetweenBlocks;
  isLastBlock = false;
  const header: u32 = bswap<u16>(<u16>read(16));
  return (header & 0x0f20) == 0x0800 && header % 31 == 0;
}

/** The first byte of the input that is still needed. */
export function unreadInput(): usize {
  return input + <usize>(position >> 3);
}

/** That byte is now at `from`, and is the first of `bytes`. */
export function moveInput(from: usize, bytes: usize): void {
  input = from;
  inputEnd = from + bytes;
  position &= 7;
}

export function hasEnded(): bool {
  return stage == Stage.Ended;
}

/**
 * Writes from `to` until the stream ends or the output reaches `enough`. It may go beyond by a match, or by a stored
 * block that ends by `end`. Earlier output begins at `start`. Returns where the output has got to, or 0 if the stream is
 * wrong or the input runs out.
 */
export function inflateSome(start: usize, to: usize, enough: usize, end: usize): usize {
  output = to;
  while (output < enough && (stage == Stage.InBlock || !isLastBlock)) {
    const isSound = stage == Stage.InBlock ? decodeSymbols(start, enough) : beginBlock(end);
    if (!isSound || isOverrun()) return 0;
  }
  checksum = adler32(to, output - to, checksum);
  return stage == Stage.BetweenBlocks && isLastBlock && !endStream() ? 0 : output;
}

/** Says whether the stream is sound, and gives exactly `bytes` bytes. */
export function inflate(from: usize, packedBytes: usize, to: usize, bytes: usize): bool {
  const end = to + bytes;
  return beginInflate(from, packedBytes) && inflateSome(to, to, end + 1, end) == end;
}
