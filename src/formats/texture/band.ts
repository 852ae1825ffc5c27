/** What every block encoder is given, and what it makes of that. */

/** Packed rows of RGBA: bytes, or halves under `hdr`. */
export interface Band {
  readonly pixels: Uint8Array;
  readonly width: number;
  readonly height: number;
}

/**
 * Fills `blocks` with the band's rows of 4 × 4 blocks. One that hangs over an edge repeats the texels on it.
 * A block depends on its own texels alone, so an image may be cut into bands at any multiple of four.
 */
export type BlockEncoder = (band: Band, blocks: Uint8Array) => void;

export const blockCount = ({ width, height }: Omit<Band, 'pixels'>): number =>
  Math.ceil(width / 4) * Math.ceil(height / 4);
