/**
 * BC7, in three of its modes. Mode 6 has one line of 16 shades. Mode 5 gives alpha, or else the channel that strays
 * most, a line of its own. Mode 1 has two subsets, for edges. A block's least and greatest alpha are always exact.
 */
import { ENCODED } from '../layout';
import { byteStep, roundLine } from './grid';
import { add, all, BLUE, COLOR_BYTES, GREEN, laneOf, toIntegers } from './lanes';
import {
  CHANNEL,
  chooseIndices,
  ERRORS,
  fitChannel,
  fitLine,
  refitLine,
  shareEqually,
  SUBSET_0,
  SUBSET_1,
  WHOLE,
} from './line';
import {
  codeOf,
  forgetAttempts,
  improved,
  indicesOf,
  packAnchored,
  splitIndicesOf,
  withoutTopBit,
  worseThan,
} from './pack';
import { choosePartition, PARTITION, splitShares } from './split';
import { ALPHAS, COLORS, loadBytes } from './texels';

/** Below this squared error, which is half a level RMS, the coarse endpoints of mode 1 seldom do better. */
const WORTH_SPLITTING: f32 = 24;

/** Mode 5's texels: the channel that has its own line, the rest with alpha in its place, and which it is. */
const LONE = memory.data(256, 16);
const REST = memory.data(16 * COLOR_BYTES, 16);
const ROTATION = memory.data(16, 16);

/** The low bit that mode 1's endpoints share in each subset. */
const P_BITS = memory.data(32, 16);

/** Both codes of one channel. */
function pairOf(line: usize, channel: i32, bits: u64, lane: i32): u64 {
  return codeOf(line, channel, 0, lane) | (codeOf(line, channel, 1, lane) << bits);
}

/** The 42 bits of the 7-bit endpoints of modes 5 and 6. */
function endpointsOf(lane: i32): u64 {
  return pairOf(WHOLE, 0, 7, lane) | (pairOf(WHOLE, GREEN, 7, lane) << 14) | (pairOf(WHOLE, BLUE, 7, lane) << 28);
}

/** All four channels share an endpoint's low bit, so the block's one alpha settles it. */
function attemptMode6(to: usize, allowed: v128, outwards: bool): void {
  const lowBit = f32x4.convert_i32x4_s(v128.and(toIntegers(v128.load(ALPHAS)), i32x4.splat(1)));
  roundLine(WHOLE, all(2), lowBit, all(127), outwards);
  let lanes = improved(chooseIndices(WHOLE, COLORS, 15), allowed);
  if (lanes != 0) packAnchored(WHOLE, 4);
  for (; lanes != 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    const alpha = u64(<i32>load<f32>(ALPHAS + 4 * lane));
    const alphas = (alpha >> 1) | ((alpha >> 1) << 7) | ((alpha & 1) << 14);
    store<u64>(to + 16 * lane, (1 << 6) | (endpointsOf(lane) << 7) | (alphas << 49));
    store<u64>(to + 16 * lane, (alpha & 1) | (withoutTopBit(indicesOf(WHOLE, lane, 4), 0, 4) << 1), 8);
  }
}

/** In opaque blocks, swaps alpha with the channel that the last attempt served worst. */
function rotate(isOpaque: v128): void {
  const red = v128.load(WHOLE, ERRORS);
  const green = v128.load(WHOLE, ERRORS + GREEN);
  const blue = v128.load(WHOLE, ERRORS + BLUE);
  const greenOrBlue = v128.bitselect(i32x4.splat(2), i32x4.splat(3), f32x4.gt(green, blue));
  const rotation = v128.and(
    v128.bitselect(i32x4.splat(1), greenOrBlue, f32x4.gt(red, f32x4.pmax(green, blue))),
    isOpaque,
  );
  v128.store(ROTATION, rotation);
  memory.copy(LONE, ALPHAS, 256);
  for (let channel = 0; channel < 3; channel++) {
    const isLone = i32x4.eq(rotation, i32x4.splat(channel + 1));
    for (let texel = 0, at = 16 * channel; texel < 16; texel++, at += COLOR_BYTES) {
      const value = v128.load(COLORS + at);
      v128.store(REST + at, v128.bitselect(all(255), value, isLone));
      v128.store(LONE + 16 * texel, v128.bitselect(value, v128.load(LONE + 16 * texel), isLone));
    }
  }
}

