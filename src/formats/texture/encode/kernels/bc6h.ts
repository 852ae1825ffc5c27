/** Unsigned BC6H, in all its modes. The closer a block's endpoints are to each other, the more bits they can have. */
import { BC6H_MODE_BYTES } from '../../layout';
import { ENCODED, MODE_TABLE } from '../layout';
import { roundLine } from './grid';
import { add, all, BLUE, clamp, COLOR_BYTES, GREEN, laneOf, mul, sub, toIntegers } from './lanes';
import { chooseIndices, CODES, DECODED, fitLine, IDEAL, refitLine, SHARES, SUBSET_0, SUBSET_1, WHOLE } from './line';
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
import { COLORS, loadHalves } from './texels';

/** How the modes of one subset and of two start, from the coarsest endpoints to the finest. The first fits any block. */
const WHOLE_MODES = memory.data<u8>([0b00011, 0b00111, 0b01011, 0b01111]);
const SPLIT_MODES = memory.data<u8>([
  0b11110, 0b01, 0b10010, 0b10110, 0b11010, 0b01110, 0b00, 0b00010, 0b00110, 0b01010,
]);

/** What doubling the light adds to a value, and the greatest value. */
const STOP: f32 = (1024.0 * 64) / 31;
const GREATEST: f32 = 65535;

/** An RMS error of a hundredth of a stop cannot be seen, so such a block is not tried in two subsets. */
const WORTH_SPLITTING: f32 = 48 * (STOP / 100) * (STOP / 100);

/** The mode of each block, and how many codes its endpoints have. */
const MODE = memory.data(16, 16);
const CODE_COUNT = memory.data(16, 16);

function entryOf(start: i32): usize {
  return MODE_TABLE + BC6H_MODE_BYTES * start;
}

function brightestOf(texel: i32): v128 {
  const color = COLORS + COLOR_BYTES * texel;
  return f32x4.pmax(f32x4.pmax(v128.load(color), v128.load(color, GREEN)), v128.load(color, BLUE));
}

/**
 * On a logarithmic scale, an error in a black twig would count as much as one in the sky behind it. So a texel's share
 * halves for each `HALVING` that it is darker than the block's brightest. That also keeps the light of a sun.
 */
const HALVING: f32 = 1.5 * STOP;

function shareByBrightness(): void {
  let brightest = all(0);
  for (let texel = 0; texel < 16; texel++) brightest = f32x4.pmax(brightest, brightestOf(texel));
  for (let texel = 0; texel < 16; texel++) {
    const halvings = f32x4.pmin(mul(sub(brightest, brightestOf(texel)), all(1 / HALVING)), all(6));
    // The bits of a float are close to its logarithm.
    const share = i32x4.sub(all(1), i32x4.shl(toIntegers(f32x4.nearest(mul(halvings, all(256)))), 15));
    v128.store(WHOLE + 16 * texel, share, SHARES);
  }
}

/** Keeps one channel of the ideal endpoints of two lines in range, and returns how far apart they lie. */
function spreadOf(first: usize, second: usize): v128 {
  let low = all(GREATEST),
    high = all(0);
  for (let end = 0; end < 4; end++) {
    const at = (end < 2 ? first : second) + IDEAL + (end & 1) * COLOR_BYTES;
    const value = clamp(v128.load(at), all(0), all(GREATEST));
    v128.store(at, value);
    low = f32x4.pmin(low, value);
    high = f32x4.pmax(high, value);
  }
  return sub(high, low);
}

/** Rounding moves each endpoint by less than a step, so two steps short of a difference's sign bit always fits. */
function fits(spread: v128, entry: usize, channel: i32, step: f32): v128 {
  const signBit = <f32>load<u16>(entry + 2 * channel, 2);
  return signBit == 0 ? i32x4.splat(-1) : f32x4.le(spread, all((signBit - 2) * step));
}

/** Picks the finest mode that can hold the differences between the endpoints. */
function chooseMode(first: usize, second: usize, modes: usize, count: i32): void {
  const red = spreadOf(first, second);
  const green = spreadOf(first + GREEN, second + GREEN);
  const blue = spreadOf(first + BLUE, second + BLUE);
  for (let i = 0; i < count; i++) {
    const start = <i32>load<u8>(modes + i);
    const entry = entryOf(start);
    const codeCount = <f32>(1 << (<i32>load<u8>(entry, 1)));
    const step: f32 = 65536 / codeCount;
    const fit = v128.and(v128.and(fits(red, entry, 0, step), fits(green, entry, 1, step)), fits(blue, entry, 2, step));
    v128.store(MODE, v128.bitselect(i32x4.splat(start), v128.load(MODE), fit));
    v128.store(CODE_COUNT, v128.bitselect(all(codeCount), v128.load(CODE_COUNT), fit));
  }
}

