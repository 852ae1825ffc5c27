/** What the encoders' kernels and their hosts must agree on. Both compilers read this file. */

/** Small tables are static data, and lie in the first page. Larger ones follow, and cost nothing until they are used. */
export const PAGE_BYTES = 65536;

/** Deflate: where each hash was last seen, and the symbols of one block. */
export const PLACES = PAGE_BYTES;
export const SYMBOLS = 2 * PAGE_BYTES;

/** JPEG: where in a block each coefficient of the zigzag lies, as 64 offsets. */
export const ZIGZAG = 6 * PAGE_BYTES;
/** For luma and then chroma: 64 words that the AC coefficients are multiplied by, and 32 bits for the DC. */
export const RECIPROCALS = ZIGZAG + 64;
export const RECIPROCALS_BYTES = 144;
/** Four Huffman tables of 32 bits a symbol: luma's DC and AC, and then chroma's. */
export const JPEG_TABLES = RECIPROCALS + 2 * RECIPROCALS_BYTES;
/** A table's last symbol is never written. It takes the code of all ones, which JPEG forbids. */
export const JPEG_SYMBOLS = 257;
/** The rest, up to the heap, is the JPEG kernels' own. */
export const JPEG_SCRATCH = ZIGZAG + 8192;

/** The host hands out the memory from here on. */
export const HEAP = 8 * PAGE_BYTES;

/** Kernels work in whole vectors, so they may read or write this far beyond either end of what they are given. */
export const MARGIN_BYTES = 128;
