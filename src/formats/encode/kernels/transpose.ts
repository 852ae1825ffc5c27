/** Transposes small matrices whose rows are vectors. */

function lowPairs(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function highPairs(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Stores the columns of four rows of four 32-bit lanes, `step` bytes apart. */
export function storeColumns(a: v128, b: v128, c: v128, d: v128, to: usize, step: usize): void {
  const lowAb = i32x4.shuffle(a, b, 0, 4, 1, 5);
  const lowCd = i32x4.shuffle(c, d, 0, 4, 1, 5);
  const highAb = i32x4.shuffle(a, b, 2, 6, 3, 7);
  const highCd = i32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, i64x2.shuffle(lowAb, lowCd, 0, 2));
  v128.store(to + step, i64x2.shuffle(lowAb, lowCd, 1, 3));
  v128.store(to + 2 * step, i64x2.shuffle(highAb, highCd, 0, 2));
  v128.store(to + 3 * step, i64x2.shuffle(highAb, highCd, 1, 3));
}

/** Stores the columns of 8 × 8 words: four from `left` on and four from `right` on, `step` bytes apart. */
export function transposeWords(from: usize, left: usize, right: usize, step: usize): void {
  const a = v128.load(from);
  const b = v128.load(from, 16);
  const c = v128.load(from, 32);
  const d = v128.load(from, 48);
  const e = v128.load(from, 64);
  const f = v128.load(from, 80);
  const g = v128.load(from, 96);
  const h = v128.load(from, 112);
  storeColumns(lowPairs(a, b), lowPairs(c, d), lowPairs(e, f), lowPairs(g, h), left, step);
  storeColumns(highPairs(a, b), highPairs(c, d), highPairs(e, f), highPairs(g, h), right, step);
}
