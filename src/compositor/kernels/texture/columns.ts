/**
 * Filters an HDR bitmap down the columns of the block. In an upright view of an upright map a column keeps to one
 * meridian, so its windows overlap, and each row of them is filtered across once instead of six times. A sample gets
 * the same bits whether it shares its rows or not, so it does not matter where a block begins.
 */
import { BLOCK_HEIGHT, Texel } from '../../codes';
import { blockWidth, planes, planesEnd, pop, push, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y } from '../block';
import { NULL_ROWS } from '../heap';
import { floatsAcross, ROW_BYTES } from './across';
import { rgbeAcross } from './across-rgbe';
import { filterCarefully } from './careful';
import { floatsDown, rgbeDown } from './down';
import { ensureRows } from './pyramid';
import { tapLevelX, tapLevelY } from './taps';
import { texelBytes } from './texel';
import { Texture } from './texture';
import { floatWeights } from './weights';
import { hasRows } from './window';

const MOST_ROWS = 2 * BLOCK_HEIGHT + 6;

/** Whether the window of `p` is that of `above`, up to two rows further down. */
function follows(p: usize, above: usize): bool {
  const sameColumns = load<i32>(p, TAP_X) == load<i32>(above, TAP_X);
  const sameWeights = load<usize>(p, TAP_X_WEIGHTS) == load<usize>(above, TAP_X_WEIGHTS);
  return sameWeights && sameColumns && load<usize>(p, TAP_ROWS) - load<usize>(above, TAP_ROWS) <= 8;
}

export function filterColumns(texture: Texture, typical: f32): void {
  const isRgbe = texture.format == Texel.Rgbe;
  const bytes = texelBytes(texture.format);
  const step: usize = ((blockWidth + 3) & ~3) * 4;
  const end = planesEnd;
  const rows = push(MOST_ROWS * ROW_BYTES);
  for (let top = planes; top < planes + step; top += 4) {
    for (let p = top; p < end;) {
      const firstSlot = load<usize>(p, TAP_ROWS);
      if (firstSlot == 0 || firstSlot == NULL_ROWS) {
        if (firstSlot != 0) filterCarefully(texture, p, typical);
        p += step;
        continue;
      }
      let last = p;
      while (last + step < end && follows(last + step, last)) last += step;
      if (last != p || !hasRows(firstSlot)) {
        ensureRows(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_Y), load<i32>(last, TAP_Y) + 5);
      }

      const endSlot = load<usize>(last, TAP_ROWS) + 24;
      const offset = load<usize>(p, TAP_X) * bytes;
      const weights = floatWeights(load<usize>(p, TAP_X_WEIGHTS));
      if (isRgbe) rgbeAcross(firstSlot, endSlot, offset, weights, rows);
      else floatsAcross(firstSlot, endSlot, offset, bytes, weights, rows);
      for (; p <= last; p += step) {
        const window = rows + (load<usize>(p, TAP_ROWS) - firstSlot) * (ROW_BYTES / 4);
        const stands = isRgbe ? rgbeDown(p, window, typical) : floatsDown(p, window, typical) == 0;
        if (!stands) filterCarefully(texture, p, typical);
      }
    }
  }
  pop(rows);
}
