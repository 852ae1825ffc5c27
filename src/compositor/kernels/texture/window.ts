/** The innermost loops: a 6×6 window of texels, weighted across and then down, for each way of storing them. */
import { FILTERED, planes, planesEnd, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y_WEIGHTS } from '../block';
import { add, all, least, mad, most, mul, times, toFloat, float } from '../simd';
import { contrastOf, smoothShare, withoutRing } from './contrast';
import { widenWords } from './texel';
import { INTEGER_ONE, INTEGER_WEIGHTS } from './weights';

/** Where the colour of the sample at `p` goes. */
export function resultOf(p: usize): usize {
  return planes + FILTERED + ((p - planes) << 2);
}

function rowAt(slots: usize, row: usize): usize {
  return load<usize>(slots + row * 4);
}

/** Every row is tested, as another thread may be half way through listing a strip. */
export function hasRows(slots: usize): bool {
  const upper = rowAt(slots, 0) != 0 && rowAt(slots, 1) != 0 && rowAt(slots, 2) != 0;
  return upper && rowAt(slots, 3) != 0 && rowAt(slots, 4) != 0 && rowAt(slots, 5) != 0;
}

/** Pairs of neighbouring texels become r0 r1 g0 g1 b0 b1, ready for one multiply-add with a pair of weights. */
function byteRow(at: usize, weights01: v128, weights23: v128, weights45: v128): v128 {
  const head = v128.load(at);
  const tail = v128.load(at, 2);
  const pair01 = i8x16.swizzle(head, i8x16(0, -1, 3, -1, 1, -1, 4, -1, 2, -1, 5, -1, -1, -1, -1, -1));
  const pair23 = i8x16.swizzle(head, i8x16(6, -1, 9, -1, 7, -1, 10, -1, 8, -1, 11, -1, -1, -1, -1, -1));
  const pair45 = i8x16.swizzle(tail, i8x16(10, -1, 13, -1, 11, -1, 14, -1, 12, -1, 15, -1, -1, -1, -1, -1));
  const sum = i32x4.add(i32x4.dot_i16x8_s(pair01, weights01), i32x4.dot_i16x8_s(pair23, weights23));
  return toFloat(i32x4.add(sum, i32x4.dot_i16x8_s(pair45, weights45)));
}

function weighSix(weights: usize, a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  const ab = mad(a, v128.load32_splat(weights), mul(b, v128.load32_splat(weights, 4)));
  const cd = mad(c, v128.load32_splat(weights, 8), mul(d, v128.load32_splat(weights, 12)));
  const ef = mad(e, v128.load32_splat(weights, 16), mul(f, v128.load32_splat(weights, 20)));
  return add(add(ab, ef), cd);
}

function wordRow(at: usize, weights: usize): v128 {
  return weighSix(
    weights,
    widenWords(at),
    widenWords(at + 8),
    widenWords(at + 16),
    widenWords(at + 24),
    widenWords(at + 32),
    widenWords(at + 40),
  );
}

/** Each `run` filters samples from `p` on, and returns at the first that needs more than its loop can do. */
export function runRgb8(p: usize): usize {
  for (let out = resultOf(p), end = planesEnd; p < end; p += 4, out += 16) {
    const slots = load<usize>(p, TAP_ROWS);
    if (slots == 0) continue;
    if (!hasRows(slots)) break;
    const x = load<usize>(p, TAP_X) * 3;
    const across = load<usize>(p, TAP_X_WEIGHTS);
    const w01 = v128.load32_splat(across, INTEGER_WEIGHTS);
    const w23 = v128.load32_splat(across, INTEGER_WEIGHTS + 4);
    const w45 = v128.load32_splat(across, INTEGER_WEIGHTS + 8);
    const sum = weighSix(
      load<usize>(p, TAP_Y_WEIGHTS),
      byteRow(rowAt(slots, 0) + x, w01, w23, w45),
      byteRow(rowAt(slots, 1) + x, w01, w23, w45),
      byteRow(rowAt(slots, 2) + x, w01, w23, w45),
      byteRow(rowAt(slots, 3) + x, w01, w23, w45),
      byteRow(rowAt(slots, 4) + x, w01, w23, w45),
      byteRow(rowAt(slots, 5) + x, w01, w23, w45),
    );
    v128.store(out, times(sum, 1 / float(255 * INTEGER_ONE)));
  }
  return p;
}

export function runRgba16(p: usize): usize {
  for (let out = resultOf(p), end = planesEnd; p < end; p += 4, out += 16) {
    const slots = load<usize>(p, TAP_ROWS);
    if (slots == 0) continue;
    if (!hasRows(slots)) break;
    const x = load<usize>(p, TAP_X) * 8;
    const across = load<usize>(p, TAP_X_WEIGHTS);
    const sum = weighSix(
      load<usize>(p, TAP_Y_WEIGHTS),
      wordRow(rowAt(slots, 0) + x, across),
      wordRow(rowAt(slots, 1) + x, across),
      wordRow(rowAt(slots, 2) + x, across),
      wordRow(rowAt(slots, 3) + x, across),
      wordRow(rowAt(slots, 4) + x, across),
      wordRow(rowAt(slots, 5) + x, across),
    );
    v128.store(out, times(sum, 1.0 / 65535));
  }
  return p;
}

/**
 * Filters the float window whose rows are listed at `slots`, `offset` bytes into each, for the sample at `p`.
 * Returns the share that the smooth filter must still take. With 12-byte texels the fourth lane means nothing.
 */
export function filterFloats(p: usize, slots: usize, offset: usize, bytes: usize, typical: f32): f32 {
  const across = load<usize>(p, TAP_X_WEIGHTS);
  const down = load<usize>(p, TAP_Y_WEIGHTS);
  let sum = all(0);
  let low = all(Infinity);
  let high = all(0);
  for (let row: usize = 0; row < 6; row++) {
    const at = rowAt(slots, row) + offset;
    const a = v128.load(at),
      b = v128.load(at + bytes),
      c = v128.load(at + 2 * bytes);
    const d = v128.load(at + 3 * bytes),
      e = v128.load(at + 4 * bytes),
      f = v128.load(at + 5 * bytes);
    sum = mad(weighSix(across, a, b, c, d, e, f), v128.load32_splat(down + row * 4), sum);
    low = least(least(least(a, b), least(c, d)), least(least(e, f), low));
    high = most(most(most(a, b), most(c, d)), most(most(e, f), high));
  }
  const contrast: f32 = typical == 0 ? 0 : contrastOf(low, high, typical);
  v128.store(resultOf(p), typical == 0 ? sum : withoutRing(sum, low, contrast));
  return smoothShare(contrast);
}

export function runFloats(p: usize, bytes: usize, typical: f32): usize {
  for (const end = planesEnd; p < end; p += 4) {
    const slots = load<usize>(p, TAP_ROWS);
    if (slots == 0) continue;
    if (!hasRows(slots) || filterFloats(p, slots, load<usize>(p, TAP_X) * bytes, bytes, typical) > 0) break;
  }
  return p;
}
