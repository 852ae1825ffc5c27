/** The filters around a general coder: differences, planes of bytes, and runs. */

/** Turns bytes that are each the difference from the one before, plus 128, back into their values. */
export function addDifferences(at: usize, count: usize): void {
  const end = at + count;
  const zero = i8x16.splat(0);
  const offset = i8x16.splat(-128);
  let last = offset;
  do {
    let sums = v128.xor(v128.load(at), offset);
    sums = i8x16.add(sums, i64x2.shl(sums, 8));
    sums = i8x16.add(sums, i64x2.shl(sums, 16));
    sums = i8x16.add(sums, i64x2.shl(sums, 32));
    sums = i8x16.add(sums, i64x2.shuffle(zero, i8x16.swizzle(sums, i8x16.splat(7)), 0, 2));
    v128.store(at, i8x16.add(sums, last));
    last = i8x16.add(last, i8x16.swizzle(sums, i8x16.splat(15)));
  } while ((at += 16) < end);
}

/** Takes `count` bytes from each of two places, in turn. */
export function interleaveBytes(evens: usize, odds: usize, count: usize, to: usize): void {
  let at: usize = 0;
  do {
    const even = v128.load(evens + at);
    const odd = v128.load(odds + at);
    v128.store(to, i8x16.shuffle(even, odd, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    v128.store(to, i8x16.shuffle(even, odd, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
    to += 32;
  } while ((at += 16) < count);
}

/** Replaces each 16-bit number by the sum so far. */
export function sum16(at: usize, count: usize): void {
  for (let sum = 0, end = at + 2 * count; at < end; at += 2) store<u16>(at, (sum += load<u16>(at)));
}

/** Replaces each 32-bit number by the sum so far. */
export function sum32(at: usize, count: usize): void {
  for (let sum = 0, end = at + 4 * count; at < end; at += 4) store<i32>(at, (sum += load<i32>(at)));
}

/** A count of −n comes before n literal bytes, and a count of n before a byte that stands for n + 1 of itself. */
export function expandRuns(from: usize, packedBytes: usize, to: usize, bytes: usize): bool {
  const packedEnd = from + packedBytes;
  const end = to + bytes;
  while (from < packedEnd && to < end) {
    const count: i32 = load<i8>(from++);
    if (count < 0) {
      for (let i = 0; i < -count; i += 16) v128.store(to + i, v128.load(from + i));
      from -= count;
      to -= count;
    } else {
      const value = v128.load8_splat(from++);
      for (let i = 0; i <= count; i += 16) v128.store(to + i, value);
      to += count + 1;
    }
  }
  return from == packedEnd && to == end;
}
