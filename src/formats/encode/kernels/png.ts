/** PNG's filters, and the choice between them. */
import { adler32 } from '../../deflate/kernels/zlib';
import { beginTrial, endTrial } from './deflate';
import { deflateMatches, deflateRuns } from './deflate-search';

/** The filters, as a file numbers them. 3 is the average of the pixels to the left and above. */
const NONE = 0;
const SUB = 1;
const UP = 2;
const PAETH = 4;

/** One row in so many is tried with every filter. */
const ROWS_A_TRIAL: usize = 32;

/** A match far back takes about three bytes, and the pixels that it stands for are seldom dear. */
const SHORTEST_MATCH = 8;

let rowBytes: usize = 0;
let pixelBytes: usize = 0;

/** PNG stores the high byte of a 16-bit sample first. */
export function swapBytes(at: usize, bytes: usize): void {
  const end = at + bytes;
  do v128.store(at, v128.or(i16x8.shl(v128.load(at), 8), i16x8.shr_u(v128.load(at), 8)));
  while ((at += 16) < end);
}

function distance(a: v128, b: v128): v128 {
  return i8x16.sub(i8x16.max_u(a, b), i8x16.min_u(a, b));
}

function isAtMost(a: v128, b: v128): v128 {
  return i8x16.eq(i8x16.min_u(a, b), a);
}

/** Whichever of the three is nearest to left + above − corner, worked out in eight bits. */
function paeth(left: v128, above: v128, corner: v128): v128 {
  const leftError = distance(above, corner);
  const aboveError = distance(left, corner);
  // If both are on one side of the corner, its error is the sum of theirs, and it cannot win.
  const isOneSide = i8x16.eq(isAtMost(corner, left), isAtMost(corner, above));
  const cornerError = v128.or(distance(leftError, aboveError), isOneSide);
  const other = v128.bitselect(above, corner, isAtMost(aboveError, cornerError));
  return v128.bitselect(left, other, isAtMost(leftError, i8x16.min_u(aboveError, cornerError)));
}

/** `hasLeft` masks the bytes of a row's first pixel, which have nothing to their left. */
function prediction(filter: i32, at: usize, back: usize, up: usize, hasLeft: v128): v128 {
  const left = v128.and(v128.load(at - back), hasLeft);
  if (filter == SUB) return left;
  const above = v128.load(at - up);
  if (filter == UP) return above;
  if (filter == PAETH) return paeth(left, above, v128.and(v128.load(at - up - back), hasLeft));
  return i8x16.sub(i8x16.avgr_u(left, above), v128.and(v128.xor(left, above), i8x16.splat(1)));
}

function filterRow(filter: i32, at: usize, to: usize): void {
  store<u8>(to++, filter);
  const back = pixelBytes;
  const up = rowBytes;
  if (filter == NONE) return memory.copy(to, at, up);
  const end = at + up;
  let hasLeft = i8x16.ge_s(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(<i8>back));
  do {
    v128.store(to, i8x16.sub(v128.load(at), prediction(filter, at, back, up, hasLeft)));
    hasLeft = i8x16.splat(-1);
    to += 16;
  } while ((at += 16) < end);
}

/** A filter leaves little but runs. Pixels as they are win where a pattern repeats, as that of dithering does. */
function deflateFiltered(filter: i32, from: usize, rows: usize, hasAbove: bool, filtered: usize): void {
  let end = filtered;
  for (let row: usize = 0; row < rows; row++, end += 1 + rowBytes) {
    filterRow(row > 0 || hasAbove ? filter : min(filter, SUB), from + row * rowBytes, end);
  }
  if (filter == NONE) deflateMatches(filtered, end, pixelBytes, 1 + rowBytes, SHORTEST_MATCH);
  else deflateRuns(filtered, end);
}

/** The usual guess, the least sum of differences, often picks a filter that takes a third more on a gradient. */
function bestFilter(from: usize, rows: usize, hasAbove: bool, filtered: usize): i32 {
  const tried = (rows + ROWS_A_TRIAL - 1) / ROWS_A_TRIAL;
  const first = rows / 2;
  let best = SUB;
  let fewestBits = u32.MAX_VALUE;
  for (let filter = PAETH; filter >= NONE; filter--) {
    beginTrial();
    deflateFiltered(filter, from + first * rowBytes, tried, hasAbove || first > 0, filtered);
    const bits = endTrial();
    if (bits < fewestBits) best = filter;
    fewestBits = min(bits, fewestBits);
  }
  return best;
}

/**
 * Adds rows of pixels to the stream, and returns the Adler-32 of what they became. With `hasAbove`, the row before
 * them is there too. `filtered` is room for the rows and a byte for each.
 */
export function deflateRows(
  from: usize,
  width: usize,
  rows: usize,
  bytesEach: usize,
  hasAbove: bool,
  filtered: usize,
): u32 {
  pixelBytes = bytesEach;
  rowBytes = width * bytesEach;
  deflateFiltered(bestFilter(from, rows, hasAbove, filtered), from, rows, hasAbove, filtered);
  return adler32(filtered, rows * (1 + rowBytes));
}
