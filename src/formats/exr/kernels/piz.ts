/** PIZ's Haar wavelet, and its renumbering of words. */

/**
 * A pair is stored as its mean and its difference. Words of up to 14 bits use signed arithmetic, and `wrap` is 0. Wider
 * ones use arithmetic modulo 2¹⁶, with the difference offset by `wrap`, which is 2¹⁵.
 */
function secondOf(mean: v128, difference: v128, wrap: v128): v128 {
  return i16x8.sub(mean, v128.andnot(i16x8.shr_s(difference, 1), wrap));
}

function firstOf(second: v128, difference: v128, wrap: v128): v128 {
  return v128.xor(i16x8.add(second, difference), wrap);
}

/** The two words of a 32-bit sample are transformed side by side. */
function storeSample(to: usize, sample: v128, sampleBytes: usize): void {
  if (sampleBytes == 2) v128.store16_lane(to, sample, 0);
  else v128.store32_lane(to, sample, 0);
}

function undoPair(at: usize, distance: usize, sampleBytes: usize, wrap: v128): void {
  const difference = v128.load32_zero(at + distance);
  const second = secondOf(v128.load32_zero(at), difference, wrap);
  storeSample(at, firstOf(second, difference, wrap), sampleBytes);
  storeSample(at + distance, second, sampleBytes);
}

/** Undoes the squares of four in whole vectors of two rows. The samples of a pair are `across` bytes apart, 8 at most. */
function undoFineSquares(at: usize, end: usize, across: usize, down: usize, sampleBytes: usize, wrap: v128): void {
  // `gather` puts the left of each pair in the low half of a vector, and the right in the high half.
  let gather = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let scatter = gather;
  const inLevel = i8x16.lt_s(v128.and(gather, i8x16.splat(<i8>(across - 1))), i8x16.splat(<i8>sampleBytes));
  if (across == 4) gather = scatter = i8x16(0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15);
  if (across == 2) {
    gather = i8x16(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    scatter = i8x16(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
  }
  do {
    const above = v128.load(at);
    const below = v128.load(at + down);
    const second = secondOf(above, below, wrap);
    const upper = i8x16.swizzle(firstOf(second, below, wrap), gather);
    const lower = i8x16.swizzle(second, gather);
    const differences = i64x2.shuffle(upper, lower, 1, 3);
    const right = secondOf(i64x2.shuffle(upper, lower, 0, 2), differences, wrap);
    const left = firstOf(right, differences, wrap);
    v128.store(at, v128.bitselect(i8x16.swizzle(i64x2.shuffle(left, right, 0, 2), scatter), above, inLevel));
    v128.store(at + down, v128.bitselect(i8x16.swizzle(i64x2.shuffle(left, right, 1, 3), scatter), below, inLevel));
  } while ((at += 16) < end);
}

/** From the coarsest level down, each square of four is undone down and then across. A leftover edge has only pairs. */
export function invertWavelet(plane: usize, width: u32, height: u32, sampleBytes: usize, wide: bool): void {
  const wrap = i16x8.splat(wide ? i16.MIN_VALUE : 0);
  const rowBytes = width * sampleBytes;
  for (let step: u32 = ((<u32>1) << (31 - clz(min(width, height)))) >> 1; step > 0; step >>= 1) {
    const across = step * sampleBytes;
    const down = step * rowBytes;
    const squaresBytes = rowBytes & ~(2 * across - 1);
    const vectorBytes = across <= 8 ? squaresBytes & ~15 : 0;
    let row = plane;
    for (let y: u32 = 2 * step; y <= height; y += 2 * step, row += 2 * down) {
      if (vectorBytes > 0) undoFineSquares(row, row + vectorBytes, across, down, sampleBytes, wrap);
      for (let at = row + vectorBytes; at < row + squaresBytes; at += 2 * across) {
        undoPair(at, down, sampleBytes, wrap);
        undoPair(at + across, down, sampleBytes, wrap);
        undoPair(at, across, sampleBytes, wrap);
        undoPair(at + down, across, sampleBytes, wrap);
      }
      if (width & step) undoPair(row + squaresBytes, down, sampleBytes, wrap);
    }
    if (height & step) {
      for (let at = row; at < row + squaresBytes; at += 2 * across) undoPair(at, across, sampleBytes, wrap);
    }
  }
}

/** Lists the words in use, and returns how many they are. Zero always is. */
export function listWords(bitmap: usize, firstByte: u32, bytes: u32, list: usize): u32 {
  memory.fill(list, 0, 2 << 16);
  let count: u32 = 1;
  for (let byte: u32 = 0; byte < bytes; byte++) {
    for (let bits: u32 = load<u8>(bitmap + byte); bits != 0; bits &= bits - 1) {
      const word = 8 * (firstByte + byte) + ctz(bits);
      if (word != 0) store<u16>(list + 2 * count++, word);
    }
  }
  return count;
}

/** Replaces each of `count` numbers by that word of the list. */
export function renumber(from: usize, count: usize, list: usize, to: usize): void {
  const end = from + 2 * count;
  do {
    store<u16>(to, load<u16>(list + 2 * <usize>load<u16>(from)));
    store<u16>(to, load<u16>(list + 2 * <usize>load<u16>(from, 2)), 2);
    store<u16>(to, load<u16>(list + 2 * <usize>load<u16>(from, 4)), 4);
    store<u16>(to, load<u16>(list + 2 * <usize>load<u16>(from, 6)), 6);
    to += 8;
  } while ((from += 8) < end);
}
