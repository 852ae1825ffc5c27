/** What the scanline kernels and their host must agree on. Both compilers read this file. */

/** Four planes, or one row, of the longest scanline. The kernels work 16 bytes at a time, and run over a little. */
const SCANLINE_BYTES = 4 * 65536 + 64;

/** The kernels' memory: a scanline as four planes, the same as pixels, and a stretch of the file. */
export const PLANES = 4096;
export const PIXELS = PLANES + SCANLINE_BYTES;
export const FILE = PIXELS + SCANLINE_BYTES;
/** What a `Cursor` reads for the longest scanline. */
export const FILE_BYTES = 8 * SCANLINE_BYTES;

/** Why a scanline could not be read. */
export const TRUNCATED = -1;
export const OVERRUN = -2;
