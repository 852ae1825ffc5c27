/**
 * From RGB to quantised coefficients, in 16 bits. Y, Cb and Cr keep four bits of fraction, where libjpeg rounds them to
 * whole numbers, and that more than makes up for the rounding in this quicker transform.
 */
import { JPEG_SCRATCH, RECIPROCALS, RECIPROCALS_BYTES } from '../codes';
import { transposeWords } from './transpose';

/** A unit is 8 × 8 pixels: a block each of Y, Cb and Cr. So many at a time stay in the nearest cache. */
export const UNITS_A_STRIP: usize = 32;
export const BLOCK_BYTES: usize = 128;
export const UNIT_BYTES: usize = 3 * BLOCK_BYTES;
export const BLOCKS: usize = JPEG_SCRATCH;

/** Multiplies by a constant below 1. */
function times(values: v128, factor: f64): v128 {
  return i16x8.q15mulr_sat_s(values, i16x8.splat(<i16>(factor * 32768 + 0.5)));
}

/** Four pixels, as four bytes of each channel. */
function byChannel(at: usize): v128 {
  return i8x16.swizzle(v128.load(at), i8x16(0, 3, 6, 9, 1, 4, 7, 10, 2, 5, 8, 11, 0, 0, 0, 0));
}

/** Fills one row of the blocks of each unit, up to `end`. */
function convertRow(at: usize, to: usize, end: usize): void {
  do {
    const first = byChannel(at);
    const second = byChannel(at + 12);
    const redAndGreen = i32x4.shuffle(first, second, 0, 4, 1, 5);
    const red = i16x8.shl(i16x8.extend_low_i8x16_u(redAndGreen), 4);
    const green = i16x8.shl(i16x8.extend_high_i8x16_u(redAndGreen), 4);
    const blue = i16x8.shl(i16x8.extend_low_i8x16_u(i32x4.shuffle(first, second, 2, 6, 3, 7)), 4);
    // Taken from differences, the chroma of a grey is exactly 0.
    const tint = i16x8.add(times(i16x8.sub(red, green), 0.299), times(i16x8.sub(blue, green), 0.114));
    const luma = i16x8.add(green, tint);
    v128.store(to, i16x8.sub(luma, i16x8.splat(128 << 4)));
    v128.store(to, times(i16x8.sub(blue, luma), 1 / 1.772), BLOCK_BYTES);
    v128.store(to, times(i16x8.sub(red, luma), 1 / 1.402), 2 * BLOCK_BYTES);
    at += 24;
  } while ((to += UNIT_BYTES) < end);
}

/** The first pass makes room for the growth of the second, and the second quantises. */
function finish(block: usize, row: usize, value: v128, isSecond: bool, reciprocals: usize): void {
  v128.store(
    block + 16 * row,
    isSecond
      ? i16x8.q15mulr_sat_s(value, v128.load(reciprocals + 16 * row))
      : i16x8.shr_s(i16x8.add(value, i16x8.splat(4)), 3),
  );
}

/** The DCT of Arai, Agui and Nakajima, down each column. It leaves a scale on each output, which quantising removes. */
function transformColumns(block: usize, isSecond: bool, reciprocals: usize): void {
  const sum07 = i16x8.add(v128.load(block), v128.load(block, 112));
  const sum16 = i16x8.add(v128.load(block, 16), v128.load(block, 96));
  const sum25 = i16x8.add(v128.load(block, 32), v128.load(block, 80));
  const sum34 = i16x8.add(v128.load(block, 48), v128.load(block, 64));
  const less07 = i16x8.sub(v128.load(block), v128.load(block, 112));
  const less16 = i16x8.sub(v128.load(block, 16), v128.load(block, 96));
  const less25 = i16x8.sub(v128.load(block, 32), v128.load(block, 80));
  const less34 = i16x8.sub(v128.load(block, 48), v128.load(block, 64));

  const outer = i16x8.add(sum07, sum34);
  const inner = i16x8.add(sum16, sum25);
  finish(block, 0, i16x8.add(outer, inner), isSecond, reciprocals);
  finish(block, 4, i16x8.sub(outer, inner), isSecond, reciprocals);
  const bend = i16x8.sub(sum07, sum34);
  const turned = times(i16x8.add(i16x8.sub(sum16, sum25), bend), Math.SQRT1_2);
  finish(block, 2, i16x8.add(bend, turned), isSecond, reciprocals);
  finish(block, 6, i16x8.sub(bend, turned), isSecond, reciprocals);

  // A rotation by π/8 in three products: by cos 3π/8, by √2 cos 3π/8, and by √2 cos π/8, which is 1.3066.
  const near = i16x8.add(less34, less25);
  const far = i16x8.add(less16, less07);
  const shared = times(i16x8.sub(near, far), 0.382683433);
  const nearPart = i16x8.add(times(near, 0.5411961), shared);
  const farPart = i16x8.add(i16x8.add(times(far, 0.306562965), far), shared);
  const middle = times(i16x8.add(less25, less16), Math.SQRT1_2);
  const plus = i16x8.add(less07, middle);
  const minus = i16x8.sub(less07, middle);
  finish(block, 1, i16x8.add(plus, farPart), isSecond, reciprocals);
  finish(block, 7, i16x8.sub(plus, farPart), isSecond, reciprocals);
  finish(block, 5, i16x8.add(minus, nearPart), isSecond, reciprocals);
  finish(block, 3, i16x8.sub(minus, nearPart), isSecond, reciprocals);
}

export function reciprocalsOf(component: usize): usize {
  return RECIPROCALS + min<usize>(component, 1) * RECIPROCALS_BYTES;
}

/** Fills `BLOCKS` from eight rows of pixels. A row of a finished block holds one horizontal frequency. */
export function transformStrip(pixels: usize, stride: usize, units: usize): void {
  const end = BLOCKS + units * UNIT_BYTES;
  for (let row: usize = 0; row < 8; row++) convertRow(pixels + row * stride, BLOCKS + 16 * row, end);

  let block = BLOCKS;
  do transformColumns(block, false, 0);
  while ((block += BLOCK_BYTES) < end);

  block = BLOCKS;
  do transposeWords(block, block, block + 64, 16);
  while ((block += BLOCK_BYTES) < end);

  for (let component: usize = 0; component < 3; component++) {
    const reciprocals = reciprocalsOf(component);
    block = BLOCKS + component * BLOCK_BYTES;
    do transformColumns(block, true, reciprocals);
    while ((block += UNIT_BYTES) < end);
  }
}
