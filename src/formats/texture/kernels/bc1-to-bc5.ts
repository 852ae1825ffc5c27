/** BC1 to BC5. Each of 4 × 4 texels picks from a few values on a line between two endpoints. */
import { ROW_BYTES, ROWS, STORED } from '../layout';
import { pickRow, rowOf, spread } from './bits';

/** In 32768ths. A rounding multiplication by one of these gives the nearest integer to the quotient. */
const THIRD: i16 = 10923;
const FIFTH: i16 = 6554;
const SEVENTH: i16 = 4681;

/** RGBA in 16-bit lanes, from 5, 6 and 5 bits. The factors give the nearest byte to each. */
function endpoint(rgb565: u32): u64 {
  const red = ((rgb565 >> 11) * 527 + 23) >> 6;
  const green = (((rgb565 >> 5) & 63) * 259 + 33) >> 6;
  const blue = ((rgb565 & 31) * 527 + 23) >> 6;
  return (<u64>(red | (green << 16))) | ((<u64>(blue | (255 << 16))) << 32);
}

/** Four RGBA colours. In BC1 alone, endpoints in rising order trade one of those between for transparent black. */
function colorsAt(block: usize, mayCutOut: bool): v128 {
  const first = <u32>load<u16>(block);
  const second = <u32>load<u16>(block, 2);
  const ends = i64x2(endpoint(first), endpoint(second));
  const swapped = i64x2.shuffle(ends, ends, 1, 0);
  const between =
    mayCutOut && first <= second
      ? v128.and(i16x8.avgr_u(ends, swapped), i64x2(-1, 0))
      : i16x8.q15mulr_sat_s(i16x8.add(i16x8.shl(ends, 1), swapped), i16x8.splat(THIRD));
  return i8x16.narrow_i16x8_u(ends, between);
}

/** The 16 bytes of a BC4 block. Endpoints in rising order trade two of the steps between them for 0 and 255. */
function channelAt(block: usize): v128 {
  const first = i16x8.splat(load<u8>(block));
  const second = i16x8.splat(load<u8>(block, 1));
  const falls = load<u8>(block) > load<u8>(block, 1);
  const steps = i16x8.splat(falls ? 7 : 5);
  const along = falls ? i16x8(0, 7, 1, 2, 3, 4, 5, 6) : i16x8(0, 5, 1, 2, 3, 4, 0, 0);
  const sums = i16x8.add(i16x8.mul(first, i16x8.sub(steps, along)), i16x8.mul(second, along));
  let values = i16x8.q15mulr_sat_s(sums, i16x8.splat(falls ? SEVENTH : FIFTH));
  if (!falls) values = i32x4.replace_lane(values, 3, 255 << 16);
  return i8x16.swizzle(i8x16.narrow_i16x8_u(values, values), spread(load<u64>(block) >> 16, 3));
}

export function decodeBc1(count: i32): void {
  for (let i = 0; i < count; i++) {
    const colors = colorsAt(STORED + 8 * i, true);
    const picks = spread(load<u32>(8 * i, STORED + 4), 2);
    for (let row = 0; row < 4; row++) v128.store(row * ROW_BYTES + 16 * i, pickRow(colors, picks, row), ROWS);
  }
}

function storeWithAlphas(i: i32, alphas: v128): void {
  const colors = colorsAt(STORED + 16 * i + 8, false);
  const picks = spread(load<u32>(16 * i, STORED + 12), 2);
  for (let row = 0; row < 4; row++) {
    const texels = v128.bitselect(pickRow(colors, picks, row), rowOf(alphas, row), i32x4.splat(0xffffff));
    v128.store(row * ROW_BYTES + 16 * i, texels, ROWS);
  }
}

export function decodeBc2(count: i32): void {
  for (let i = 0; i < count; i++) {
    const nibbles = spread(load<u64>(16 * i, STORED), 4);
    storeWithAlphas(i, v128.or(nibbles, i32x4.shl(nibbles, 4)));
  }
}

export function decodeBc3(count: i32): void {
  for (let i = 0; i < count; i++) storeWithAlphas(i, channelAt(STORED + 16 * i));
}

/** To one byte a texel. */
export function decodeBc4(count: i32): void {
  for (let i = 0; i < count; i++) {
    const reds = channelAt(STORED + 8 * i);
    v128.store32_lane(4 * i, reds, 0, ROWS);
    v128.store32_lane(4 * i, reds, 1, ROWS + ROW_BYTES);
    v128.store32_lane(4 * i, reds, 2, ROWS + 2 * ROW_BYTES);
    v128.store32_lane(4 * i, reds, 3, ROWS + 3 * ROW_BYTES);
  }
}

/** To two bytes a texel. */
export function decodeBc5(count: i32): void {
  for (let i = 0; i < count; i++) {
    const reds = channelAt(STORED + 16 * i);
    const greens = channelAt(STORED + 16 * i + 8);
    const upper = v128.or(i16x8.extend_low_i8x16_u(reds), i16x8.shl(i16x8.extend_low_i8x16_u(greens), 8));
    const lower = v128.or(i16x8.extend_high_i8x16_u(reds), i16x8.shl(i16x8.extend_high_i8x16_u(greens), 8));
    v128.store64_lane(8 * i, upper, 0, ROWS);
    v128.store64_lane(8 * i, upper, 1, ROWS + ROW_BYTES);
    v128.store64_lane(8 * i, lower, 0, ROWS + 2 * ROW_BYTES);
    v128.store64_lane(8 * i, lower, 1, ROWS + 3 * ROW_BYTES);
  }
}
