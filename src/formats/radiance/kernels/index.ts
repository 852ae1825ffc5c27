/** Radiance's run-length coding in AssemblyScript. Each of a scanline's four planes is a series of runs and literals. */
import { FILE, OVERRUN, PIXELS, PLANES, TRUNCATED } from '../codes';

/** A count above this is a run of the difference. Any other is a literal. */
const RUN = 128;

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

/** Four bytes of each of four planes → four pixels. */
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
