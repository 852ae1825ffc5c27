/**
 * From quantised blocks to a list of symbols. Each entry has the offset of its symbol in the Huffman tables in its low
 * half, and the bits that follow the code in its high half.
 */
import { JPEG_SYMBOLS, ZIGZAG } from '../codes';
import { BLOCK_BYTES, BLOCKS, reciprocalsOf, UNIT_BYTES, UNITS_A_STRIP } from './jpeg-transform';

const TABLE_BYTES: usize = 4 * JPEG_SYMBOLS;
/** A symbol is the number of zeros before a coefficient, times 16, plus its size in bits. */
const BYTES_A_ZERO: usize = 4 * 16;
const END_OF_BLOCK: usize = 0;
const SIXTEEN_ZEROS: usize = 15 * BYTES_A_ZERO;

/** An entry for each value of up to 11 bits and a sign, as if no zeros came before it. This is the entry of 0. */
const VALUES: usize = BLOCKS + UNITS_A_STRIP * UNIT_BYTES + 4 * 2048;
/** For each row of a block, and each set of its eight coefficients: the same set as places in the zigzag. */
const ZIGZAG_SETS: usize = VALUES + 4 * 2048;
/** The last DC value of each component. */
export const PREDICTORS: usize = ZIGZAG_SETS + 8 * 256 * 8;
export const LIST: usize = PREDICTORS + 16;
export const LIST_BYTES: usize = 4 * 3 * 64 * UNITS_A_STRIP + 16;

/** The host has filled `ZIGZAG`. */
export function tabulateJpeg(): void {
  for (let value = -2047; value <= 2047; value++) {
    const size = 32 - clz(abs(value));
    const bits = (value < 0 ? value - 1 : value) & ((1 << size) - 1);
    store<u32>(VALUES + 4 * value, (bits << 16) | (4 * size));
  }
  // The DC coefficient is left out, as it is always written.
  for (let place: usize = 1; place < 64; place++) {
    const index: usize = load<u8>(ZIGZAG + place) >> 1;
    for (let set: usize = 0; set < 256; set++) {
      const entry = ZIGZAG_SETS + 8 * (256 * (index >> 3) + set);
      store<u64>(entry, load<u64>(entry) | ((<u64>((set >> (index & 7)) & 1)) << place));
    }
  }
}

function nonZerosOfTwoRows(block: usize, row: usize): u64 {
  const bytes = i8x16.narrow_i16x8_s(v128.load(block + 16 * row), v128.load(block + 16 * row, 16));
  const set = (<u32>i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0)))) ^ 0xffff;
  const table = ZIGZAG_SETS + 8 * 256 * row;
  return load<u64>(table + 8 * (set & 255)) | load<u64>(table + 8 * 256 + 8 * (set >> 8));
}

function entryOf(value: i32): u32 {
  return load<u32>(VALUES + 4 * value);
}

/** Lists the symbols of a strip's blocks, and returns where the list ends. */
export function listBlocks(units: usize): usize {
  const end = BLOCKS + units * UNIT_BYTES;
  let to = LIST;
  for (let block = BLOCKS, component: usize = 0; block < end; block += BLOCK_BYTES) {
    // The DC coefficient is the largest, and is quantised here with more bits than the others.
    const dc = (<i32>load<i16>(block) * load<i32>(reciprocalsOf(component), BLOCK_BYTES) + (1 << 19)) >> 20;
    const dcTable = min<usize>(component, 1) * 2 * TABLE_BYTES;
    store<u32>(to, entryOf(dc - load<i32>(4 * component, PREDICTORS)) + dcTable);
    store<i32>(4 * component, dc, PREDICTORS);
    to += 4;

    const table = dcTable + TABLE_BYTES;
    let places = nonZerosOfTwoRows(block, 0) | nonZerosOfTwoRows(block, 2);
    places |= nonZerosOfTwoRows(block, 4) | nonZerosOfTwoRows(block, 6);
    let next: usize = 1;
    for (; places != 0; places &= places - 1, to += 4) {
      const place = <usize>ctz(places);
      for (; place - next >= 16; next += 16, to += 4) store<u32>(to, table + SIXTEEN_ZEROS);
      store<u32>(to, entryOf(load<i16>(block + load<u8>(place, ZIGZAG))) + table + (place - next) * BYTES_A_ZERO);
      next = place + 1;
    }
    store<u32>(to, table + END_OF_BLOCK);
    to += 4 * <usize>(next < 64);
    component = select<usize>(0, component + 1, component == 2);
  }
  return to;
}
