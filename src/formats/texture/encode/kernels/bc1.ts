/** BC1 and BC3: four colours on a line, and in BC3 eight levels of alpha. */
import { ENCODED } from '../layout';
import { byteStep, roundChannel } from './grid';
import { add, all, BLUE, COLOR_BYTES, GREEN, mul, sub } from './lanes';
import {
  chooseIndices,
  fitChannel,
  fitLine,
  IDEAL,
  INDICES,
  LEVER,
  MEAN,
  refitLine,
  shareEqually,
  WHOLE,
} from './line';
import { codeOf, forgetAttempts, improved, indicesOf, packIndices } from './pack';
import { ALPHAS, COLORS, loadBytes } from './texels';

function bitsOf(channel: i32): i32 {
  return channel == GREEN ? 6 : 5;
}

function rgb565(end: i32, lane: i32): u64 {
  return (codeOf(WHOLE, 0, end, lane) << 11) | (codeOf(WHOLE, GREEN, end, lane) << 5) | codeOf(WHOLE, BLUE, end, lane);
}

/** The greater endpoint must come first, or the block would have three colours and a hole. */
function colorBlock(lane: i32): u64 {
  const first = rgb565(0, lane);
  const second = rgb565(1, lane);
  const places = first == second ? 0 : indicesOf(WHOLE, lane, 2) ^ (first < second ? 0xffffffff : 0);
  // From one end to the other, the indices are 0, 2, 3 and 1.
  const upper = (places >> 1) & 0x55555555;
  const indices = upper | (((places & 0x55555555) ^ upper) << 1);
  return max(first, second) | (min(first, second) << 16) | (indices << 32);
}

function attempt(to: usize, stride: i32, outwards: bool): void {
  for (let channel = 0; channel < COLOR_BYTES; channel += 16) {
    const bits = bitsOf(channel);
    roundChannel(WHOLE, channel, byteStep(bits), all(0), all(<f32>((1 << bits) - 1)), outwards);
  }
  let lanes = improved(chooseIndices(WHOLE, COLORS, 3), i32x4.splat(-1));
  if (lanes != 0) packIndices(WHOLE, 2, i32x4.splat(0));
  for (; lanes != 0; lanes &= lanes - 1) store<u64>(to + stride * ctz(lanes), colorBlock(ctz(lanes)));
}

/** Puts the mean colour a third of the way between neighbouring codes, which triples the shades of a smooth sky. */
function aimAtMean(): void {
  for (let channel = 0; channel < COLOR_BYTES; channel += 16) {
    const lastCode = <f32>((1 << bitsOf(channel)) - 1);
    const thirds = f32x4.nearest(mul(v128.load(WHOLE + channel, MEAN), all((3 * lastCode) / 255)));
    const first = f32x4.nearest(mul(thirds, all(1.0 / 3)));
    v128.store(WHOLE + channel, mul(first, all(255 / lastCode)), IDEAL);
    v128.store(WHOLE + channel, mul(sub(thirds, add(first, first)), all(255 / lastCode)), IDEAL + COLOR_BYTES);
  }
  v128.store(WHOLE, all(0), LEVER);
}

function refine(to: usize, stride: i32, turns: i32): void {
  for (let turn = 0; turn < turns; turn++) {
    refitLine(WHOLE, COLORS, 3);
    attempt(to, stride, false);
  }
}

function encodeColors(to: usize, stride: i32): void {
  forgetAttempts();
  fitLine(WHOLE, COLORS);
  attempt(to, stride, false);
  refine(to, stride, 2);
  fitLine(WHOLE, COLORS);
  attempt(to, stride, true);
  refine(to, stride, 1);
  aimAtMean();
  attempt(to, stride, false);
}

function encodeAlphas(to: usize): void {
  fitChannel(WHOLE, ALPHAS, 7);
  // From one end to the other, the indices are 0, 2, 3, 4, 5, 6, 7 and 1.
  for (let at = WHOLE + INDICES; at < WHOLE + INDICES + 256; at += 16) {
    v128.store(at, i8x16.swizzle(i64x2(0x0107060504030200, 0), v128.load(at)));
  }
  packIndices(WHOLE, 3, i32x4.splat(0));
  for (let lane = 0; lane < 4; lane++) {
    const ends = codeOf(WHOLE, 0, 0, lane) | (codeOf(WHOLE, 0, 1, lane) << 8);
    store<u64>(to + 16 * lane, ends | (indicesOf(WHOLE, lane, 3) << 16));
  }
}

export function encodeBc1(count: i32): void {
  shareEqually(WHOLE);
  for (let block = 0; block < count; block += 4) {
    loadBytes(block);
    encodeColors(ENCODED + 8 * block, 8);
  }
}

export function encodeBc3(count: i32): void {
  shareEqually(WHOLE);
  for (let block = 0; block < count; block += 4) {
    loadBytes(block);
    encodeAlphas(ENCODED + 16 * block);
    encodeColors(ENCODED + 16 * block + 8, 16);
  }
}
