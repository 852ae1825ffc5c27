/** The picture's size and sampling, and the rows of samples that are kept of it. */
import { VARIABLE } from './layout';

/** Each component keeps its last rows in a ring: upsampling looks one row back, into the strip before. */
const RING_ROWS = 32;

export let width = 0;
export let height = 0;
/** Luma samples for each chroma sample. */
export let across = 1;
export let down = 1;
export let stride: usize = 0;

export function setFrame(columns: i32, rows: i32, lumaAcross: i32, lumaDown: i32): void {
  width = columns;
  height = rows;
  across = lumaAcross;
  down = lumaDown;
  stride = ((columns + 15) & ~15) + 64;
}

export function rowOf(component: i32, row: i32): usize {
  return VARIABLE + (component * RING_ROWS + (row & (RING_ROWS - 1))) * stride;
}

/** Three spare rows of 16 bits follow the rings. */
export function wordRow(index: i32): usize {
  return VARIABLE + (3 * RING_ROWS + 2 * index) * stride + 16;
}

export function stripAddress(): usize {
  return wordRow(3);
}

/** A strip has 17 rows at most. */
export function stripEnd(): usize {
  return stripAddress() + 17 * 3 * stride;
}
