/** The first half of the 6×6 filter: six texels of each row become one colour. */
import { Texel } from '../../codes';
import { pop, push } from '../block';
import { enlarge, tinyHalves } from '../half';
import { add, float, mad, mul, splat, toFloat } from '../simd';
import { highestOf, lowestOf } from './contrast';
import { INTEGER_ONE, weighBytes, widenWords } from './texel';
import { floatWeights, integerWeights } from './weights';

/** What it leaves for each row: the weighted sum, and in an HDR bitmap the extremes as well. */
export const SUM: usize = 0;
export const LOW: usize = 16;
export const HIGH: usize = 32;
export const ROW_BYTES: usize = 48;

/** What a sum of 1 is worth. Radiance's green and blue are weighed where they lie in the word. */
export function unitsOf(format: Texel): v128 {
  if (format == Texel.Rgbe) return f32x4(1, 1.0 / 256, 1.0 / 65536, 0);
  return splat(format == Texel.Rgb8 ? 1 / float(255 * INTEGER_ONE) : format == Texel.Rgba16 ? 1.0 / 65535 : 1);
}

export function weighTwo(weights: usize, a: v128, b: v128): v128 {
  return mad(b, v128.load32_splat(weights, 4), mul(a, v128.load32_splat(weights)));
}

export function weighSix(weights: usize, a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  return add(add(weighTwo(weights, a, b), weighTwo(weights + 8, c, d)), weighTwo(weights + 16, e, f));
}

/** Each of these takes the rows listed from `slot` up to `end`, `offset` bytes into each, with the weights of `entry`. */
export function bytesAcross(slot: usize, end: usize, offset: usize, entry: usize, rows: usize): void {
  const w01 = v128.load32_splat(integerWeights(entry));
  const w23 = v128.load32_splat(integerWeights(entry), 4);
  const w45 = v128.load32_splat(integerWeights(entry), 8);
  do {
    v128.store(rows, toFloat(weighBytes(load<usize>(slot) + offset, w01, w23, w45)), SUM);
    rows += ROW_BYTES;
  } while ((slot += 4) < end);
}

function storeExtremes(row: usize, a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): void {
  v128.store(row, lowestOf(a, b, c, d, e, f), LOW);
  v128.store(row, highestOf(a, b, c, d, e, f), HIGH);
}

export function wordsAcross(
  slot: usize,
  end: usize,
  offset: usize,
  entry: usize,
  rows: usize,
  withExtremes: bool,
): void {
  do {
    const at = load<usize>(slot) + offset;
    const a = widenWords(at),
      b = widenWords(at + 8),
      c = widenWords(at + 16);
    const d = widenWords(at + 24),
      e = widenWords(at + 32),
      f = widenWords(at + 40);
    v128.store(rows, weighSix(floatWeights(entry), a, b, c, d, e, f), SUM);
    if (withExtremes) storeExtremes(rows, a, b, c, d, e, f);
    rows += ROW_BYTES;
  } while ((slot += 4) < end);
}

/** With texels of 12 `bytes`, the fourth lane means nothing. */
export function floatsAcross(
  slot: usize,
  end: usize,
  offset: usize,
  entry: usize,
  rows: usize,
  bytes: usize,
  withExtremes: bool,
): void {
  do {
    const at = load<usize>(slot) + offset;
    const a = v128.load(at),
      b = v128.load(at + bytes),
      c = v128.load(at + 2 * bytes);
    const d = v128.load(at + 3 * bytes),
      e = v128.load(at + 4 * bytes),
      f = v128.load(at + 5 * bytes);
    v128.store(rows, weighSix(floatWeights(entry), a, b, c, d, e, f), SUM);
    if (withExtremes) storeExtremes(rows, a, b, c, d, e, f);
    rows += ROW_BYTES;
  } while ((slot += 4) < end);
}

/** Likewise with texels of 6 `bytes`, and to the same bits. */
export function halvesAcross(slot: usize, end: usize, offset: usize, entry: usize, rows: usize, bytes: usize): void {
  const weights = push(32);
  v128.store(weights, enlarge(v128.load(floatWeights(entry))));
  v128.store(weights, enlarge(v128.load(floatWeights(entry), 16)), 16);
  do {
    const at = load<usize>(slot) + offset;
    const next = at + 3 * bytes;
    const a = tinyHalves(at),
      b = tinyHalves(at + bytes),
      c = tinyHalves(at + 2 * bytes);
    const d = tinyHalves(next),
      e = tinyHalves(next + bytes),
      f = tinyHalves(next + 2 * bytes);
    v128.store(rows, weighSix(weights, a, b, c, d, e, f), SUM);
    v128.store(rows, enlarge(lowestOf(a, b, c, d, e, f)), LOW);
    v128.store(rows, enlarge(highestOf(a, b, c, d, e, f)), HIGH);
    rows += ROW_BYTES;
  } while ((slot += 4) < end);
  pop(weights);
}