/** Rounds a line for the chosen mode, and returns its error. A code is the middle of its step, but for the outermost. */
function settle(line: usize, lastIndex: f32, outwards: bool): v128 {
  const step = f32x4.div(all(65536), v128.load(CODE_COUNT));
  const lastCode = sub(v128.load(CODE_COUNT), all(1));
  roundLine(line, step, f32x4.floor(mul(step, all(0.5))), lastCode, outwards);
  for (let at = line; at < line + 2 * COLOR_BYTES; at += 16) {
    const code = f32x4.convert_i32x4_s(v128.load(at, CODES));
    const decoded = v128.bitselect(all(GREATEST), v128.load(at, DECODED), f32x4.eq(code, lastCode));
    v128.store(at, v128.and(decoded, f32x4.gt(code, all(0))), DECODED);
  }
  return chooseIndices(line, COLORS, lastIndex);
}

/** One block's endpoints as they are stored, laid out as the decoder has them. */
const ENDPOINTS = memory.data(64, 16);

function endpointOf(line: usize, end: i32, lane: i32): v128 {
  return i32x4(
    <i32>codeOf(line, 0, end, lane),
    <i32>codeOf(line, GREEN, end, lane),
    <i32>codeOf(line, BLUE, end, lane),
    0,
  );
}

/** Scatters the endpoints' bits as the block's mode has them. `high` is the rest of the block's upper half. */
function writeBlock(to: usize, lane: i32, first: usize, second: usize, high: u64): void {
  const entry = entryOf(laneOf(MODE, lane));
  const base = endpointOf(first, 0, lane);
  const origin = load<u16>(entry, 2) == 0 ? i32x4.splat(0) : base;
  v128.store(ENDPOINTS, base);
  v128.store(ENDPOINTS, i32x4.sub(endpointOf(first, 1, lane), origin), 16);
  v128.store(ENDPOINTS, i32x4.sub(endpointOf(second, 0, lane), origin), 32);
  v128.store(ENDPOINTS, i32x4.sub(endpointOf(second, 1, lane), origin), 48);
  let low = u64(laneOf(MODE, lane));
  for (let run = entry + 8; load<u8>(run, 3) != 0; run += 4) {
    const position = u64(load<u8>(run, 2));
    const bits = u64(
      (laneOf(ENDPOINTS, load<u8>(run)) >> (<i32>load<u8>(run, 1))) & ((1 << (<i32>load<u8>(run, 3))) - 1),
    );
    if (position < 64) low |= bits << position;
    high |= position < 64 ? bits >> (64 - position) : bits << (position - 64);
  }
  store<u64>(to + 16 * lane, low);
  store<u64>(to + 16 * lane, high, 8);
}

function attemptWhole(to: usize, outwards: bool): void {
  chooseMode(WHOLE, WHOLE, WHOLE_MODES, 4);
  let lanes = improved(settle(WHOLE, 15, outwards), i32x4.splat(-1));
  if (lanes != 0) packAnchored(WHOLE, 4);
  for (; lanes != 0; lanes &= lanes - 1) {
    writeBlock(to, ctz(lanes), WHOLE, WHOLE, withoutTopBit(indicesOf(WHOLE, ctz(lanes), 4), 0, 4) << 1);
  }
}

function attemptSplit(to: usize, allowed: v128): void {
  chooseMode(SUBSET_0, SUBSET_1, SPLIT_MODES, 10);
  let lanes = improved(add(settle(SUBSET_0, 7, false), settle(SUBSET_1, 7, false)), allowed);
  if (lanes == 0) return;
  packAnchored(SUBSET_0, 3);
  packAnchored(SUBSET_1, 3);
  for (; lanes != 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    const high = (u64(laneOf(PARTITION, lane)) << 13) | (splitIndicesOf(SUBSET_0, SUBSET_1, lane) << 18);
    writeBlock(to, lane, SUBSET_0, SUBSET_1, high);
  }
}

function encodeFour(to: usize): void {
  forgetAttempts();
  shareByBrightness();
  fitLine(WHOLE, COLORS);
  attemptWhole(to, true);
  refitLine(WHOLE, COLORS, 15);
  attemptWhole(to, false);

  const toSplit = worseThan(all(WORTH_SPLITTING));
  if (!v128.any_true(toSplit)) return;
  choosePartition(32);
  splitShares();
  fitLine(SUBSET_0, COLORS);
  fitLine(SUBSET_1, COLORS);
  attemptSplit(to, toSplit);
  refitLine(SUBSET_0, COLORS, 7);
  refitLine(SUBSET_1, COLORS, 7);
  attemptSplit(to, toSplit);
}

export function encodeBc6h(count: i32): void {
  for (let block = 0; block < count; block += 4) {
    loadHalves(block);
    encodeFour(ENCODED + 16 * block);
  }
}
