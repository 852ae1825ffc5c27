/**
 * Finding the extremes of each window costs more than filtering it, and in most of a sky they change nothing. So the
 * texels under a whole block are looked at first. If even those have too little contrast to ring, the block is calm, and
 * is filtered plainly, to the same bits. This is for opaque floats and halves; `T` is the type of a channel.
 */
import { Texel } from '../../codes';
import { planeBytes } from '../block';
import { enlarge } from '../half';
import { NULL_ROWS } from '../heap';
import { Places } from '../planes';
import { add, highHalves, mad, max, mul, splat } from '../simd';
import { ROW_BYTES, weighTwo } from './across';
import { cannotRing, maxBits, minBits } from './contrast';
import { ensureRows } from './pyramid';
import { FILTERED, hasOneLevel, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y, TAP_Y_WEIGHTS } from './taps';
import { tapLevelX, tapLevelY } from './taps';
import { Texture } from './texture';
import { floatWeights } from './weights';

/** Eight for each sample of a block. One that lies across more, as at a pole, is quicker to filter than to look at. */
const MOST_TEXELS: usize = 4096;

/** The least of a plane of unsigned integers in the first lane, and the complement of the greatest in the second. */
function rangeOf(plane: usize): v128 {
  const end = plane + planeBytes;
  let low = v128.load(plane);
  let high = low;
  do {
    low = i32x4.min_u(low, v128.load(plane));
    high = i32x4.max_u(high, v128.load(plane));
  } while ((plane += 16) < end);
  high = v128.not(high);
  const pairs = i32x4.min_u(i32x4.shuffle(low, high, 0, 4, 1, 5), i32x4.shuffle(low, high, 2, 6, 3, 7));
  return i32x4.min_u(pairs, highHalves(pairs, pairs));
}

/** A half that is not negative, in a float's places. See `tinyHalves`. */
function tiny(halves: v128): v128 {
  return i32x4.shl(halves, 13);
}

function secondTexel(halves: v128): v128 {
  return i16x8.shuffle(halves, halves, 3, 4, 5, 6, 7, 0, 1, 2);
}

/** Twelve bytes are one texel of floats or two of halves, so each lane keeps to one channel. */
function areCalm<T>(slot: usize, lastSlot: usize, left: usize, columns: usize, typicalBrightness: f32): bool {
  const isHalf = sizeof<T>() == 2;
  const offset = left * 3 * sizeof<T>();
  let low = v128.load(load<usize>(slot) + offset);
  let high = low;
  do {
    let at = load<usize>(slot) + offset;
    const end = at + columns * 3 * sizeof<T>();
    do {
      const texels = v128.load(at);
      low = isHalf ? i16x8.min_s(low, texels) : minBits(low, texels);
      high = isHalf ? i16x8.max_s(high, texels) : maxBits(high, texels);
    } while ((at += 12) < end);
  } while ((slot += 4) <= lastSlot);
  if (isHalf) {
    low = i16x8.min_s(low, secondTexel(low));
    if (i16x8.bitmask(low) & 7) return false;
    low = enlarge(tiny(i32x4.extend_low_i16x8_u(low)));
    high = enlarge(tiny(i32x4.extend_low_i16x8_u(i16x8.max_s(high, secondTexel(high)))));
  }
  return cannotRing(f32x4.replace_lane(low, 3, 0), high, typicalBrightness);
}

export function isCalm(places: Places, texture: Texture): bool {
  if (texture.format != Texel.RgbHalf && texture.format != Texel.RgbFloat) return false;
  const slots = rangeOf(places + TAP_ROWS);
  const firstSlot: usize = i32x4.extract_lane(slots, 0);
  if (firstSlot <= NULL_ROWS || !hasOneLevel(places)) return false;
  const lastSlot: usize = ~i32x4.extract_lane(slots, 1) + 5 * 4;
  const across = rangeOf(places + TAP_X);
  const left: usize = i32x4.extract_lane(across, 0);
  const columns: usize = ~i32x4.extract_lane(across, 1) + 6 - left;
  const rows = (lastSlot - firstSlot) / 4 + 1;
  if (rows * columns > MOST_TEXELS) return false;

  const top = load<i32>(places, TAP_Y) - <i32>(load<usize>(places, TAP_ROWS) - firstSlot) / 4;
  ensureRows(texture, tapLevelX(places), tapLevelY(places), top, top + <i32>rows - 1);
  return texture.format == Texel.RgbHalf
    ? areCalm<u16>(firstSlot, lastSlot, left, columns, texture.typicalBrightness)
    : areCalm<f32>(firstSlot, lastSlot, left, columns, texture.typicalBrightness);
}

