/**
 * Filters a bitmap down the columns of the block. In an upright view of an upright map a column keeps to one
 * meridian, so its windows overlap, and each row of them is filtered across once instead of six times. A sample gets
 * the same bits whether it shares its rows or not, so it does not matter where a block begins.
 */
import { BLOCK_HEIGHT, Texel } from '../../codes';
import { planeLength, planes, planesEnd, pop, push, resultOf, rowStep } from '../block';
import { TAP_LEADS, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y } from '../block';
import { NULL_ROWS } from '../heap';
import { allInt, mul, where } from '../simd';
import { bytesAcross, floatsAcross, ROW_BYTES, unitsOf, wordsAcross } from './across';
import { rgbeAcross } from './across-rgbe';
import { filterCarefully } from './careful';
import { settleFloats, settleRgbe, weighDown } from './down';
import { ensureRows } from './pyramid';
import { tapLevelX, tapLevelY } from './taps';
import { texelBytes } from './texel';
import { hasRows, Texture } from './texture';

const MOST_ROWS = 2 * BLOCK_HEIGHT + 6;

function sameBelow(p: usize, step: usize): v128 {
  return i32x4.eq(v128.load(p), v128.load(p + step));
}

/** A sample leads if the window of the one below it is its own, up to two rows further down. */
function findLeads(): void {
  const step = rowStep();
  const lastRow = planesEnd - step;
  let p = planes;
  do {
    const drop = i32x4.sub(v128.load(p + step, TAP_ROWS), v128.load(p, TAP_ROWS));
    const aligned = v128.and(sameBelow(p + TAP_X, step), sameBelow(p + TAP_X_WEIGHTS, step));
    v128.store(p, where(aligned, i32x4.le_u(drop, allInt(8))), TAP_LEADS);
  } while ((p += 16) < lastRow);
  for (p = lastRow; p < planesEnd; p += 16) v128.store(p, allInt(0), TAP_LEADS);
}

/** A guess at whether the block's columns share their rows, from the top and bottom of its first four. */
export function looksUpright(): bool {
  return popcnt(i32x4.bitmask(sameBelow(planes + TAP_X_WEIGHTS, planeLength() - rowStep()))) >= 2;
}

function across(format: Texel, p: usize, endSlot: usize, rows: usize, withExtremes: bool): void {
  const slot = load<usize>(p, TAP_ROWS);
  const offset = load<usize>(p, TAP_X) * texelBytes(format);
  const entry = load<usize>(p, TAP_X_WEIGHTS);
  if (format == Texel.Rgb8) bytesAcross(slot, endSlot, offset, entry, rows);
  else if (format == Texel.Rgba16) wordsAcross(slot, endSlot, offset, entry, rows, withExtremes);
  else if (format == Texel.Rgbe) rgbeAcross(slot, endSlot, offset, entry, rows);
  else floatsAcross(slot, endSlot, offset, entry, rows, texelBytes(format));
}

/** `rows` is moved back so that a sample's slot leads to its first row. */
function windowOf(p: usize, rows: usize): usize {
  return rows + load<usize>(p, TAP_ROWS) * (ROW_BYTES / 4);
}

function down(p: usize, last: usize, rows: usize, units: v128): void {
  const step = rowStep();
  let out = resultOf(p);
  do {
    v128.store(out, mul(weighDown(p, windowOf(p, rows)), units));
    out += 4 * step;
  } while ((p += step) <= last);
}

function downMindingSuns(texture: Texture, p: usize, last: usize, rows: usize, typical: f32): void {
  const isRgbe = texture.format == Texel.Rgbe;
  const step = rowStep();
  do {
    const window = windowOf(p, rows);
    const sum = weighDown(p, window);
    const stands = isRgbe
      ? settleRgbe(p, mul(sum, unitsOf(Texel.Rgbe)), window, typical)
      : settleFloats(p, sum, window, typical) == 0;
    if (!stands) filterCarefully(texture, p, typical);
  } while ((p += step) <= last);
}

/** The rows of a 16-bit texture are in its own units, so the result is scaled once it is settled. */
function downMindingStars(texture: Texture, p: usize, last: usize, rows: usize, typical: f32): void {
  const step = rowStep();
  do {
    const window = windowOf(p, rows);
    if (settleFloats(p, weighDown(p, window), window, typical * 65535) != 0) filterCarefully(texture, p, typical);
    else v128.store(resultOf(p), mul(v128.load(resultOf(p)), unitsOf(Texel.Rgba16)));
  } while ((p += step) <= last);
}

/** Each sample from `p` down to `last` leads the next. */
function filterRun(texture: Texture, p: usize, last: usize, rows: usize, typical: f32): void {
  const firstSlot = load<usize>(p, TAP_ROWS);
  if (last != p || !hasRows(firstSlot)) {
    ensureRows(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_Y), load<i32>(last, TAP_Y) + 5);
  }
  across(texture.format, p, load<usize>(last, TAP_ROWS) + 24, rows, typical != 0);
  const movedBack = rows - firstSlot * (ROW_BYTES / 4);
  if (typical == 0) down(p, last, movedBack, unitsOf(texture.format));
  else if (texture.format == Texel.Rgba16) downMindingStars(texture, p, last, movedBack, typical);
  else downMindingSuns(texture, p, last, movedBack, typical);
}

/** `typical` is 0 where there are no suns to mind. */
export function filterColumns(texture: Texture, typical: f32): void {
  findLeads();
  const step = rowStep();
  const end = planesEnd;
  const rows = push(MOST_ROWS * ROW_BYTES);
  for (let top = planes; top < planes + step; top += 4) {
    for (let p = top; p < end; p += step) {
      if (load<usize>(p, TAP_ROWS) == NULL_ROWS) {
        filterCarefully(texture, p, typical);
      } else if (load<usize>(p, TAP_ROWS) != 0) {
        const first = p;
        while (load<i32>(p, TAP_LEADS) != 0) p += step;
        filterRun(texture, first, p, rows, typical);
      }
    }
  }
  pop(rows);
}
