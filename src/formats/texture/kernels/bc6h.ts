/** BC6H, to RGB floats. It interpolates the bits of half floats as integers, which is close to a logarithmic scale. */
import { BC6H_MODE_BYTES, BC6H_MODES, ROW_BYTES, ROWS, STORED } from '../layout';
import { field, weightsAt } from './bits';
import { anchorsOf, subsetsOf } from './partitions';
import { halvesToFloats } from './plain';

/** Up to four endpoints, each as red, green and blue in 32-bit lanes. */
const ENDPOINTS = memory.data(64, 16);
const WEIGHTS = memory.data(16, 16);

/** Where the endpoints end in a block of two subsets, whose partition follows, and in a block of one. */
const PARTITION_AT = 77;
const LONE_INDICES_AT = 65;

/** Collects the endpoints' bits, which each mode scatters in its own way. */
function gather(block: usize, mode: usize): void {
  for (let i = 0; i < 4; i++) v128.store(ENDPOINTS + 16 * i, i32x4.splat(0));
  for (let run = mode + 8; load<u8>(run, 3) != 0; run += 4) {
    const to = ENDPOINTS + 4 * <usize>load<u8>(run);
    store<i32>(to, load<i32>(to) | (field(block, load<u8>(run, 2), load<u8>(run, 3)) << (<i32>load<u8>(run, 1))));
  }
}

function signExtended(values: v128, signBits: v128): v128 {
  return i32x4.sub(v128.xor(values, signBits), signBits);
}

/** Scales magnitudes from `width` bits to `full`. The least and the greatest stay so. */
function unquantise(values: v128, width: i32, full: i32): v128 {
  if (width >= full) return values;
  const centred = i32x4.add(i32x4.shl(values, full - width), i32x4.splat(1 << (full - width - 1)));
  const greatest = i32x4.ge_s(values, i32x4.splat((1 << width) - 1));
  return v128.andnot(v128.bitselect(i32x4.splat((1 << full) - 1), centred, greatest), i32x4.eq(values, i32x4.splat(0)));
}

/** Turns what `gather` left into endpoints of 16 bits. In most modes all but the first are differences from it. */
function widenEndpoints(mode: usize, count: i32, signed: bool): void {
  const width = <i32>load<u8>(mode, 1);
  const deltaSigns = i32x4(load<u16>(mode, 2), load<u16>(mode, 4), load<u16>(mode, 6), 0);
  const first = v128.load(ENDPOINTS);
  for (let i = 0; i < count; i++) {
    let values = v128.load(ENDPOINTS + 16 * i);
    if (i > 0 && v128.any_true(deltaSigns)) {
      values = v128.and(i32x4.add(first, signExtended(values, deltaSigns)), i32x4.splat((1 << width) - 1));
    }
    if (signed) {
      values = signExtended(values, i32x4.splat(1 << (width - 1)));
      const magnitudes = unquantise(i32x4.abs(values), width - 1, 15);
      values = v128.bitselect(i32x4.neg(magnitudes), magnitudes, i32x4.shr_s(values, 31));
    } else {
      values = unquantise(values, width, 16);
    }
    v128.store(ENDPOINTS + 16 * i, values);
  }
}

/** Scales by 31/32 of a half's range, so that the greatest value is the greatest finite half. */
function toHalves(values: v128, signed: bool): v128 {
  if (!signed) return i32x4.shr_u(i32x4.sub(i32x4.shl(values, 5), values), 6);
  const magnitudes = i32x4.abs(values);
  return v128.or(
    i32x4.shr_u(i32x4.sub(i32x4.shl(magnitudes, 5), magnitudes), 5),
    i32x4.shl(i32x4.shr_u(values, 31), 15),
  );
}

export function decodeBc6h(count: i32, signed: bool): void {
  for (let i = 0; i < count; i++) {
    const block = <usize>(STORED + 16 * i);
    // A mode that is reserved has one subset and no bits of endpoints, so it is black.
    const mode = <usize>(BC6H_MODES + BC6H_MODE_BYTES * field(block, 0, 5));
    const subsetCount = <i32>load<u8>(mode);
    gather(block, mode);
    widenEndpoints(mode, 2 * subsetCount, signed);

    const partition = field(block, PARTITION_AT, 5);
    const subsets = subsetsOf(subsetCount, partition);
    const indicesAt = subsetCount == 2 ? PARTITION_AT + 5 : LONE_INDICES_AT;
    v128.store(WEIGHTS, weightsAt(block, indicesAt, subsetCount == 2 ? 3 : 4, anchorsOf(subsetCount, partition)));

    for (let texel = 0; texel < 16; texel++) {
      const ends = ENDPOINTS + 32 * ((subsets >> (2 * texel)) & 1);
      const first = v128.load(ends);
      const step = i32x4.mul(i32x4.sub(v128.load(ends, 16), first), i32x4.splat(load<u8>(WEIGHTS + texel)));
      const values = i32x4.add(first, i32x4.shr_s(i32x4.add(step, i32x4.splat(32)), 6));
      // The next texel overwrites the fourth lane.
      v128.store((texel >> 2) * ROW_BYTES + 48 * i + 12 * (texel & 3), halvesToFloats(toHalves(values, signed)), ROWS);
    }
  }
}