function attemptMode5(to: usize, loneError: v128, outwards: bool): void {
  roundLine(WHOLE, byteStep(7), all(0), all(127), outwards);
  let lanes = improved(add(chooseIndices(WHOLE, REST, 3), loneError), i32x4.splat(-1));
  if (lanes != 0) packAnchored(WHOLE, 2);
  for (; lanes != 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    const lone = pairOf(CHANNEL, 0, 8, lane);
    const indices =
      withoutTopBit(indicesOf(WHOLE, lane, 2), 0, 2) | (withoutTopBit(indicesOf(CHANNEL, lane, 2), 0, 2) << 31);
    store<u64>(to + 16 * lane, (1 << 5) | (u64(laneOf(ROTATION, lane)) << 6) | (endpointsOf(lane) << 8) | (lone << 50));
    store<u64>(to + 16 * lane, (lone >> 14) | (indices << 2), 8);
  }
}

/** Rounds a subset's endpoints with whichever low bit moves them less, and returns the subset's error. */
function settleSubset(line: usize, pBit: usize): v128 {
  const step = add(byteStep(7), byteStep(7));
  const isOdd = f32x4.lt(
    roundLine(line, step, byteStep(7), all(63), false),
    roundLine(line, step, all(0), all(63), false),
  );
  roundLine(line, step, v128.and(byteStep(7), isOdd), all(63), false);
  v128.store(pBit, i32x4.neg(isOdd));
  return chooseIndices(line, COLORS, 7);
}

function quartetOf(channel: i32, lane: i32): u64 {
  return pairOf(SUBSET_0, channel, 6, lane) | (pairOf(SUBSET_1, channel, 6, lane) << 12);
}

function attemptMode1(to: usize, allowed: v128): void {
  let lanes = improved(add(settleSubset(SUBSET_0, P_BITS), settleSubset(SUBSET_1, P_BITS + 16)), allowed);
  if (lanes == 0) return;
  packAnchored(SUBSET_0, 3);
  packAnchored(SUBSET_1, 3);
  for (; lanes != 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    const start = u64((1 << 1) | (laneOf(PARTITION, lane) << 2));
    const blues = quartetOf(BLUE, lane);
    const pBits = u64(laneOf(P_BITS, lane) | (laneOf(P_BITS + 16, lane) << 1));
    store<u64>(to + 16 * lane, start | (quartetOf(0, lane) << 8) | (quartetOf(GREEN, lane) << 32) | (blues << 56));
    store<u64>(to + 16 * lane, (blues >> 8) | (pBits << 16) | (splitIndicesOf(SUBSET_0, SUBSET_1, lane) << 18), 8);
  }
}

function encodeFour(to: usize): void {
  let hasOneAlpha = i32x4.splat(-1);
  for (let at = ALPHAS + 16; at < ALPHAS + 256; at += 16) {
    hasOneAlpha = v128.and(hasOneAlpha, f32x4.eq(v128.load(at), v128.load(ALPHAS)));
  }
  const isOpaque = v128.and(hasOneAlpha, f32x4.eq(v128.load(ALPHAS), all(255)));

  forgetAttempts();
  fitLine(WHOLE, COLORS);
  attemptMode6(to, hasOneAlpha, true);
  if (!v128.any_true(worseThan(all(0)))) return;
  refitLine(WHOLE, COLORS, 15);
  attemptMode6(to, hasOneAlpha, false);

  const toSplit = v128.and(worseThan(all(WORTH_SPLITTING)), isOpaque);
  if (v128.any_true(toSplit)) {
    choosePartition(64);
    splitShares();
    fitLine(SUBSET_0, COLORS);
    fitLine(SUBSET_1, COLORS);
    attemptMode1(to, toSplit);
    refitLine(SUBSET_0, COLORS, 7);
    refitLine(SUBSET_1, COLORS, 7);
    attemptMode1(to, toSplit);
  }

  rotate(isOpaque);
  const loneError = fitChannel(CHANNEL, LONE, 3);
  if (!v128.any_true(worseThan(loneError))) return;
  packAnchored(CHANNEL, 2);
  fitLine(WHOLE, REST);
  attemptMode5(to, loneError, true);
  refitLine(WHOLE, REST, 3);
  attemptMode5(to, loneError, false);
}

export function encodeBc7(count: i32): void {
  shareEqually(WHOLE);
  shareEqually(CHANNEL);
  for (let block = 0; block < count; block += 4) {
    loadBytes(block);
    encodeFour(ENCODED + 16 * block);
  }
}
