/** Runs the colour kernels over an image, a strip at a time. */
import { asFloats } from '../bytes.js';
import { bytesPerPixel, rgbeUnit, type ImageInfo } from '../image.js';
import { BINARY } from './kernel-binary.js';
import type { instantiate } from './kernel-exports.js';
import { COLUMNS, END, FROM_ROOT, GAINS, OFFSETS, PACKED, STRIP_PIXELS, TO_LIGHT, WEIGHTS } from './layout.js';
import type { Matrix, Triple } from './primaries.js';
import { hlgGain, linearToSrgb, type Curve } from './transfer.js';

/** A gain map at the size of its picture. Light becomes (light + `before`) × gain − `after`. */
export interface Gains {
  readonly bytes: Uint8Array;
  readonly channels: 1 | 3;
  /** The gain that a byte stands for in red (0), green or blue. */
  gainOf(byte: number, channel: number): number;
  readonly before: Triple;
  readonly after: Triple;
}

/** The steps from one kind of pixel to another, in their order. */
export interface Conversion {
  readonly from: ImageInfo;
  /** From a stored float, or a stored integer as it is, to light. Floats that are light already need none. */
  readonly curve: Curve | undefined;
  /** The luminance weights, if the light is HLG's. */
  readonly hlgWeights: Triple | undefined;
  readonly gains?: Gains | undefined;
  readonly matrix: Matrix | undefined;
  readonly to: ImageInfo;
}

type Kernels = Awaited<ReturnType<typeof instantiate>>;

/** With this many steps in the square root of light, sRGB's integers are off by under 0.05 in 8 bits, and 1 in 16. */
const ROOT_STEPS = { u8: 4095, u16: 65535 };

let loaded: Kernels | undefined;

function loadKernels(): Kernels {
  const module = new WebAssembly.Module(Buffer.from(BINARY, 'base64'));
  const kernels = new WebAssembly.Instance(module).exports as unknown as Kernels;
  kernels.memory.grow(END >> 16);
  return kernels;
}

function tabulate(table: Float32Array | Int32Array, valueAt: (index: number) => number): void {
  for (let index = 0; index < table.length; index++) table[index] = valueAt(index);
}

function fillTables(memory: ArrayBuffer, { from, curve, hlgWeights, gains, matrix, to }: Conversion): void {
  const floats = (address: number, count: number) => new Float32Array(memory, address, count);
  if (from.sample === 'rgbe') tabulate(floats(TO_LIGHT, 256), rgbeUnit);
  else if (from.sample !== 'f32') tabulate(floats(TO_LIGHT, from.sample === 'u8' ? 256 : 65536), curve!);
  if (hlgWeights) {
    floats(WEIGHTS, 3).set(hlgWeights);
    tabulate(floats(FROM_ROOT, 65536), (index) => hlgGain((index / 65535) ** 4));
  }
  if (gains) {
    floats(OFFSETS, 8).set([...gains.before, 0, ...gains.after, 0]);
    tabulate(floats(GAINS, 3 * 256), (index) => gains.gainOf(index & 255, index >> 8));
  }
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
export function convertPixels(conversion: Conversion, input: Uint8Array, output: Uint8Array): void {
  const { from, curve, hlgWeights, gains, matrix, to } = conversion;
  const kernels = (loaded ??= loadKernels());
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
    if (gains) {
      packed.set(gains.bytes.subarray(first * gains.channels, (first + count) * gains.channels));
      kernels.applyGainMap(count, gains.channels);
    }
    if (matrix) kernels.applyMatrix(count);

    if (to.sample === 'u8' || to.sample === 'u16') {
      kernels.writeSrgb(count, channels, to.sample === 'u16', ROOT_STEPS[to.sample]);
    } else kernels.writeFloats(count, channels);
    output.set(packed.subarray(0, count * outputBytes), first * outputBytes);
  }
}
