/**
 * Measures whether two pictures continue each other. Only a few hundred texels along each border are read, so this
 * costs the same for any size of picture.
 */
import { fromHalf } from '../formats/half-bits.js';
import { bytesPerPixel, isHdr, rgbeUnit, type ImageInfo } from '../formats/image.js';
import { clamp } from '../geometry/vector.js';
import type { Rect } from '../geometry/view.js';

export interface DecodedImage {
  readonly info: ImageInfo;
  readonly pixels: Uint8Array;
}

/** One step of an 8-bit channel, which is the unit of the thresholds here. */
export const LEVEL = 1 / 255;

/** Red, green and blue times alpha, each from 0 to 1 and about even to the eye. */
export type ColorReader = (x: number, y: number) => number[];

function storedColors({ info, pixels }: DecodedImage): ColorReader {
  const view = new DataView(pixels.buffer, pixels.byteOffset, pixels.length);
  const channel = {
    u8: (at: number, c: number) => pixels[at + c]! / 255,
    u16: (at: number, c: number) => view.getUint16(at + 2 * c, true) / 65535,
    f16: (at: number, c: number) => fromHalf(view.getUint16(at + 2 * c, true)),
    f32: (at: number, c: number) => view.getFloat32(at + 4 * c, true),
    rgbe: (at: number, c: number) => pixels[at + c]! * rgbeUnit(pixels[at + 3]!),
  }[info.sample];
  const pixelBytes = bytesPerPixel(info);
  // Floats have been premultiplied by the time they are looked at.
  const isStraight = info.channels === 4 && !info.premultiplied && !isHdr(info);
  return (x, y) => {
    const at = (y * info.width + x) * pixelBytes;
    const alpha = isStraight ? channel(at, 3) : 1;
    return [channel(at, 0) * alpha, channel(at, 1) * alpha, channel(at, 2) * alpha];
  };
}

/** The texels at the centres of a grid of `side` × `side` cells over `rect`. */
export function gridOfTexels({ x, y, width, height }: Rect, side: number): [x: number, y: number][] {
  return Array.from({ length: side * side }, (_, i) => [
    x + Math.floor((((i % side) + 0.5) * width) / side),
    y + Math.floor(((Math.floor(i / side) + 0.5) * height) / side),
  ]);
}

/** Floats are compressed about their median, as a display would, so that neither their scale nor a sun decides. */
export function colorReaders(images: readonly DecodedImage[]): ColorReader[] {
  const readers = images.map(storedColors);
  const brightness = images.flatMap(({ info }, index) => {
    const whole = { x: 0, y: 0, width: info.width, height: info.height * info.faces };
    return isHdr(info) ? gridOfTexels(whole, 8).map(([x, y]) => Math.max(...readers[index]!(x, y))) : [];
  });
  const lit = brightness.filter((value) => value > 0).sort((a, b) => a - b);
  const median = lit[lit.length >> 1] ?? 1;
  const compress = (light: number): number => (light > 0 ? Math.sqrt(light / (light + 3 * median)) : 0);
  return readers.map((read, index) => (isHdr(images[index]!.info) ? (x, y) => read(x, y).map(compress) : read));
}

export enum Side {
  Top,
  Right,
  Bottom,
  Left,
}

/** One side of a rectangle, from left to right or from top to bottom. */
export interface Border {
  /** The mean colour of each stretch of the outermost texels. */
  readonly colors: Float32Array;
  /** How much that differs from the texels just inside: the step to expect across a seam that is sound. */
  readonly innerStep: number;
}

/** Averaging this many texels in each stretch takes out most noise, and leaves the shapes of clouds and hills. */
const MOST_TEXELS_A_STRETCH = 8;
const MOST_STRETCHES = 32;

/** Into how many stretches to cut borders, of which the shortest has `texels`. */
export const stretchesFor = (texels: number): number => clamp(texels >> 1, 1, MOST_STRETCHES);

/** The differences between two runs of colours, the second read backwards if `reversed`. */
function differences(a: Float32Array, b: Float32Array, reversed: boolean): Float32Array {
  const steps = new Float32Array(a.length / 3);
  for (let i = 0; i < a.length; i += 3) {
    const j = reversed ? a.length - 3 - i : i;
    steps[i / 3] = (Math.abs(a[i]! - b[j]!) + Math.abs(a[i + 1]! - b[j + 1]!) + Math.abs(a[i + 2]! - b[j + 2]!)) / 3;
  }
  return steps;
}

const meanOf = (values: Float32Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean colours along a line that runs `depth` texels inside a side. */
function lineAlong(read: ColorReader, rect: Rect, side: Side, depth: number, stretches: number): Float32Array {
  const horizontal = side === Side.Top || side === Side.Bottom;
  const [length, breadth] = horizontal ? [rect.width, rect.height] : [rect.height, rect.width];
  const inset = Math.min(depth, breadth - 1);
  const across = side === Side.Top || side === Side.Left ? inset : breadth - 1 - inset;
  const each = clamp(Math.floor(length / stretches), 1, MOST_TEXELS_A_STRETCH);
  const count = stretches * each;
  const colors = new Float32Array(3 * stretches);
  for (let i = 0; i < count; i++) {
    // Rounding towards the nearer end picks the same places on a border that runs the other way.
    const fromEnd = Math.floor(((Math.min(i, count - 1 - i) + 0.5) * length) / count);
    const along = 2 * i < count ? fromEnd : length - 1 - fromEnd;
    const color = horizontal ? read(rect.x + along, rect.y + across) : read(rect.x + across, rect.y + along);
    for (let c = 0; c < 3; c++) colors[3 * Math.floor(i / each) + c]! += color[c]! / each;
  }
  return colors;
}

export function borderOf(read: ColorReader, rect: Rect, side: Side, stretches: number): Border {
  const colors = lineAlong(read, rect, side, 0, stretches);
  return { colors, innerStep: meanOf(differences(colors, lineAlong(read, rect, side, 1, stretches), false)) };
}

/** Where two borders touch. */
export interface Seam {
  /** The difference across it in each stretch, and the mean of those. */
  readonly steps: Float32Array;
  readonly step: number;
  readonly innerStep: number;
}

export function seamBetween(a: Border, b: Border, reversed = false): Seam {
  const steps = differences(a.colors, b.colors, reversed);
  return { steps, step: meanOf(steps), innerStep: Math.max(a.innerStep, b.innerStep) };
}

/** The seam cannot be told from any other line in the pictures, each of which brings its own noise or stars. */
export const isInvisible = ({ step, innerStep }: Seam): boolean => step <= 2 * innerStep + LEVEL / 2;

/** The step without its two worst stretches, as a star on a border makes one. */
const broadStep = ({ steps }: Seam): number => meanOf(steps.toSorted().subarray(0, Math.max(2, steps.length - 2)));

/** The seam stands out too far to be chance, even among the hundreds of ways to pose a cube. */
export const isGlaring = (seam: Seam): boolean => broadStep(seam) > 3 * seam.innerStep + 2 * LEVEL;

/** The pictures continue each other. This allows for faces that were compressed, or exposed, each by itself. */
export const meets = (seam: Seam): boolean => broadStep(seam) <= 3 * seam.innerStep + 6 * LEVEL;
