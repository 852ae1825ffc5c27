/** BC7, to RGBA bytes. The number of zero bits that a block starts with is its mode. */
import { ROW_BYTES, ROWS, STORED } from '../layout';
import { field, pickRow, rowOf, spread, weightsAt } from './bits';
import { anchorsOf, subsetsOf } from './partitions';

/** The columns of `MODES`. All but the first are numbers of bits, and a block has its fields in this order. */
const SUBSETS = 0;
const PARTITION = 1;
const ROTATION = 2;
const INDEX_SWAP = 3;
const COLOR = 4;
const ALPHA = 5;
/** Further low bits of the endpoints, each for all channels: one for an endpoint, or one for both of a subset. */
const P_BITS = 6;
const INDEX = 7;
const SECOND_INDEX = 8;
const COLUMNS = 9;

// prettier-ignore
const MODES = memory.data<u8>([
  3, 4, 0, 0, 4, 0, 6, 3, 0,
  2, 6, 0, 0, 6, 0, 2, 3, 0,
  3, 6, 0, 0, 5, 0, 0, 2, 0,
  2, 6, 0, 0, 7, 0, 4, 2, 0,
  1, 0, 2, 1, 5, 6, 0, 2, 3,
  1, 0, 2, 0, 7, 8, 0, 2, 2,
  1, 0, 0, 0, 7, 7, 2, 4, 0,
  2, 6, 0, 0, 5, 5, 4, 2, 0,
]);

/** Where the four bytes of a texel come from. A rotation swaps alpha with red, green or blue. */
const ROTATIONS = memory.data<u32>([0x03020100, 0x00020103, 0x01020300, 0x02030100]);

/** The first RGBA endpoint of each subset, and 16 bytes later the second. */
const ENDPOINTS = memory.data(32, 16);

function widthOf(mode: i32, column: i32): i32 {
  return load<u8>(MODES + COLUMNS * mode + column);
}

/** Fills `ENDPOINTS` from the fields at `position`, and returns the position of the indices. */
function readEndpoints(block: usize, position: i32, mode: i32): i32 {
  const count = 2 * widthOf(mode, SUBSETS);
  const colorBits = widthOf(mode, COLOR);
  const alphaBits = widthOf(mode, ALPHA);
  const pBits = widthOf(mode, P_BITS);
  const pBitsAt = position + count * (3 * colorBits + alphaBits);
  const extra = <i32>(pBits > 0);
  for (let i = 0; i < count; i++) {
    const at = position + i * colorBits;
    const pBit = field(block, pBitsAt + (pBits == count ? i : i >> 1), extra);
    const red = field(block, at, colorBits);
    const green = field(block, at + count * colorBits, colorBits);
    const blue = field(block, at + 2 * count * colorBits, colorBits);
    const rgb = toBytes(((red | (green << 8) | (blue << 16)) << extra) | (pBit * 0x010101), colorBits + extra);
    const stored = field(block, position + 3 * count * colorBits + i * alphaBits, alphaBits);
    const alpha = alphaBits == 0 ? 255 : toBytes((stored << extra) | pBit, alphaBits + extra);
    store<i32>(ENDPOINTS + 16 * (i & 1) + 4 * (i >> 1), rgb | (alpha << 24));
  }
  return pBitsAt + pBits;
}

/** Widens up to three values, a byte apart, from `width` bits to 8 by repeating their top bits. */
function toBytes(values: i32, width: i32): i32 {
  const high = values << (8 - width);
  return high | ((high >> width) & ((255 >> width) * 0x010101));
}

function interpolate(first: v128, second: v128, weights: v128): v128 {
  const rest = i8x16.sub(i8x16.splat(64), weights);
  const low = i16x8.add(i16x8.extmul_low_i8x16_u(first, rest), i16x8.extmul_low_i8x16_u(second, weights));
  const high = i16x8.add(i16x8.extmul_high_i8x16_u(first, rest), i16x8.extmul_high_i8x16_u(second, weights));
  const half = i16x8.splat(32);
  return i8x16.narrow_i16x8_u(i16x8.shr_u(i16x8.add(low, half), 6), i16x8.shr_u(i16x8.add(high, half), 6));
}

function decodeBlock(block: usize, mode: i32, to: usize): void {
  let position = mode + 1;
  const partition = field(block, position, widthOf(mode, PARTITION));
  position += widthOf(mode, PARTITION);
  const rotation = field(block, position, widthOf(mode, ROTATION));
  position += widthOf(mode, ROTATION);
  const swapsIndices = field(block, position, widthOf(mode, INDEX_SWAP)) != 0;
  position = readEndpoints(block, position + widthOf(mode, INDEX_SWAP), mode);

  // Modes 4 and 5 have a second set of indices, which is for alpha unless the two are swapped.
  const indexBits = widthOf(mode, INDEX);
  const secondBits = widthOf(mode, SECOND_INDEX);
  const weights = weightsAt(block, position, indexBits, anchorsOf(widthOf(mode, SUBSETS), partition));
  const others = secondBits == 0 ? weights : weightsAt(block, position + 16 * indexBits - 1, secondBits, 1);
  const takesFirst = i32x4.splat(swapsIndices ? 0xff000000 : 0xffffff);

  const subsets = spread(subsetsOf(widthOf(mode, SUBSETS), partition), 2);
  const order = i32x4.add(v128.load32_splat(ROTATIONS + 4 * rotation), i32x4(0, 0x04040404, 0x08080808, 0x0c0c0c0c));
  const firsts = v128.load(ENDPOINTS);
  const seconds = v128.load(ENDPOINTS + 16);
  for (let row = 0; row < 4; row++) {
    const along = v128.bitselect(rowOf(weights, row), rowOf(others, row), takesFirst);
    const texels = interpolate(pickRow(firsts, subsets, row), pickRow(seconds, subsets, row), along);
    v128.store(to + row * ROW_BYTES, i8x16.swizzle(texels, order));
  }
}

export function decodeBc7(count: i32): void {
  for (let i = 0; i < count; i++) {
    const mode = ctz(load<i32>(16 * i, STORED));
    if (mode < 8) decodeBlock(STORED + 16 * i, mode, ROWS + 16 * i);
    // The mode that is reserved is transparent black.
    else for (let row = 0; row < 4; row++) v128.store(row * ROW_BYTES + 16 * i, i32x4.splat(0), ROWS);
  }
}
