/** What the OpenEXR kernels and their host must agree on. Both compilers read this file. */

/** Small tables are static data, and lie in the first page. Larger ones follow, and cost nothing until they are used. */
const PAGE_BYTES = 65536;

/** Any kernel may use this much for the length of one call. */
export const SCRATCH = PAGE_BYTES;
const SCRATCH_BYTES = 8 * PAGE_BYTES;

/** DWA's tables: a float for each half, and a half for each pattern of the top 19 bits of a float. */
export const COEFFICIENTS = SCRATCH + SCRATCH_BYTES;
export const LINEAR_LIGHT = COEFFICIENTS + (4 << 16);

/** The host hands out the memory from here on. */
export const HEAP = LINEAR_LIGHT + (2 << 19);

/**
 * Kernels work in whole vectors and whole runs, so they may read or write this far beyond either end of what they are
 * given. The longest run is 255 words.
 */
export const MARGIN_BYTES = 576;
