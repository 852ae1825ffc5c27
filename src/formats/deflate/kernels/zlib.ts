/** What reading and writing a zlib stream share (RFC 1950 and 1951). */

export const END_OF_BLOCK: u32 = 256;
export const MAX_CODE_BITS: u32 = 15;

/** The two alphabets: literals with lengths, and distances. */
export const LITERAL_SYMBOLS: u32 = 286;
export const DISTANCE_SYMBOLS: u32 = 30;

/** A block's code lengths are coded too. The lengths of that code's symbols come in this order. */
export const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);
export const LENGTH_SYMBOLS: u32 = 19;
/** Its symbols above 15: 3 to 6 more of the last length, 3 to 10 zeros, and 11 to 138 zeros. */
export const REPEAT: u32 = 16;
export const FEW_ZEROS: u32 = 17;
export const MANY_ZEROS: u32 = 18;

/** Huffman codes are stored from their top bit, in a stream that starts at the bottom of each byte. */
export function reverseBits(code: u32, length: u32): u32 {
  code = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  code = ((code & 0x3333) << 2) | ((code >> 2) & 0x3333);
  code = ((code & 0x0f0f) << 4) | ((code >> 4) & 0x0f0f);
  return (((code & 0xff) << 8) | (code >> 8)) >> (16 - length);
}

export function increment(counter: usize): u32 {
  const before = load<u32>(counter);
  store<u32>(counter, before + 1);
  return before;
}

const ADLER_MODULUS: u64 = 65521;
/** The sums of this many bytes still fit their 32-bit lanes. */
const ADLER_STRETCH: usize = 4096;

function sumOfLanes(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

/** The stream's checksum: the sum of the bytes, and the sum of that sum after each byte. It goes on from `before`. */
export function adler32(at: usize, bytes: usize, before: u32 = 1): u32 {
  const end = at + bytes;
  let sum: u64 = before & 0xffff;
  let sumOfSums: u64 = before >> 16;
  while (end - at >= 16) {
    const stretch = min(ADLER_STRETCH, (end - at) & ~15);
    const stop = at + stretch;
    let sums = i32x4.splat(0);
    let earlier = sums;
    let weighted = sums;
    do {
      const low = v128.load8x8_u(at);
      const high = v128.load8x8_u(at, 8);
      const both = i16x8.add(low, high);
      earlier = i32x4.add(earlier, sums);
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(both, i16x8.splat(1)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(both, i16x8(8, 7, 6, 5, 4, 3, 2, 1)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(low, i16x8.splat(8)));
    } while ((at += 16) < stop);
    sumOfSums = (sumOfSums + sum * stretch + 16 * sumOfLanes(earlier) + sumOfLanes(weighted)) % ADLER_MODULUS;
    sum = (sum + sumOfLanes(sums)) % ADLER_MODULUS;
  }
  for (; at < end; at++) sumOfSums += sum += load<u8>(at);
  return <u32>(((sumOfSums % ADLER_MODULUS) << 16) | (sum % ADLER_MODULUS));
}
