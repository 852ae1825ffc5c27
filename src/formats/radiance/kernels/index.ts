/** Radiance's run-length coding in AssemblyScript. Each of a scanline's four planes is a series of runs and literals. */
import { FILE, OVERRUN, PIXELS, PLANES, TRUNCATED } from '../codes';

/** A count above this is a run of the difference. Any other is a literal. */
const RUN = 128;
const MAX_RUN = 127;
const MAX_LITERAL = 128;

/** Reads `length` pixels from `at` in the file into the planes. Returns where they end, or what is wrong. */
export function readPlanes(at: i32, end: i32, length: i32): i32 {
  for (let to = 0, planeEnd = length; planeEnd <= 4 * length; planeEnd += length) {
    while (to < planeEnd) {
      if (at + 2 > end) return TRUNCATED;
      const code = <i32>load<u8>(at++, FILE);
      const count = code > RUN ? code - RUN : code;
      if (count == 0 || to + count > planeEnd) return OVERRUN;
      if (code > RUN) {
        const value = v128.load8_splat(at++, FILE);
        for (let i = 0; i < count; i += 16) v128.store(to + i, value, PLANES);
      } else {
        if (at + count > end) return TRUNCATED;
        for (let i = 0; i < count; i += 16) v128.store(to + i, v128.load(at + i, FILE), PLANES);
        at += count;
      }
      to += count;
    }
  }
  return at;
}

/** Four bytes of each of four planes ↔ four pixels. */
function transposed(bytes: v128): v128 {
  return i8x16.swizzle(bytes, i8x16(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
}

export function planesToPixels(length: i32): void {
  for (let x = 0; x < length; x += 4) {
    let bytes = v128.load32_zero(x, PLANES);
    bytes = v128.load32_lane(x + length, bytes, 1, PLANES);
    bytes = v128.load32_lane(x + 2 * length, bytes, 2, PLANES);
    bytes = v128.load32_lane(x + 3 * length, bytes, 3, PLANES);
    v128.store(4 * x, transposed(bytes), PIXELS);
  }
}

function pixelsToPlanes(length: i32, stride: i32): void {
  for (let x = 0; x < length; x += 4) {
    const bytes = transposed(v128.load(4 * x, PIXELS));
    v128.store32_lane(x, bytes, 0, PLANES);
    v128.store32_lane(x + stride, bytes, 1, PLANES);
    v128.store32_lane(x + 2 * stride, bytes, 2, PLANES);
    v128.store32_lane(x + 3 * stride, bytes, 3, PLANES);
  }
}

/** Where four equal bytes next start, or `end`. A shorter run saves nothing once it has split a literal in two. */
function nextRun(from: i32, end: i32): i32 {
  for (; from < end; from += 16) {
    const bytes = v128.load(from, PLANES);
    const twice = i8x16.eq(bytes, v128.load(from + 1, PLANES));
    const again = v128.and(i8x16.eq(bytes, v128.load(from + 2, PLANES)), i8x16.eq(bytes, v128.load(from + 3, PLANES)));
    const starts = i8x16.bitmask(v128.and(twice, again));
    if (starts != 0) return from + ctz(starts) + 4 <= end ? from + ctz(starts) : end;
  }
  return end;
}

function runLength(from: i32, most: i32): i32 {
  const value = v128.load8_splat(from, PLANES);
  for (let count = 0; count < most; count += 16) {
    const others = i8x16.bitmask(i8x16.ne(value, v128.load(from + count, PLANES)));
    if (others != 0) return min(count + ctz(others), most);
  }
  return most;
}

function writePlane(from: i32, end: i32, to: i32): i32 {
  while (from < end) {
    for (const run = nextRun(from, end); from < run;) {
      const count = min(run - from, MAX_LITERAL);
      store<u8>(to++, count, FILE);
      for (let i = 0; i < count; i += 16) v128.store(to + i, v128.load(from + i, PLANES), FILE);
      from += count;
      to += count;
    }
    if (from == end) break;
    const count = runLength(from, min(end - from, MAX_RUN));
    store<u8>(to++, RUN + count, FILE);
    store<u8>(to++, load<u8>(from, PLANES), FILE);
    from += count;
  }
  return to;
}

/** Codes `length` pixels into the start of the file's stretch, and returns how many bytes they take. */
export function writeScanline(length: i32): i32 {
  const stride = (length + 3) & ~3;
  pixelsToPlanes(length, stride);
  store<u32>(FILE, bswap<u32>(0x02020000 | length));
  let to = 4;
  for (let plane = 0; plane < 4; plane++) to = writePlane(plane * stride, plane * stride + length, to);
  return to;
}
