/** Radiance's run-length coding. Each of a scanline's four planes is a series of runs and literals. */
import { storeColumns } from './transpose';

/** A count above this is a run of the difference. Any other is a literal. */
const RUN: usize = 128;
const MAX_RUN: usize = 127;
const MAX_LITERAL: usize = 128;

/** Four pixels, as four bytes of each plane. */
function byPlane(at: usize): v128 {
  return i8x16.swizzle(v128.load(at), i8x16(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
}

function pixelsToPlanes(at: usize, planes: usize, stride: usize): void {
  const end = planes + stride;
  do {
    storeColumns(byPlane(at), byPlane(at + 16), byPlane(at + 32), byPlane(at + 48), planes, stride);
    at += 64;
  } while ((planes += 16) < end);
}

/** Where four equal bytes next start, or `end`. A shorter run saves nothing once it has split a literal in two. */
function nextRun(from: usize, end: usize): usize {
  for (; from < end; from += 16) {
    const bytes = v128.load(from);
    const twice = i8x16.eq(bytes, v128.load(from, 1));
    const again = v128.and(i8x16.eq(bytes, v128.load(from, 2)), i8x16.eq(bytes, v128.load(from, 3)));
    const starts = i8x16.bitmask(v128.and(twice, again));
    if (starts != 0) return from + ctz(starts) + 4 <= end ? from + ctz(starts) : end;
  }
  return end;
}

function runLength(from: usize, most: usize): usize {
  const value = v128.load8_splat(from);
  for (let count: usize = 0; count < most; count += 16) {
    const others = i8x16.bitmask(i8x16.ne(value, v128.load(from + count)));
    if (others != 0) return min(count + ctz(others), most);
  }
  return most;
}

function writePlane(from: usize, end: usize, to: usize): usize {
  while (from < end) {
    for (const run = nextRun(from, end); from < run;) {
      const count = min(run - from, MAX_LITERAL);
      store<u8>(to++, count);
      for (let i: usize = 0; i < count; i += 32) {
        v128.store(to + i, v128.load(from + i));
        v128.store(to + i, v128.load(from + i, 16), 16);
      }
      from += count;
      to += count;
    }
    if (from == end) break;
    const count = runLength(from, min(end - from, MAX_RUN));
    store<u8>(to++, RUN + count);
    store<u8>(to++, load<u8>(from));
    from += count;
  }
  return to;
}

/** Codes `length` pixels, and returns where they end. `planes` is room for a copy of them. */
export function writeScanline(pixels: usize, length: usize, planes: usize, to: usize): usize {
  const stride = (length + 15) & ~15;
  pixelsToPlanes(pixels, planes, stride);
  store<u32>(to, bswap<u32>(0x02020000 | length));
  to += 4;
  for (let plane = planes; plane < planes + 4 * stride; plane += stride) to = writePlane(plane, plane + length, to);
  return to;
}
