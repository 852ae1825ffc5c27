/**
 * DWA's lossy channels: squares of 8 × 8 under a discrete cosine transform, with halves for coefficients. The first
 * coefficient of each square (DC) is stored apart. The others (AC) come in zigzag order, with codes for runs of zeros.
 */
import { COEFFICIENTS, LINEAR_LIGHT, SCRATCH } from '../codes';
import { HALF_MAX, roundToHalf, times, widenHalves } from './lines';

/** This plus n stands for n zeros. Alone, it ends the square. */
const ZEROS: u32 = 0xff00;

/** Where each coefficient belongs, as 8 × row + column. */
// prettier-ignore
const ZIGZAG = memory.data<u8>([
  0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
  35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55,
  62, 63,
]);

const ROW_BYTES: usize = 32;
/** The cosine wave of each frequency, as a row of eight floats. */
const WAVES = memory.data(256, 16);
/** A square that has been transformed across but not yet down. It is left clear. */
const HALF_DONE = memory.data(256, 16);

/** A float keeps a half's ten bits of fraction when it loses this many. */
const DROPPED_BITS = 13;

let tabulated = false;

/** Light is stored with a gamma of 2.2 up to 1, and as a logarithm above. Ringing can overshoot the largest half. */
function toLinear(stored: f32): f32 {
  return roundToHalf(min(stored <= 1 ? Mathf.pow(stored, 2.2) : Mathf.exp(2.2 * (stored - 1)), HALF_MAX));
}

/** For a positive float that a half holds exactly. Scaling by 2^(15 − 127) gives it the half's exponent. */
function bitsOfHalf(value: f32): u32 {
  return reinterpret<u32>(value * reinterpret<f32>(15 << 23)) >> DROPPED_BITS;
}

export function tabulateDwa(): void {
  if (tabulated) return;
  tabulated = true;
  for (let i = 0; i < 64; i++) {
    const wave = i < 8 ? Math.SQRT1_2 : Math.cos(((2 * (i & 7) + 1) * (i >> 3) * Math.PI) / 16);
    store<f32>(WAVES + 4 * i, <f32>(wave / 2));
  }
  // The codes for runs keep the value 0.
  for (let half: u32 = 0; half < ZEROS; half++) store<u16>(SCRATCH + 2 * half, half);
  widenHalves(SCRATCH, ZEROS, COEFFICIENTS);
  // Only the normal halves give any light.
  for (let half = 0x400; half < 0x7c00; half++) {
    const stored = load<f32>(COEFFICIENTS + 4 * half);
    const light = bitsOfHalf(toLinear(stored));
    store<u16>(LINEAR_LIGHT + 2 * (reinterpret<u32>(stored) >> DROPPED_BITS), light);
    store<u16>(LINEAR_LIGHT + 2 * (reinterpret<u32>(-stored) >> DROPPED_BITS), light | 0x8000);
  }
}

/** How many coefficients a code stands for. The end of a square counts as 256. */
function spanOf(code: u32): u32 {
  return select<u32>(((code - 1) & 255) + 1, 1, code >= ZEROS);
}

/** Returns where the AC codes of `count` squares end, or 0 if that is beyond `end`. */
export function skipSquares(ac: usize, end: usize, count: u32): usize {
  for (; count > 0; count--) {
    for (let index: u32 = 1; index < 64; ac += 2) index += spanOf(load<u16>(ac));
    if (ac > end) return 0;
  }
  return ac;
}

/** Most coefficients are zero, so the pass across adds a wave for each of the others as it is read. */
function addWave(place: usize, code: u32): void {
  const coefficient = v128.load32_splat(4 * code, COEFFICIENTS);
  const row = (place >> 3) * ROW_BYTES;
  const wave = (place & 7) * ROW_BYTES;
  const left = f32x4.mul(coefficient, v128.load(wave, WAVES));
  const right = f32x4.mul(coefficient, v128.load(wave, WAVES + 16));
  v128.store(row, f32x4.add(v128.load(row, HALF_DONE), left), HALF_DONE);
  v128.store(row, f32x4.add(v128.load(row, HALF_DONE + 16), right), HALF_DONE + 16);
}

function term(coefficients: v128, frequency: usize, y: usize): v128 {
  return f32x4.mul(coefficients, v128.load32_splat(WAVES + frequency * ROW_BYTES + 4 * y));
}

