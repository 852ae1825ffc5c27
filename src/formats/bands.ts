import type { Rows } from './image.js';

/** Cuts `rows` at every multiple of `bandRows`. */
export function* bandsOf({ first, end }: Rows, bandRows: number): Iterable<Rows> {
  for (let top = first; top < end; top += bandRows - (top % bandRows)) {
    yield { first: top, end: Math.min(end, top + bandRows - (top % bandRows)) };
  }
}
