/** Reading the bit fields of a block, which are little-endian. */

/** The bits from `position` on. At least 57 of them are there. */
export function bitsFrom(block: usize, position: i32): u64 {
  return load<u64>(block + (position >> 3)) >> u64(position & 7);
}

export function field(block: usize, position: i32, width: i32): i32 {
  return (load<i32>(block + (position >> 3)) >>> (position & 7)) & ((1 << width) - 1);
}

/** Gives each of 16 fields, of up to four bits, a byte of its own. */
export function spread(bits: u64, width: i32): v128 {
  const step = u64(4 * width);
  const mask = (1 << width) - 1;
  const quarters = i32x4(<i32>bits, <i32>(bits >> step), <i32>(bits >> (2 * step)), <i32>(bits >> (3 * step)));
  const fours = v128.and(quarters, i32x4.splat((1 << (4 * width)) - 1));
  const twos = v128.or(
    v128.and(fours, i32x4.splat((1 << (2 * width)) - 1)),
    i32x4.shl(i32x4.shr_u(fours, 2 * width), 16),
  );
  return v128.or(v128.and(twos, i16x8.splat(i16(mask))), i16x8.shl(i16x8.shr_u(twos, width), 8));
}

/** Repeats the byte of each texel in one row of a block four times, once for each channel. */
export function rowOf(bytes: v128, row: i32): v128 {
  return i8x16.swizzle(bytes, i8x16.add(i32x4(0, 0x01010101, 0x02020202, 0x03030303), i8x16.splat(<i8>(4 * row))));
}

/** One row of RGBA texels, each of which picks one of the four colours in `palette`. */
export function pickRow(palette: v128, picks: v128, row: i32): v128 {
  return i8x16.swizzle(palette, v128.or(i32x4.shl(rowOf(picks, row), 2), i32x4.splat(0x03020100)));
}

/** How far each index lies from the first endpoint to the second, in 64ths. Indices have 2, 3 or 4 bits. */
// prettier-ignore
const WEIGHTS = memory.data<u8>([
  0, 21, 43, 64,
  0, 9, 18, 27, 37, 46, 55, 64,
  0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64,
]);

/** The weights of the 16 texels of a BC6H or BC7 block, from the indices at `position`. */
export function weightsAt(block: usize, position: i32, width: i32, anchors: u32): v128 {
  let bits = bitsFrom(block, position);
  for (; anchors != 0; anchors &= anchors - 1) {
    const below = (u64(1) << u64((ctz(anchors) + 1) * width - 1)) - 1;
    bits = (bits & below) | ((bits & ~below) << 1);
  }
  return i8x16.swizzle(v128.load(WEIGHTS + (1 << width) - 4), spread(bits, width));
}
