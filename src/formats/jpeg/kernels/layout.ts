/** The decoder's own memory. Static data lies below the inbox. */
import { MOST_SCANS } from '../codes';

/** Where the host puts tables and pieces of the file. */
export const INBOX: usize = 4096;

/** For each component, 64 pairs of a quantiser and a place. */
export const QUANTISERS: usize = INBOX + 65536;

/** One block of coefficients, and the same between the two passes of its transform. */
export const BLOCK_BYTES: usize = 128;
export const BLOCK: usize = QUANTISERS + 3 * 256;
export const HALF_DONE: usize = BLOCK + BLOCK_BYTES;

/** Each scan has its state, and for each component a Huffman table for DC and one for AC. */
export const SCANS: usize = HALF_DONE + BLOCK_BYTES;
export const SCAN_STATE_BYTES: usize = 128;
export const HUFFMAN_BYTES: usize = 4096 + 512;
export const SCAN_BYTES: usize = SCAN_STATE_BYTES + 6 * HUFFMAN_BYTES;

/** From here on, sizes depend on the image. */
export const VARIABLE: usize = SCANS + MOST_SCANS * SCAN_BYTES;
