/** The memory of the block encoders. Both compilers read this file. */

/** The modes of BC6H, as `bc6h-modes.ts` lays them out. */
export const MODE_TABLE = 16384;

/** The most texels of a row that are encoded in one call. */
export const STRIP_TEXELS = 2048;

/** Room for RGBA halves. The odd size keeps rows apart in the cache. */
export const STRIP_ROW_BYTES = 8 * STRIP_TEXELS + 320;

/** Four rows of texels, and the row of blocks that they become. */
export const STRIP = 32768;
export const ENCODED = STRIP + 4 * STRIP_ROW_BYTES;