/** Rows y and 7 − y are the sum and the difference of an even and an odd part. */
function storeRows(to: usize, rowBytes: usize, y: usize, even: v128, c1: v128, c3: v128, c5: v128, c7: v128): void {
  const odd = f32x4.add(f32x4.add(term(c1, 1, y), term(c3, 3, y)), f32x4.add(term(c5, 5, y), term(c7, 7, y)));
  v128.store(to + y * rowBytes, f32x4.add(even, odd));
  v128.store(to + (7 - y) * rowBytes, f32x4.sub(even, odd));
}

function takeRow(columns: usize, row: usize): v128 {
  const values = v128.load(columns + row * ROW_BYTES);
  v128.store(columns + row * ROW_BYTES, f32x4.splat(0));
  return values;
}

/** Transforms four columns of `HALF_DONE`. */
function transformDown(columns: usize, to: usize, rowBytes: usize): void {
  const c0 = takeRow(columns, 0);
  const c1 = takeRow(columns, 1);
  const c2 = takeRow(columns, 2);
  const c3 = takeRow(columns, 3);
  const c4 = takeRow(columns, 4);
  const c5 = takeRow(columns, 5);
  const c6 = takeRow(columns, 6);
  const c7 = takeRow(columns, 7);
  const outer = term(f32x4.add(c0, c4), 0, 0);
  const inner = term(f32x4.sub(c0, c4), 0, 0);
  const outerSwing = f32x4.add(term(c2, 2, 0), term(c6, 6, 0));
  const innerSwing = f32x4.add(term(c2, 2, 1), term(c6, 6, 1));
  storeRows(to, rowBytes, 0, f32x4.add(outer, outerSwing), c1, c3, c5, c7);
  storeRows(to, rowBytes, 1, f32x4.add(inner, innerSwing), c1, c3, c5, c7);
  storeRows(to, rowBytes, 2, f32x4.sub(inner, innerSwing), c1, c3, c5, c7);
  storeRows(to, rowBytes, 3, f32x4.sub(outer, outerSwing), c1, c3, c5, c7);
}

/**
 * Decodes a row of `count` squares, each of one or three components, into eight rows of floats for each component.
 * The DC values of the components are `dcStride` apart. Returns where the AC codes end, or 0 if that is beyond `end`.
 */
export function decodeSquares(
  ac: usize,
  end: usize,
  dc: usize,
  dcStride: usize,
  components: u32,
  count: u32,
  to: usize,
  rowBytes: usize,
): usize {
  for (; count > 0; count--, dc += 2, to += ROW_BYTES) {
    for (let component: u32 = 0; component < components; component++) {
      addWave(0, load<u16>(dc + component * dcStride));
      let index: u32 = 1;
      do {
        const code: u32 = load<u16>(ac);
        addWave(load<u8>(index, ZIGZAG), code);
        index += spanOf(code);
        ac += 2;
      } while (index < 64);
      const square = to + 8 * component * rowBytes;
      transformDown(HALF_DONE, square, rowBytes);
      transformDown(HALF_DONE + 16, square + 16, rowBytes);
    }
    if (ac > end) return 0;
  }
  return ac;
}

/** Makes a line of red, green or blue from Y′, Cb and Cr, which are `stride` apart, and turns it into halves of light. */
export function mixToLinear(from: usize, stride: usize, cbWeight: f32, crWeight: f32, count: usize, to: usize): void {
  const end = to + 2 * count;
  do {
    const chroma = f32x4.add(times(v128.load(from + stride), cbWeight), times(v128.load(from + 2 * stride), crWeight));
    const rounded = i32x4.add(f32x4.add(v128.load(from), chroma), i32x4.splat(1 << (DROPPED_BITS - 1)));
    const offsets = i32x4.shl(i32x4.shr_u(rounded, DROPPED_BITS), 1);
    const low = <u64>i64x2.extract_lane(offsets, 0);
    const high = <u64>i64x2.extract_lane(offsets, 1);
    store<u16>(to, load<u16>(<usize>low, LINEAR_LIGHT));
    store<u16>(to, load<u16>(<usize>(low >> 32), LINEAR_LIGHT), 2);
    store<u16>(to, load<u16>(<usize>high, LINEAR_LIGHT), 4);
    store<u16>(to, load<u16>(<usize>(high >> 32), LINEAR_LIGHT), 6);
    from += 16;
  } while ((to += 8) < end);
}
