/** The first half of the filter over an HDR bitmap: six texels of each row become one colour, and their extremes. */
import { higher, lower } from './contrast';
import { weighSix } from './window';

/** What it leaves for each row. */
export const SUM: usize = 0;
export const LOW: usize = 16;
export const HIGH: usize = 32;
export const ROW_BYTES: usize = 48;

/** Takes the rows listed from `slot` up to `end`, `offset` bytes into each. With 12-byte texels the fourth lane means nothing. */
export function floatsAcross(slot: usize, end: usize, offset: usize, bytes: usize, weights: usize, rows: usize): void {
  do {
    const at = load<usize>(slot) + offset;
    const a = v128.load(at),
      b = v128.load(at + bytes),
      c = v128.load(at + 2 * bytes);
    const d = v128.load(at + 3 * bytes),
      e = v128.load(at + 4 * bytes),
      f = v128.load(at + 5 * bytes);
    v128.store(rows, weighSix(weights, a, b, c, d, e, f), SUM);
    v128.store(rows, lower(lower(lower(a, b), lower(c, d)), lower(e, f)), LOW);
    v128.store(rows, higher(higher(higher(a, b), higher(c, d)), higher(e, f)), HIGH);
    rows += ROW_BYTES;
  } while ((slot += 4) < end);
}
