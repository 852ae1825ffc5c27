/** From the ways that files pack pixels to plain RGB or RGBA. */
import { damaged } from './bytes.js';

/** Fills `row` from the start of `packed`. */
export type Unpack = (packed: Uint8Array, row: Uint8Array) => void;

/** The bits of red, green, blue and alpha in a little-endian pixel. An alpha of 0 means that there is none. */
export type Masks = readonly [red: number, green: number, blue: number, alpha: number];

/** The names give the channels from the lowest bits up. */
export const BGR555: Masks = [0x7c00, 0x03e0, 0x001f, 0];
export const BGRA5551: Masks = [0x7c00, 0x03e0, 0x001f, 0x8000];
export const BGR565: Masks = [0xf800, 0x07e0, 0x001f, 0];
export const RGB565: Masks = [0x001f, 0x07e0, 0xf800, 0];
export const BGRA4444: Masks = [0x0f00, 0x00f0, 0x000f, 0xf000];
export const ABGR4444: Masks = [0xf000, 0x0f00, 0x00f0, 0x000f];
export const ABGR1555: Masks = [0xf800, 0x07c0, 0x003e, 0x0001];
export const RGBA1010102: Masks = [0x3ff, 0xffc00, 0x3ff00000, 0xc0000000];
export const BGR: Masks = [0xff0000, 0x00ff00, 0x0000ff, 0];
export const BGRA: Masks = [0xff0000, 0x00ff00, 0x0000ff, 0xff000000];
export const GREY: Masks = [0xff, 0xff, 0xff, 0];

export const channelsOf = (masks: Masks) => (masks[3] === 0 ? 3 : 4);

/** The samples that lose none of the masks' bits. */
export const sampleOf = (masks: Masks) => (masks.some((mask) => mask / ((mask & -mask) >>> 0) > 255) ? 'u16' : 'u8');

export function unpackMasks(pixelBytes: number, masks: Masks, sample: 'u8' | 'u16' = 'u8'): Unpack {
  const full = sample === 'u8' ? 0xff : 0xffff;
  const channels = channelsOf(masks);
  const fields = masks.slice(0, channels).map((mask) => {
    const shift = mask === 0 ? 0 : 31 - Math.clz32(mask & -mask);
    const max = mask >>> shift;
    if ((max & (max + 1)) !== 0 || mask >= 256 ** pixelBytes) throw damaged('a colour mask is not valid');
    return { shift, max };
  });

  return (packed, bytes) => {
    const row = sample === 'u8' ? bytes : new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
    fields.forEach(({ shift, max }, channel) => {
      if (sample === 'u8' && max === 255 && shift % 8 === 0) {
        for (let to = channel, from = shift / 8; to < row.length; to += channels, from += pixelBytes) {
          row[to] = packed[from]!;
        }
        return;
      }
      const scale = max === 0 ? 0 : full / max;
      for (let to = channel, from = 0; to < row.length; to += channels) {
        let pixel = 0;
        for (let byte = 0; byte < pixelBytes; byte++) pixel |= packed[from++]! << (8 * byte);
        row[to] = (((pixel >>> shift) & max) >>> 0) * scale + 0.5;
      }
    });
  };
}

/** Index `x` of a row of 1, 2, 4 or 8 bits a pixel, the leftmost in the high bits. */
export function packedIndex(packed: Uint8Array, x: number, bits: number): number {
  const bit = x * bits;
  return (packed[bit >> 3]! >> (8 - bits - (bit & 7))) & ((1 << bits) - 1);
}

/** Indices of 16 bits are little-endian. One beyond the palette reads as zeros. */
export function unpackPalette(bits: number, palette: Uint8Array, channels: 3 | 4): Unpack {
  return (packed, row) => {
    for (let x = 0, to = 0; to < row.length; x++) {
      const index = bits === 16 ? packed[2 * x]! | (packed[2 * x + 1]! << 8) : packedIndex(packed, x, bits);
      for (let channel = 0; channel < channels; channel++) row[to++] = palette[index * channels + channel] ?? 0;
    }
  };
}

/** Many programs write 32-bit pixels and leave alpha at zero. Nobody means a wholly invisible picture. */
export function makeOpaqueIfInvisible(rgba: Uint8Array): void {
  for (let i = 3; i < rgba.length; i += 4) if (rgba[i] !== 0) return;
  for (let i = 3; i < rgba.length; i += 4) rgba[i] = 255;
}

/** Turns the grey values in the first third of `floats` into RGB. It works in place, and so backwards. */
export function spreadGrey(floats: Float32Array): void {
  for (let i = floats.length / 3 - 1; i >= 0; i--) floats[3 * i] = floats[3 * i + 1] = floats[3 * i + 2] = floats[i]!;
}

export function rowOf(pixels: Uint8Array, y: number, rowBytes: number): Uint8Array {
  return pixels.subarray(y * rowBytes, (y + 1) * rowBytes);
}