function weightOf<T>(entry: usize, tap: usize): v128 {
  const weight = v128.load32_splat(floatWeights(entry) + tap * 4);
  return sizeof<T>() == 2 ? enlarge(weight) : weight;
}

function weighRow<T>(at: usize, w0: v128, w1: v128, w2: v128, w3: v128, w4: v128, w5: v128): v128 {
  if (sizeof<T>() == 2) {
    const left = mad(tiny(v128.load16x4_u(at, 6)), w1, mul(tiny(v128.load16x4_u(at)), w0));
    const middle = mad(tiny(v128.load16x4_u(at, 18)), w3, mul(tiny(v128.load16x4_u(at, 12)), w2));
    return add(add(left, middle), mad(tiny(v128.load16x4_u(at, 30)), w5, mul(tiny(v128.load16x4_u(at, 24)), w4)));
  }
  const left = mad(v128.load(at, 12), w1, mul(v128.load(at), w0));
  const middle = mad(v128.load(at, 36), w3, mul(v128.load(at, 24), w2));
  return add(add(left, middle), mad(v128.load(at, 60), w5, mul(v128.load(at, 48), w4)));
}

/** As in `across.ts`. */
export function calmAcross<T>(slot: usize, end: usize, offset: usize, entry: usize, rows: usize): void {
  const w0 = weightOf<T>(entry, 0),
    w1 = weightOf<T>(entry, 1),
    w2 = weightOf<T>(entry, 2);
  const w3 = weightOf<T>(entry, 3),
    w4 = weightOf<T>(entry, 4),
    w5 = weightOf<T>(entry, 5);
  do {
    v128.store(rows, weighRow<T>(load<usize>(slot) + offset, w0, w1, w2, w3, w4, w5));
    rows += ROW_BYTES;
  } while ((slot += 4) < end);
}

/** The store after each row stops V8 from doing all the loads first, which would not fit the registers. */
function twoRows<T>(
  out: usize,
  slots: usize,
  x: usize,
  down: usize,
  w0: v128,
  w1: v128,
  w2: v128,
  w3: v128,
  w4: v128,
  w5: v128,
): v128 {
  const upper = weighRow<T>(load<usize>(slots) + x, w0, w1, w2, w3, w4, w5);
  v128.store(out, upper);
  const sum = weighTwo(down, upper, weighRow<T>(load<usize>(slots, 4) + x, w0, w1, w2, w3, w4, w5));
  v128.store(out, sum);
  return sum;
}

/** A sample at a time, for a block whose columns share no rows. */
export function filterCalmSamples<T>(places: Places): void {
  const end = places + planeBytes;
  let p = places;
  let out = places + FILTERED;
  do {
    const slots = load<usize>(p, TAP_ROWS);
    const x = load<usize>(p, TAP_X) * 3 * sizeof<T>();
    const across = load<usize>(p, TAP_X_WEIGHTS);
    const down = floatWeights(load<usize>(p, TAP_Y_WEIGHTS));
    const w0 = weightOf<T>(across, 0),
      w1 = weightOf<T>(across, 1),
      w2 = weightOf<T>(across, 2);
    const w3 = weightOf<T>(across, 3),
      w4 = weightOf<T>(across, 4),
      w5 = weightOf<T>(across, 5);
    let sum = twoRows<T>(out, slots, x, down, w0, w1, w2, w3, w4, w5);
    sum = add(sum, twoRows<T>(out, slots + 8, x, down + 8, w0, w1, w2, w3, w4, w5));
    sum = add(sum, twoRows<T>(out, slots + 16, x, down + 16, w0, w1, w2, w3, w4, w5));
    v128.store(out, max(sum, splat(0)));
    out += 16;
  } while ((p += 4) < end);
}
