/** The memory that the colour kernels share with their caller. Both languages compile this file. */

/** A strip's input, light and output fit the second-level cache together. */
export const STRIP_PIXELS = 2048;
const STRIP_BYTES = 16 * STRIP_PIXELS + 16;
const TABLE_BYTES = 4 * 65536;

/** Vectors of four floats: the three columns of the matrix, the luminance weights, and a gain map's two offsets. */
export const COLUMNS = 1024;
export const WEIGHTS = COLUMNS + 48;
export const OFFSETS = WEIGHTS + 16;
/** Where a pixel lies in a gain map, as three vectors of x and y: the first pixel, a step across, and a step down. */
export const PLACEMENT = OFFSETS + 32;
/** A gain map's bytes are interpolated to this fraction of a step, so that a large gain does not come in bands. */
export const GAIN_SUBSTEPS = 16;
export const GAIN_ENTRIES = 256 * GAIN_SUBSTEPS;
/** For red, green and blue in turn, the factor that each of those values stands for. */
export const GAINS = PLACEMENT + 48;
/** The light that each stored integer stands for. */
export const TO_LIGHT = GAINS + 3 * 4 * GAIN_ENTRIES;
/** sRGB's integers, by the square root of light; or HLG's gain, by the fourth root of luminance. */
export const FROM_ROOT = TO_LIGHT + TABLE_BYTES;
/** A strip as it is stored, before and after. */
export const PACKED = FROM_ROOT + TABLE_BYTES;
/** The same strip as red, green, blue and alpha floats. */
export const LIGHT = PACKED + STRIP_BYTES;
/** A whole gain map, of three bytes a pixel. It comes last, since it may be of any size. */
export const GAIN_MAP = LIGHT + STRIP_BYTES;
