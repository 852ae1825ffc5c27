/**
 * Filters a bitmap down the columns of the block.
 *
 * The 6×6 filter is separable: six texels of a row are weighed across, and six such rows are weighed down. In an upright
 * view of an upright map, a column of samples follows one meridian. Its windows then begin at the same texel column
 * and have the same weights across, so they can share the rows that they have in common:
 *
 *     texels          across      down
 *     ■ ■ ■ ■ ■ ■  →  row 0   ┐
 *     ■ ■ ■ ■ ■ ■  →  row 1   │ ┐
 *        . . .                │ │ ┐
 *     ■ ■ ■ ■ ■ ■  →  row 5   ┘ │ │   sample 0
 *     ■ ■ ■ ■ ■ ■  →  row 6     ┘ │   sample 1
 *     ■ ■ ■ ■ ■ ■  →  row 7       ┘   sample 2
 *
 * Such samples form a run. A run of n takes about n + 5 rows, where separate windows would take 6n. A row gets the same
 * bits whether it is shared or not, so it does not matter where a block begins.
 */
import { BLOCK_HEIGHT, Texel } from '../../codes';
import { planeBytes, pop, push, rowStep } from '../block';
import { NULL_ROWS } from '../heap';
import { Places } from '../planes';
import { max, mul, splat, splatInt, where } from '../simd';
import { bytesAcross, floatsAcross, halvesAcross, ROW_BYTES, unitsOf, wordsAcross } from './across';
import { rgbeAcross } from './across-rgbe';
import { calmAcross } from './calm';
import { storeRgbeSum, storeWithoutRinging, weighDown } from './down';
import { filterGathered } from './gather';
import { ensureRows } from './pyramid';
import { resultOf, RUN_CONTINUES, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y, tapLevelX, tapLevelY } from './taps';
import { texelBytes } from './texel';
import { hasRows, Texture } from './texture';

/** A sample spans at most 1.5 texels of its level, so the next window of a run begins at most this many rows lower. */
const MAX_DROP = 2;
const MAX_RUN_ROWS = MAX_DROP * BLOCK_HEIGHT + 6;

function sameBelow(p: usize, step: usize): v128 {
  return i32x4.eq(v128.load(p), v128.load(p + step));
}

/** A run continues if the window below has the same level, first column and weights across, and is not far down. */
function findRuns(places: Places): void {
  const step = rowStep();
  const end = places + planeBytes;
  const lastRow = end - step;
  let p = places;
  do {
    // Slots are four bytes apart. Windows that fit in different levels are at least six slots apart.
    const drop = i32x4.sub(v128.load(p + step, TAP_ROWS), v128.load(p, TAP_ROWS));
    const aligned = v128.and(sameBelow(p + TAP_X, step), sameBelow(p + TAP_X_WEIGHTS, step));
    v128.store(p, where(aligned, i32x4.le_u(drop, splatInt(4 * MAX_DROP))), RUN_CONTINUES);
  } while ((p += 16) < lastRow);
  for (p = lastRow; p < end; p += 16) v128.store(p, splatInt(0), RUN_CONTINUES);
}

/**
 * Guesses whether the block has long runs: whether two of its first four columns have the same weights at the top and
 * at the bottom. One could match by chance. A wrong guess costs time, and changes no bit.
 */
export function looksUpright(places: Places): bool {
  return popcnt(i32x4.bitmask(sameBelow(places + TAP_X_WEIGHTS, planeBytes - rowStep()))) >= 2;
}

function across(format: Texel, p: usize, endSlot: usize, rows: usize, withExtremes: bool, calm: bool): void {
  const slot = load<usize>(p, TAP_ROWS);
  const offset = load<usize>(p, TAP_X) * texelBytes(format);
  const entry = load<usize>(p, TAP_X_WEIGHTS);
  if (calm && format == Texel.RgbHalf) calmAcross<u16>(slot, endSlot, offset, entry, rows);
  else if (calm) calmAcross<f32>(slot, endSlot, offset, entry, rows);
  else if (format == Texel.Rgb8) bytesAcross(slot, endSlot, offset, entry, rows);
  else if (format == Texel.Rgba16) wordsAcross(slot, endSlot, offset, entry, rows, withExtremes);
  else if (format == Texel.Rgbe) rgbeAcross(slot, endSlot, offset, entry, rows);
  else if (format >= Texel.RgbHalf) halvesAcross(slot, endSlot, offset, entry, rows, texelBytes(format));
  else floatsAcross(slot, endSlot, offset, entry, rows, texelBytes(format), withExtremes);
}

