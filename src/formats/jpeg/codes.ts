/** What the JPEG kernels and their host must agree on. Both compilers read this file. */

/** Encoders write about ten scans in a progressive file. */
export const MOST_SCANS = 32;
