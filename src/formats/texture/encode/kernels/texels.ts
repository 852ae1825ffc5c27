/** Turns the rows of four blocks into a vector for each channel of each texel. */
import { STRIP, STRIP_ROW_BYTES } from '../layout';
import { add, all, BLUE, COLOR_BYTES, GREEN, mul } from './lanes';

export const COLORS = memory.data(16 * COLOR_BYTES, 16);
export const ALPHAS = memory.data(16 * 16, 16);

/** The same 32 bits of four blocks that lie `stride` bytes apart. */
function gather(at: usize, stride: usize): v128 {
  const two = v128.load32_lane(at + stride, v128.load32_zero(at), 1);
  return v128.load32_lane(at + 3 * stride, v128.load32_lane(at + 2 * stride, two, 2), 3);
}

function byteOf(words: v128, byte: i32): v128 {
  return f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(words, 8 * byte), i32x4.splat(255)));
}

/** From RGBA bytes, starting at block `first`. */
export function loadBytes(first: i32): void {
  for (let texel = 0; texel < 16; texel++) {
    const words = gather(STRIP + (texel >> 2) * STRIP_ROW_BYTES + 16 * first + 4 * (texel & 3), 16);
    const color = COLORS + COLOR_BYTES * texel;
    v128.store(color, byteOf(words, 0));
    v128.store(color, byteOf(words, 1), GREEN);
    v128.store(color, byteOf(words, 2), BLUE);
    v128.store(ALPHAS + 16 * texel, byteOf(words, 3));
  }
}

const GREATEST_HALF: i16 = 0x7bff;

/** A BC6H decoder multiplies by 31/64 and rounds down, so this is the middle of what gives each half. */
function toBc6hScale(halves: v128): v128 {
  return mul(add(f32x4.convert_i32x4_s(halves), all(0.5)), all(64.0 / 31));
}

function positiveAndFinite(halves: v128): v128 {
  return i16x8.min_s(i16x8.max_s(halves, i16x8.splat(0)), i16x8.splat(GREATEST_HALF));
}

/** From RGBA halves, whose bits are taken as integers. That is close to a logarithmic scale. */
export function loadHalves(first: i32): void {
  for (let texel = 0; texel < 16; texel++) {
    const at = STRIP + (texel >> 2) * STRIP_ROW_BYTES + 32 * first + 8 * (texel & 3);
    const redGreen = positiveAndFinite(gather(at, 32));
    const color = COLORS + COLOR_BYTES * texel;
    v128.store(color, toBc6hScale(v128.and(redGreen, i32x4.splat(0xffff))));
    v128.store(color, toBc6hScale(i32x4.shr_u(redGreen, 16)), GREEN);
    v128.store(color, toBc6hScale(v128.and(positiveAndFinite(gather(at + 4, 32)), i32x4.splat(0xffff))), BLUE);
  }
}
