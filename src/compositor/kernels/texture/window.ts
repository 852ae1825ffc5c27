/**
 * The innermost loops: a 6×6 window of texels, weighted across and then down, for integer bitmaps.
 * Each `run` filters the samples from `p` on, and returns at the first that needs more than its loop can do.
 */
import { FILTERED, planes, planesEnd, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y_WEIGHTS } from '../block';
import { add, all, float, mad, mul, times, toFloat } from '../simd';
import { INTEGER_ONE, weighBytes, widenWords } from './texel';
import { floatWeights, integerWeights } from './weights';

/** Where the colour of the sample at `p` goes. */
export function resultOf(p: usize): usize {
  return planes + FILTERED + ((p - planes) << 2);
}

function rowAt(slots: usize, row: usize): usize {
  return load<usize>(slots + row * 4);
}

/** Every row is tested, as another thread may be half way through listing a strip. */
export function hasRows(slots: usize): bool {
  return i32x4.all_true(i32x4.min_u(v128.load(slots), v128.load(slots, 8)));
}

function twoByteRows(slots: usize, x: usize, w01: v128, w23: v128, w45: v128, down: usize): v128 {
  const upper = mul(toFloat(weighBytes(rowAt(slots, 0) + x, w01, w23, w45)), v128.load32_splat(down));
  return mad(toFloat(weighBytes(rowAt(slots, 1) + x, w01, w23, w45)), v128.load32_splat(down, 4), upper);
}

export function runRgb8(p: usize): usize {
  for (let out = resultOf(p), end = planesEnd; p < end; p += 4, out += 16) {
    const slots = load<usize>(p, TAP_ROWS);
    if (slots == 0) continue;
    if (!hasRows(slots)) break;
    const x = load<usize>(p, TAP_X) * 3;
    const across = integerWeights(load<usize>(p, TAP_X_WEIGHTS));
    const down = floatWeights(load<usize>(p, TAP_Y_WEIGHTS));
    const w01 = v128.load32_splat(across);
    const w23 = v128.load32_splat(across, 4);
    const w45 = v128.load32_splat(across, 8);
    // The stores in between stop V8 from doing all the loads first, which would not fit the registers.
    let sum = twoByteRows(slots, x, w01, w23, w45, down);
    v128.store(out, sum);
    sum = add(sum, twoByteRows(slots + 8, x, w01, w23, w45, down + 8));
    v128.store(out, sum);
    sum = add(sum, twoByteRows(slots + 16, x, w01, w23, w45, down + 16));
    v128.store(out, times(sum, 1 / float(255 * INTEGER_ONE)));
  }
  return p;
}

export function weighSix(weights: usize, a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  const ab = mad(a, v128.load32_splat(weights), mul(b, v128.load32_splat(weights, 4)));
  const cd = mad(c, v128.load32_splat(weights, 8), mul(d, v128.load32_splat(weights, 12)));
  const ef = mad(e, v128.load32_splat(weights, 16), mul(f, v128.load32_splat(weights, 20)));
  return add(add(ab, ef), cd);
}

export function runRgba16(p: usize): usize {
  for (let out = resultOf(p), end = planesEnd; p < end; p += 4, out += 16) {
    const slots = load<usize>(p, TAP_ROWS);
    if (slots == 0) continue;
    if (!hasRows(slots)) break;
    const x = load<usize>(p, TAP_X) * 8;
    const across = floatWeights(load<usize>(p, TAP_X_WEIGHTS));
    const down = floatWeights(load<usize>(p, TAP_Y_WEIGHTS));
    let sum = all(0);
    for (let row: usize = 0; row < 6; row++) {
      const at = rowAt(slots, row) + x;
      const a = widenWords(at),
        b = widenWords(at + 8),
        c = widenWords(at + 16);
      const d = widenWords(at + 24),
        e = widenWords(at + 32),
        f = widenWords(at + 40);
      sum = mad(weighSix(across, a, b, c, d, e, f), v128.load32_splat(down + row * 4), sum);
    }
    v128.store(out, times(sum, 1.0 / 65535));
  }
  return p;
}
