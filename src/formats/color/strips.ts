/** Runs the colour kernels over an image, a strip at a time. */
import { linearToSrgb } from '../../definition/srgb.js';
import { asFloats } from '../bytes.js';
import { bytesPerPixel, rgbeUnit, type ImageInfo } from '../image.js';
import { newKernels, type Kernels } from './kernel-binary.js';
import { GAIN_ENTRIES, GAIN_MAP, GAIN_SUBSTEPS, GAINS, OFFSETS, PLACEMENT } from './layout.js';
import { COLUMNS, FROM_ROOT, PACKED, STRIP_PIXELS, TO_LIGHT, WEIGHTS } from './layout.js';
import type { Matrix, Triple } from './primaries.js';
import { hlgGain, type Curve } from './transfer.js';

/** A gain map, of any size. Light becomes (light + `before`) × gain − `after`. */
export interface Gains {
  readonly rgb: Uint8Array;
  readonly width: number;
  readonly height: number;
  /** From a place in the picture to the same place in the map, both from 0 to 1. It may turn and mirror. */
  placeOf(x: number, y: number): readonly [x: number, y: number];
  /** The gain that a byte stands for in red (0), green or blue. */
  gainOf(byte: number, channel: number): number;
  readonly before: Triple;
  readonly after: Triple;
}

/** The steps from one kind of pixel to another, in their order. */
export interface ColorSteps {
  readonly from: ImageInfo;
  /** From a stored float, or a stored integer as it is, to light. Floats that are light already need none. */
  readonly curve: Curve | undefined;
  /** The luminance weights, if the light is HLG's. */
  readonly hlgWeights: Triple | undefined;
  readonly gains?: Gains | undefined;
  readonly matrix: Matrix | undefined;
  readonly to: ImageInfo;
}

/** With this many steps in the square root of light, sRGB's integers are off by under 0.05 in 8 bits, and 1 in 16. */
const ROOT_STEPS = { u8: 4095, u16: 65535 };

let kept: Kernels | undefined;

/** Memory never shrinks, so kernels that have held a gain map are not kept. */
function kernelsFor({ gains }: ColorSteps): Kernels {
  if (kept && !gains) return kept;
  const kernels = newKernels();
  // The kernel reads one row beyond the map.
  kernels.memory.grow((GAIN_MAP + (gains ? 3 * gains.width * (gains.height + 1) : 0)) >>> 16);
  if (!gains) kept = kernels;
  return kernels;
}

function tabulate(table: Float32Array | Int32Array, valueAt: (index: number) => number): void {
  for (let index = 0; index < table.length; index++) table[index] = valueAt(index);
}

function storeGains(memory: ArrayBuffer, gains: Gains, picture: ImageInfo): void {
  new Uint8Array(memory, GAIN_MAP).set(gains.rgb);
  new Float32Array(memory, OFFSETS, 8).set([...gains.before, 0, ...gains.after, 0]);
  tabulate(new Float32Array(memory, GAINS, 3 * GAIN_ENTRIES), (index) =>
    gains.gainOf((index % GAIN_ENTRIES) / GAIN_SUBSTEPS, Math.floor(index / GAIN_ENTRIES)),
  );
  const inMap = (column: number, row: number) => {
    const [x, y] = gains.placeOf((column + 0.5) / picture.width, (row + 0.5) / picture.height);
    return [x * gains.width - 0.5, y * gains.height - 0.5, 0, 0];
  };
  const first = inMap(0, 0);
  const stepTo = (next: number[]) => next.map((value, lane) => value - first[lane]!);
  new Float32Array(memory, PLACEMENT, 12).set([...first, ...stepTo(inMap(1, 0)), ...stepTo(inMap(0, 1))]);
}

function fillTables(memory: ArrayBuffer, { from, curve, hlgWeights, gains, matrix, to }: ColorSteps): void {
  const floats = (address: number, count: number) => new Float32Array(memory, address, count);
  if (from.sample === 'rgbe') tabulate(floats(TO_LIGHT, 256), rgbeUnit);
  else if (from.sample !== 'f32') tabulate(floats(TO_LIGHT, from.sample === 'u8' ? 256 : 65536), curve!);
  if (hlgWeights) {
    floats(WEIGHTS, 3).set(hlgWeights);
    tabulate(floats(FROM_ROOT, 65536), (index) => hlgGain((index / 65535) ** 4));
  }
  if (gains) storeGains(memory, gains, from);
  if (matrix) tabulate(floats(COLUMNS, 12), (index) => matrix[3 * (index & 3) + (index >> 2)] ?? 0);
  if (to.sample === 'u8' || to.sample === 'u16') {
    const [steps, white] = [ROOT_STEPS[to.sample], to.sample === 'u8' ? 255 : 65535];
    const table = new Int32Array(memory, FROM_ROOT, steps + 1);
    tabulate(table, (index) => Math.round(white * linearToSrgb((index / steps) ** 2)));
  }
}

/** Floats are hardly ever stored under a curve, so this has no kernel. Negative values mirror the positive ones. */
function applyCurve(floats: Float32Array, channels: number, curve: Curve): void {
  for (const [index, value] of floats.entries()) {
    if (index % channels < 3) floats[index] = Math.sign(value) * curve(Math.abs(value));
  }
}

/** `input` may be the end of `output`: a strip is read before it is written, and writing never overtakes reading. */
export function convertPixels(conversion: ColorSteps, input: Uint8Array, output: Uint8Array): void {
  const { from, curve, hlgWeights, gains, matrix, to } = conversion;
  const kernels = kernelsFor(conversion);
  fillTables(kernels.memory.buffer, conversion);
  const packed = new Uint8Array(kernels.memory.buffer, PACKED);
  const [inputBytes, outputBytes, { channels }] = [bytesPerPixel(from), bytesPerPixel(to), from];

  for (let first = 0, total = input.length / inputBytes; first < total; first += STRIP_PIXELS) {
    const count = Math.min(STRIP_PIXELS, total - first);
    packed.set(input.subarray(first * inputBytes, (first + count) * inputBytes));
    if (from.sample === 'f32') {
      if (curve) applyCurve(asFloats(packed.subarray(0, count * inputBytes)), channels, curve);
      kernels.readFloats(count, channels);
    } else if (from.sample === 'rgbe') kernels.readRgbe(count);
    else kernels.readIntegers(count, channels, from.sample === 'u16');

    if (hlgWeights) kernels.applyHlgGain(count);
    if (gains) kernels.applyGainMap(count, first, from.width, gains.width, gains.height);
    if (matrix) kernels.applyMatrix(count);

    if (to.sample === 'u8' || to.sample === 'u16') {
      kernels.writeSrgb(count, channels, to.sample === 'u16', ROOT_STEPS[to.sample]);
    } else kernels.writeFloats(count, channels);
    output.set(packed.subarray(0, count * outputBytes), first * outputBytes);
  }
}
