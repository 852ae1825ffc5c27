/**
 * Bits → tokens. A token is a Huffman code with the amplitude that follows it, as one word: its value, its step along
 * the zigzag (0 ends a block), and the bits that it takes. The word is 0 where there is no such code. In a progressive
 * scan, the value of a token that ends a block is how many more blocks it ends.
 */

/** A table starts with the token for each value of the next ten bits, or 0 if it is longer. */
const QUICK_BITS = 10;
/** Then, for each length of code: the first 16-bit prefix that is longer, and what to add to find a code's symbol. */
const LIMITS: usize = 4 << QUICK_BITS;
const OFFSETS: usize = LIMITS + 128;
const SYMBOLS: usize = OFFSETS + 128;

const SIXTEEN_ZEROS = 0xf0;

export function valueOf(token: i32): i32 {
  return token >> 16;
}

export function stepOf(token: i32): i32 {
  return (token >> 8) & 255;
}

export function bitsOf(token: i32): i32 {
  return token & 63;
}

/** The first `count` bits, of which there may be none. */
export function leading(bits: u64, count: i32): u64 {
  return (bits >> 1) >> (63 - count);
}

/** The next `size` bits, from 1 to 15. A leading 0 marks a negative number. */
function amplitude(bits: u64, size: i32): i32 {
  const negative = ~(<i32>((<i64>bits) >> 63));
  return <i32>(bits >> (64 - size)) + (negative & (1 - (1 << size)));
}

export function quickToken(table: usize, bits: u64): i32 {
  return load<i32>(table + <usize>(bits >> (64 - QUICK_BITS)) * 4);
}

export function slowToken(table: usize, bits: u64): i32 {
  const prefix = <i32>(bits >> 48);
  // The limits rise, so those that the prefix has passed count the code's length.
  let passed = i32x4.splat(0);
  for (let at = table; at < table + 64; at += 16)
    passed = i32x4.sub(passed, i32x4.ge_s(i32x4.splat(prefix), v128.load(at, LIMITS + 4)));
  const length =
    1 +
    i32x4.extract_lane(passed, 0) +
    i32x4.extract_lane(passed, 1) +
    i32x4.extract_lane(passed, 2) +
    i32x4.extract_lane(passed, 3);
  if (length > 16) return 0;
  const symbol = <i32>load<u8>(table + (prefix >> (16 - length)) + load<i32>(table + length * 4, OFFSETS), SYMBOLS);
  const size = symbol & 15;
  const run = symbol >> 4;
  if (size != 0) return (amplitude(bits << length, size) << 16) | ((run + 1) << 8) | (length + size);
  if (symbol == SIXTEEN_ZEROS) return (16 << 8) | length;
  return (((1 << run) - 1 + <i32>leading(bits << length, run)) << 16) | (length + run);
}

export function tokenOf(table: usize, bits: u64): i32 {
  const quick = quickToken(table, bits);
  return quick != 0 ? quick : slowToken(table, bits);
}

/** `from` holds the number of codes of each length, and then their symbols. Says whether they make sense. */
export function buildHuffman(from: usize, table: usize, largestSymbol: i32): bool {
  let code = 0;
  let index = 0;
  for (let length = 1; length <= 16; length++, code <<= 1) {
    store<i32>(table + length * 4, index - code, OFFSETS);
    for (let left = load<u8>(from + length - 1); left > 0; left--, code++, index++) {
      const symbol = <i32>load<u8>(from + 16 + index);
      if (code >= 1 << length || index > 255 || symbol > largestSymbol) return false;
      store<u8>(table + index, symbol, SYMBOLS);
    }
    store<i32>(table + length * 4, code << (16 - length), LIMITS);
  }
  for (let prefix = 0; prefix < 1 << QUICK_BITS; prefix++) {
    const token = slowToken(table, (<u64>prefix) << (64 - QUICK_BITS));
    store<i32>(table + prefix * 4, bitsOf(token) <= QUICK_BITS ? token : 0);
  }
  return true;
}
