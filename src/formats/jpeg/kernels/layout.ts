/** The decoder's own memory. Static data lies below the inbox. */

/** Where the host puts tables and pieces of the file. */
export const INBOX: usize = 4096;

/** For each component: its quantisers, and a Huffman table for DC and one for AC. */
export const TABLES: usize = INBOX + 65536;
export const HUFFMAN_BYTES: usize = 4096 + 512;
export const COMPONENT_BYTES: usize = 256 + 2 * HUFFMAN_BYTES;

/** One block of coefficients, and the same between the two passes of its transform. */
export const BLOCK: usize = TABLES + 3 * COMPONENT_BYTES;
export const HALF_DONE: usize = BLOCK + 128;

/** The last DC value of each component. */
export const PREDICTORS: usize = HALF_DONE + 128;

/** From here on, sizes depend on the image. */
export const VARIABLE: usize = PREDICTORS + 64;
