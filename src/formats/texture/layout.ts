/** The memory of the texture kernels. Both compilers read this file. */

/** The modes of BC6H, by the first five bits of a block. `bc6h-modes.ts` says what an entry holds. */
export const BC6H_MODES = 8192;
export const BC6H_MODE_BYTES = 128;

/** For `shuffle`: 16 bytes that say where each byte comes from, then 16 that are set whatever comes. */
export const SHUFFLE = BC6H_MODES + 32 * BC6H_MODE_BYTES;

/** The widest row of RGBA floats. The kernels run over a little, and the odd size keeps rows apart in the cache. */
export const ROW_BYTES = 16 * 65536 + 320;

/** A row of blocks or texels as the file has it, and the one or four rows that it becomes. */
export const STORED = 16384;
export const ROWS = STORED + ROW_BYTES;
export const END = ROWS + 4 * ROW_BYTES;
