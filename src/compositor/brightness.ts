/** Estimates how bright a bitmap usually is, which tells the filter what stands out as a sun or a star. */
import { srgbToLinear } from '../definition/srgb.js';
import { fromHalf } from '../formats/half-bits.js';
import { bytesPerPixel, isHdr, rgbeUnit, type ImageInfo } from '../formats/image.js';
import type { Machine } from './machine.js';

/** Enough to find a quartile to within a few percent of the picture's area. */
const PROBED_PIXELS = 512;

/** Keeps a contrast finite in a bitmap that is mostly black. */
const DARKEST = 1e-12;

/**
 * When Lanczos halves a lone white texel, its lobes dip about this far below the background. Over a darker one they
 * would pass 0 and be cut off, which adds light.
 */
const DEEPEST_LOBE = 1 / 32;

/** The largest channel of a pixel, as premultiplied linear light. */
function brightnessAt(machine: Machine, at: number, { sample, channels }: ImageInfo): number {
  if (sample === 'f32') return Math.max(...machine.floats(at, 3));
  if (sample === 'f16') return Math.max(...[...new Uint16Array(machine.buffer, at, 3)].map(fromHalf));
  if (sample === 'rgbe') return Math.max(...machine.bytes(at, 3)) * rgbeUnit(machine.bytes(at, 4)[3]!);
  const levels = sample === 'u8' ? machine.bytes(at, channels) : new Uint16Array(machine.buffer, at, channels);
  const [red = 0, green = 0, blue = 0, alpha = 1] = [...levels].map((level) => level / (sample === 'u8' ? 255 : 65535));
  return srgbToLinear(Math.max(red, green, blue)) * alpha;
}

/**
 * The median brightness of a scatter of pixels. An integer bitmap needs it, and gets it, only if it is dark
 * over three quarters of its area, as a star field is.
 */
export function typicalBrightness(machine: Machine, address: number, info: ImageInfo): number | undefined {
  const count = info.width * info.height * info.faces;
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  const sorted = Float32Array.from({ length: Math.min(count, PROBED_PIXELS) }, (_, i) =>
    brightnessAt(machine, address + Math.floor(((i * goldenRatio) % 1) * count) * bytesPerPixel(info), info),
  ).sort();
  if (!isHdr(info) && sorted[(3 * sorted.length) >> 2]! >= DEEPEST_LOBE) return undefined;
  return Math.max(sorted[sorted.length >> 1]!, DARKEST);
}
