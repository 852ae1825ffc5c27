/** How textures store their texels, and the uncompressed ways. `blocks.ts` has the compressed ones. */
import { ImageError } from '../image.js';
import { channelsOf, sampleOf, unpackMasks, type Masks } from '../unpack.js';
import { kernels, memory, runKernel } from './decoder.js';
import { SHUFFLE } from './layout.js';

/** Texels are stored in square blocks, of one texel if there is no compression. */
export interface Texels {
  readonly sample: 'u8' | 'u16' | 'f32';
  /** How many of red, green, blue and alpha there are. */
  readonly channels: number;
  /** See `OpenImage`. */
  readonly bitDepth?: number;
  readonly blockSide: 1 | 4;
  readonly blockBytes: number;
  /** Turns a row of blocks into `rows`, which at the bottom edge may be fewer than a block has. */
  unpack(blocks: Uint8Array, rows: Uint8Array, width: number): void;
}

/** The bytes of each kind of sample at its full value, which an opaque alpha has. */
const ONE = { u8: [0xff], u16: [0xff, 0xff], f32: [0, 0, 0x80, 0x3f] };

export const decodedTexelBytes = ({ sample, channels }: Pick<Texels, 'sample' | 'channels'>) =>
  ONE[sample].length * channels;

export function levelBytes({ blockSide, blockBytes }: Texels, width: number, height: number, level = 0): number {
  const blocks = (size: number) => Math.ceil(Math.max(1, size >> level) / blockSide);
  return blocks(width) * blocks(height) * blockBytes;
}

/** A whole sample for each channel. Halves become floats. */
export function plain(sample: Texels['sample'] | 'f16', channels: number): Texels {
  if (sample === 'f16') return floats(channels, 2 * channels, (width) => kernels.decodeHalves(width * channels));
  const blockBytes = decodedTexelBytes({ sample, channels });
  return { sample, channels, blockSide: 1, blockBytes, unpack: (stored, rows) => rows.set(stored) };
}

function floats(channels: number, blockBytes: number, decode: (width: number) => void): Texels {
  const unpack: Texels['unpack'] = (stored, rows, width) => runKernel(() => decode(width), stored, rows);
  return {
    sample: 'f32',
    channels,
    bitDepth: Math.floor((8 * blockBytes) / channels),
    blockSide: 1,
    blockBytes,
    unpack,
  };
}

export const R11G11B10F = floats(3, 4, kernels.decodePackedFloats);
export const RGB9E5 = floats(3, 4, kernels.decodeSharedExponents);

/** Channels that are bit fields of a little-endian word. */
export function masked(bytes: number, masks: Masks): Texels {
  const sample = sampleOf(masks);
  const channels = channelsOf(masks);
  const order = masks.slice(0, channels).map((mask) => 'rgba'[Math.log2(mask / 0xff) / 8]);
  // Whole bytes only need to be put in order, which a kernel does faster.
  if (order.every((letter) => letter && 'rgba'.indexOf(letter) < bytes)) {
    return swizzled(plain('u8', bytes), order.join(''));
  }
  return { sample, channels, blockSide: 1, blockBytes: bytes, unpack: unpackMasks(bytes, masks, sample) };
}

/**
 * Gives each channel what its letter in `swizzle` names: r, g, b, a, 0 or 1. As on a GPU, a colour that `texels` lack
 * is 0, and an alpha that they lack is 1.
 */
export function swizzled(texels: Texels, swizzle: string): Texels {
  if (swizzle === 'rgba'.slice(0, texels.channels)) return texels;
  const channels = swizzle.length;
  const [before, after] = [decodedTexelBytes(texels), decodedTexelBytes({ ...texels, channels })];
  const group = Math.floor(16 / Math.max(before, after));
  const shuffle = shuffleFor(texels, swizzle, group);
  let unpacked = new Uint8Array(0);
  return {
    ...texels,
    channels,
    unpack(blocks, rows, width) {
      const count = rows.length / after;
      if (unpacked.length !== count * before) unpacked = new Uint8Array(count * before);
      texels.unpack(blocks, unpacked, width);
      memory.set(shuffle, SHUFFLE);
      const kernel = () => kernels.shuffle(Math.ceil(width / group), group * before, group * after);
      for (let at = 0; at < count; at += width) {
        const row = rows.subarray(at * after, (at + width) * after);
        runKernel(kernel, unpacked.subarray(at * before, (at + width) * before), row);
      }
    },
  };
}

/** What the kernel needs to swizzle `count` texels at once. A byte that comes from place 16 is 0. */
function shuffleFor({ sample, channels }: Texels, swizzle: string, count: number): Uint8Array {
  const one = ONE[sample];
  const shuffle = new Uint8Array(32).fill(16, 0, 16);
  for (let texel = 0, to = 0; texel < count; texel++) {
    for (const letter of swizzle) {
      const channel = 'rgba'.indexOf(letter);
      for (let byte = 0; byte < one.length; byte++, to++) {
        if (channel >= 0 && channel < channels) shuffle[to] = (texel * channels + channel) * one.length + byte;
        else if (letter === '1' || letter === 'a') shuffle[16 + to] = one[byte]!;
      }
    }
  }
  return shuffle;
}

export const withoutAlpha = (texels: Texels) => (texels.channels === 4 ? swizzled(texels, 'rgb') : texels);

/** A container's codes for formats, in groups that hold the same numbers. A string names what is not decoded. */
export type FormatTable = readonly (readonly [codes: readonly number[], texels: Texels | string])[];

export const codesFrom = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

export function unsupportedFormat(container: string, name: string): ImageError {
  return new ImageError(`${container} with ${name} texels is not supported; save it uncompressed, or as BC1 to BC7`);
}

/** `spelled` is how to show a code that the table does not know. */
export function lookUp(container: string, table: FormatTable, code: number, spelled = String(code)): Texels {
  const texels = table.find(([codes]) => codes.includes(code))?.[1];
  if (typeof texels === 'object') return texels;
  if (texels) throw unsupportedFormat(container, texels);
  throw new ImageError(`${container} with texels of an unknown format (${spelled}) is not supported`);
}
