/** Fits floats under the ceiling of a format that packs light into four bytes. */
import { asFloats } from '../bytes.js';

/** Writes the four bytes at `at` for a colour that is not negative, and whose `brightest` channel is in range. */
export type PackTexel = (
  to: Uint8Array,
  at: number,
  red: number,
  green: number,
  blue: number,
  brightest: number,
) => void;

/** Packs RGBA floats. A texel that is too bright is dimmed as a whole, which keeps its hue. */
export function packUnder(ceiling: number, packTexel: PackTexel, pixels: Uint8Array): Uint8Array {
  const light = asFloats(pixels);
  const packed = new Uint8Array(light.length);
  for (let at = 0; at < light.length; at += 4) {
    const red = Math.max(0, light[at]!);
    const green = Math.max(0, light[at + 1]!);
    const blue = Math.max(0, light[at + 2]!);
    const brightest = Math.max(red, green, blue);
    const scale = brightest > ceiling ? ceiling / brightest : 1;
    packTexel(packed, at, scale * red, scale * green, scale * blue, Math.min(brightest, ceiling));
  }
  return packed;
}
