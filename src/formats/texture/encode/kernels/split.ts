/** Divides a block into two subsets, by the one of BC6H's and BC7's partitions that best follows an edge in it. */
import { anchorsOf, subsetsOf } from '../../kernels/partitions';
import { add, all, laneOf, mul, square, sub } from './lanes';
import { ANCHOR, PROJECTIONS, SHARES, SUBSET_0, SUBSET_1, WHOLE } from './line';

/** The partition that each block was given. */
export const PARTITION = memory.data(16, 16);

const ROW_SUM_BYTES = 16 * (0x55 + 1);

/** For each row, the sum of the projections of any set of its texels. Two bits stand for a texel, as in a partition. */
const ROW_SUMS = memory.data(4 * ROW_SUM_BYTES, 16);

function sumRows(): v128 {
  let total = all(0);
  for (let row = 0; row < 4; row++) {
    const sums = ROW_SUMS + row * ROW_SUM_BYTES;
    // This counts through the sets in which only even bits are set.
    for (let set = 1; set != 0; set = (set - 0x55) & 0x55) {
      const lowest = v128.load(PROJECTIONS + 64 * row + 8 * ctz(set));
      v128.store(sums + 16 * set, add(v128.load(sums + 16 * (set & (set - 1))), lowest));
    }
    total = add(total, v128.load(sums + 16 * 0x55));
  }
  return total;
}

function rowSum(subsets: u32, row: i32): v128 {
  return v128.load(ROW_SUMS + row * ROW_SUM_BYTES + 16 * ((subsets >> (8 * row)) & 255));
}

/**
 * Picks, of the first `count` partitions, the one that explains most of the variance along the whole block's line.
 * That must be the last line that was fitted.
 */
export function choosePartition(count: i32): void {
  const mean = mul(sumRows(), all(1.0 / 16));
  let best = all(-1),
    choice = i32x4.splat(0);
  for (let partition = 0; partition < count; partition++) {
    const subsets = subsetsOf(2, partition);
    const size = <f32>popcnt(subsets);
    const sum = add(add(rowSum(subsets, 0), rowSum(subsets, 1)), add(rowSum(subsets, 2), rowSum(subsets, 3)));
    const explained = mul(square(sub(sum, mul(mean, all(size)))), all(1 / (size * (16 - size))));
    choice = v128.bitselect(i32x4.splat(partition), choice, f32x4.gt(explained, best));
    best = f32x4.pmax(best, explained);
  }
  v128.store(PARTITION, choice);
}

const SUBSETS = memory.data(16, 16);

/** Deals the whole block's shares out to the lines of the two subsets. */
export function splitShares(): void {
  for (let lane = 0; lane < 4; lane++) {
    store<u32>(SUBSETS + 4 * lane, subsetsOf(2, laneOf(PARTITION, lane)));
    store<i32>(SUBSET_1 + 4 * lane, 31 - clz<i32>(anchorsOf(2, laneOf(PARTITION, lane))), ANCHOR);
  }
  for (let texel = 0; texel < 16; texel++) {
    const isSecond = i32x4.shr_s(i32x4.shl(v128.load(SUBSETS), 31 - 2 * texel), 31);
    const share = v128.load(WHOLE + 16 * texel, SHARES);
    v128.store(SUBSET_0 + 16 * texel, v128.andnot(share, isSecond), SHARES);
    v128.store(SUBSET_1 + 16 * texel, v128.and(share, isSecond), SHARES);
  }
}
