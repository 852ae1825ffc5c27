/** What the reader and the writer both know of scanlines that are coded in runs. */

export const canBeCoded = (length: number) => length >= 8 && length <= 0x7fff;

/** The most wasteful coding spends two bytes on each. */
export const maxScanlineBytes = (length: number) => 4 + 8 * length;
