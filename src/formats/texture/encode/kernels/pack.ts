/** Keeps the best attempt at each block, and writes its bit fields. */
import { all, COLOR_BYTES, laneOf } from './lanes';
import { ANCHOR, CODES, INDICES, PACKED, SHARES } from './line';

const LEAST_ERROR = memory.data(16, 16);

export function forgetAttempts(): void {
  v128.store(LEAST_ERROR, all(Infinity));
}

/** A mask of the blocks whose best attempt has an error above `limit`. */
export function worseThan(limit: v128): v128 {
  return f32x4.gt(v128.load(LEAST_ERROR), limit);
}

/** Returns a bit for each block, of those in the mask `allowed`, for which this attempt is the best so far. */
export function improved(error: v128, allowed: v128): i32 {
  const better = v128.and(worseThan(error), allowed);
  v128.store(LEAST_ERROR, v128.bitselect(error, v128.load(LEAST_ERROR), better));
  return i32x4.bitmask(better);
}

/** Packs a line's indices, leaving 0 for the texels of another subset. Blocks in the mask `reversed` swap its ends. */
export function packIndices(line: usize, bits: i32, reversed: v128): void {
  const flip = v128.and(reversed, i32x4.splat((1 << bits) - 1));
  for (let half = 0; half < 2; half++) {
    let word = i32x4.splat(0);
    for (let at = line + 128 * half + 112, left = 8; left > 0; left--, at -= 16) {
      const index = v128.and(v128.xor(v128.load(at, INDICES), flip), f32x4.gt(v128.load(at, SHARES), all(0)));
      word = v128.or(i32x4.shl(word, bits), index);
    }
    v128.store(line + 16 * half, word, PACKED);
  }
}

function anchorIndex(line: usize, lane: i32): i32 {
  return laneOf(line + INDICES + 16 * laneOf(line + ANCHOR, lane), lane);
}

/** Packs a line of BC6H or BC7, turned so that the top bit of its anchor's index is 0. */
export function packAnchored(line: usize, bits: i32): void {
  const anchors = i32x4(anchorIndex(line, 0), anchorIndex(line, 1), anchorIndex(line, 2), anchorIndex(line, 3));
  const reversed = i32x4.ge_s(anchors, i32x4.splat(1 << (bits - 1)));
  packIndices(line, bits, reversed);
  for (let at = line + CODES; at < line + CODES + COLOR_BYTES; at += 16) {
    const first = v128.load(at);
    const second = v128.load(at, COLOR_BYTES);
    v128.store(at, v128.bitselect(second, first, reversed));
    v128.store(at, v128.bitselect(first, second, reversed), COLOR_BYTES);
  }
}

export function indicesOf(line: usize, lane: i32, bits: i32): u64 {
  const first = u64(load<u32>(line + 4 * lane, PACKED));
  return first | (u64(load<u32>(line + 4 * lane, PACKED + 16)) << u64(8 * bits));
}

/** Takes out the top bit of one texel's index. */
export function withoutTopBit(indices: u64, texel: i32, bits: i32): u64 {
  const below = (u64(1) << u64((texel + 1) * bits - 1)) - 1;
  return (indices & below) | ((indices >> 1) & ~below);
}

/** The 46 bits of the 3-bit indices of two subsets. */
export function splitIndicesOf(first: usize, second: usize, lane: i32): u64 {
  const indices = indicesOf(first, lane, 3) | indicesOf(second, lane, 3);
  return withoutTopBit(withoutTopBit(indices, laneOf(second + ANCHOR, lane), 3), 0, 3);
}

/** `channel` is an offset in a colour, and `end` is 0 or 1. */
export function codeOf(line: usize, channel: i32, end: i32, lane: i32): u64 {
  return u64(laneOf(line + CODES + channel + end * COLOR_BYTES, lane));
}