/**
 * The first filtered row of the sample at `p`. A run's filtered rows lie in the order of their slots, `ROW_BYTES` apart
 * where slots are 4 apart, so a row's address is `origin` plus a multiple of its slot's address.
 */
function windowOf(p: usize, origin: usize): usize {
  return origin + load<usize>(p, TAP_ROWS) * (ROW_BYTES / 4);
}

/** Each of these weighs the rows down for the samples from `p` to `last`, whose colours go to `out` and below it. */
function down(out: usize, p: usize, last: usize, origin: usize, units: v128): void {
  const step = rowStep();
  do {
    v128.store(out, mul(weighDown(p, windowOf(p, origin)), units));
    out += 4 * step;
  } while ((p += step) <= last);
}

function calmDown(out: usize, p: usize, last: usize, origin: usize): void {
  const step = rowStep();
  do {
    v128.store(out, max(weighDown(p, windowOf(p, origin)), splat(0)));
    out += 4 * step;
  } while ((p += step) <= last);
}

function floatsDownWithoutRinging(out: usize, p: usize, last: usize, origin: usize, texture: Texture): void {
  const typicalBrightness = texture.typicalBrightness;
  const isRgbe = texture.format == Texel.Rgbe;
  const step = rowStep();
  do {
    const window = windowOf(p, origin);
    const sum = weighDown(p, window);
    const isDone = isRgbe
      ? storeRgbeSum(out, mul(sum, unitsOf(Texel.Rgbe)), window, typicalBrightness)
      : storeWithoutRinging(out, sum, window, typicalBrightness) == 0;
    if (!isDone) filterGathered(out, p, texture, true);
    out += 4 * step;
  } while ((p += step) <= last);
}

/** The rows of a 16-bit texture count in 65535ths, so the result is scaled last. */
function wordsDownWithoutRinging(out: usize, p: usize, last: usize, origin: usize, texture: Texture): void {
  const typicalBrightness = texture.typicalBrightness * 65535;
  const step = rowStep();
  do {
    const window = windowOf(p, origin);
    if (storeWithoutRinging(out, weighDown(p, window), window, typicalBrightness) != 0)
      filterGathered(out, p, texture, true);
    else v128.store(out, mul(v128.load(out), unitsOf(Texel.Rgba16)));
    out += 4 * step;
  } while ((p += step) <= last);
}

/** Filters the run from `p` down to `last`. `rows` has room for its filtered rows. */
function filterRun(
  out: usize,
  p: usize,
  last: usize,
  rows: usize,
  texture: Texture,
  suppressRinging: bool,
  calm: bool,
): void {
  const firstSlot = load<usize>(p, TAP_ROWS);
  if (last != p || !hasRows(firstSlot)) {
    ensureRows(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_Y), load<i32>(last, TAP_Y) + 5);
  }
  const format = texture.formatAt(tapLevelX(p), tapLevelY(p));
  across(format, p, load<usize>(last, TAP_ROWS) + 6 * 4, rows, suppressRinging, calm);
  const origin = rows - firstSlot * (ROW_BYTES / 4);
  if (!suppressRinging) down(out, p, last, origin, unitsOf(format));
  else if (calm) calmDown(out, p, last, origin);
  else if (format == Texel.Rgba16) wordsDownWithoutRinging(out, p, last, origin, texture);
  else floatsDownWithoutRinging(out, p, last, origin, texture);
}

export function filterColumns(places: Places, texture: Texture, suppressRinging: bool, calm: bool): void {
  findRuns(places);
  const step = rowStep();
  const end = places + planeBytes;
  const rows = push(MAX_RUN_ROWS * ROW_BYTES);
  for (let top = places; top < places + step; top += 4) {
    for (let p = top; p < end; p += step) {
      if (load<usize>(p, TAP_ROWS) == NULL_ROWS) {
        filterGathered(resultOf(places, p), p, texture, suppressRinging);
      } else if (load<usize>(p, TAP_ROWS) != 0) {
        const first = p;
        while (load<i32>(p, RUN_CONTINUES) != 0) p += step;
        filterRun(resultOf(places, first), first, p, rows, texture, suppressRinging, calm);
      }
    }
  }
  pop(rows);
}
