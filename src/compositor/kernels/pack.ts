/** Quantises a block of colour planes into the bytes of a file. */
import { ChannelType } from '../codes';
import { blockHeight, blockWidth, blockX, blockY, planeBytes, pop, push } from './block';
import { storeColor } from './color';
import { toHalf } from './half';
import { Address, ALPHA, BLUE, Colors, GREEN, RED } from './planes';
import { toRgbe } from './rgbe';
import { add, counting, highHalves, joinBytes, lowHalves, saturate, splatInt, times, toFloat, toInt } from './simd';
import { where, zipHigh, zipLow } from './simd';

/**
 * Just under ±½, from the R2 low-discrepancy sequence: its noise is all fine grain, its mean is 0, and it leaves alone
 * a value that is already a whole level. Columns repeat with `period`, so both ends of a welded map stay equal.
 */
export function ditherAt(x: i32, y: i32, period: i32): v128 {
  const columns = counting(x);
  const wrapped = i32x4.sub(columns, where(i32x4.ge_s(columns, splatInt(period)), splatInt(period)));
  const turn = i32x4.add(i32x4.mul(wrapped, splatInt(0xc13fa9a9)), splatInt(y * 0x91e10da5));
  return times(toFloat(turn), 0.49 / 2147483648.0);
}

/** Adds less than half of one of `levels` to each channel. */
export function dither(color: Colors, levels: f32, period: i32): void {
  for (let row = 0, c = color; row < blockHeight; row++) {
    for (let column = 0; column < blockWidth; column += 4, c += 16) {
      const noise = times(ditherAt(blockX + column, blockY + row, period), 1 / levels);
      storeColor(
        c,
        add(v128.load(c, RED), noise),
        add(v128.load(c, GREEN), noise),
        add(v128.load(c, BLUE), noise),
        add(v128.load(c, ALPHA), noise),
      );
    }
  }
}

function toLevels(value: v128, levels: f32): v128 {
  return toInt(times(saturate(value), levels));
}

function storeTwelveBytes(to: usize, bytes: v128): void {
  v128.store64_lane(to, bytes, 0);
  v128.store32_lane(to, bytes, 2, 8);
}

function storeWords(to: usize, channels: i32, a: v128, b: v128, c: v128, d: v128): void {
  const ab = v128.or(a, i32x4.shl(b, 16));
  const cd = v128.or(c, i32x4.shl(d, 16));
  if (channels == 4) {
    v128.store(to, zipLow(ab, cd));
    v128.store(to, zipHigh(ab, cd), 16);
  } else {
    const squeeze = i8x16(0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, -1, -1, -1, -1);
    storeTwelveBytes(to, i8x16.swizzle(zipLow(ab, cd), squeeze));
    storeTwelveBytes(to + 12, i8x16.swizzle(zipHigh(ab, cd), squeeze));
  }
}

/** With three channels each pixel overwrites the spill of the one before, and the last does not spill. */
function storeFloats(to: usize, channels: i32, a: v128, b: v128, c: v128, d: v128): void {
  const step = channels * 4;
  v128.store(to, lowHalves(zipLow(a, b), zipLow(c, d)));
  v128.store(to + step, highHalves(zipLow(a, b), zipLow(c, d)));
  v128.store(to + 2 * step, lowHalves(zipHigh(a, b), zipHigh(c, d)));
  const last = highHalves(zipHigh(a, b), zipHigh(c, d));
  if (channels == 4) v128.store(to + 3 * step, last);
  else storeTwelveBytes(to + 3 * step, last);
}

/** Replaces the first plane with one word for each pixel. */
function toBytes(color: Colors, first: usize, third: usize): void {
  const end = color + planeBytes;
  let c = color;
  do {
    const a = toLevels(v128.load(c + first), 255);
    const b = toLevels(v128.load(c, GREEN), 255);
    v128.store(c, joinBytes(a, b, toLevels(v128.load(c + third), 255), toLevels(v128.load(c, ALPHA), 255)));
  } while ((c += 16) < end);
}

function toRgbeWords(color: Colors): void {
  const end = color + planeBytes;
  let c = color;
  do v128.store(c, toRgbe(v128.load(c, RED), v128.load(c, GREEN), v128.load(c, BLUE)));
  while ((c += 16) < end);
}

/** Replaces each channel with its 16 bits. */
function toWords(color: Colors, half: bool): void {
  for (let plane = color; plane <= color + ALPHA; plane += GREEN) {
    for (let c = plane, end = plane + planeBytes; c < end; c += 16) {
      v128.store(c, half ? toHalf(v128.load(c)) : toLevels(v128.load(c), 65535));
    }
  }
}

function storeFour(to: usize, c: Colors, pixelBytes: usize, type: ChannelType, first: usize, third: usize): void {
  if (pixelBytes == 3) {
    storeTwelveBytes(to, i8x16.swizzle(v128.load(c), i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1)));
  } else if (pixelBytes == 4) {
    v128.store(to, v128.load(c));
  } else if (type == ChannelType.F32) {
    storeFloats(
      to,
      <i32>pixelBytes / 4,
      v128.load(c + first),
      v128.load(c, GREEN),
      v128.load(c + third),
      v128.load(c, ALPHA),
    );
  } else {
    storeWords(
      to,
      <i32>pixelBytes / 2,
      v128.load(c + first),
      v128.load(c, GREEN),
      v128.load(c + third),
      v128.load(c, ALPHA),
    );
  }
}

/** `target` is the block's top left pixel, and `rowStep` is negative in a bottom-up file. The colours are overwritten. */
export function pack(
  color: Colors,
  target: Address,
  rowStep: isize,
  pixelBytes: usize,
  type: ChannelType,
  bgr: bool,
): void {
  const first = bgr ? BLUE : RED;
  const third = bgr ? RED : BLUE;
  if (type == ChannelType.U8) toBytes(color, first, third);
  else if (type == ChannelType.Rgbe) toRgbeWords(color);
  else if (type != ChannelType.F32) toWords(color, type == ChannelType.F16);

  const whole = blockWidth & ~3;
  // Pixels are stored four at a time, and those beyond a row's end belong to another thread. So a last few are copied.
  const spare = push(64);
  for (let row = 0, c = color; row < blockHeight; row++, target += rowStep) {
    let to = target;
    const end = c + whole * 4;
    // The commonest case has a loop of its own, with no tests in it.
    if (pixelBytes == 3) for (; c < end; c += 16, to += 12) storeFour(to, c, 3, type, first, third);
    else for (; c < end; c += 16, to += 4 * pixelBytes) storeFour(to, c, pixelBytes, type, first, third);
    if (whole == blockWidth) continue;
    storeFour(spare, c, pixelBytes, type, first, third);
    memory.copy(to, spare, (blockWidth - whole) * pixelBytes);
    c += 16;
  }
  pop(spare);
}
