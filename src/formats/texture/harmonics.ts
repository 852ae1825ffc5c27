/** The spherical harmonics that Babylon's and Filament's files carry, to light matt surfaces with. */
import { STANDARD_FACES } from '../../geometry/cube.js';
import { BASIS_CONSTANTS } from '../../geometry/harmonics.js';
import { asFloats } from '../bytes.js';
import { TRANSFERS } from '../color/transfer.js';
import { HALF_TO_FLOAT } from '../half.js';
import type { EncodeOptions, Harmonics, Picture } from '../image.js';
import { asHalves } from './levels.js';

const polynomials = (x: number, y: number, z: number) => [
  1,
  y,
  z,
  x,
  x * y,
  y * z,
  3 * z * z - 1,
  x * z,
  x * x - y * y,
];

/** Texels are summed in no more cells than this a side, which moves a sun by under half a degree. */
const MOST_CELLS = 128;

const SRGB_TO_LIGHT = Float32Array.from({ length: 256 }, (_, byte) => TRANSFERS.srgb.curve(byte / 255));

/** Reads the samples of RGBA texels, which are sRGB bytes, halves or floats as their size shows. */
function readerOf(pixels: Uint8Array, texels: number): (index: number) => number {
  if (pixels.length === 4 * texels) return (index) => SRGB_TO_LIGHT[pixels[index]!]!;
  const samples = pixels.length === 8 * texels ? asHalves(pixels) : asFloats(pixels);
  return samples instanceof Float32Array ? (index) => samples[index]! : (index) => HALF_TO_FLOAT[samples[index]!]!;
}

/** The mean colour of each of `cells` × `cells` squares of a face. */
function meansOf(lightAt: (index: number) => number, side: number, cells: number): Float64Array {
  const sums = new Float64Array(4 * cells * cells);
  for (let y = 0, at = 0; y < side; y++) {
    for (let x = 0; x < side; x++, at += 4) {
      const cell = 4 * (Math.floor((y * cells) / side) * cells + Math.floor((x * cells) / side));
      for (let channel = 0; channel < 3; channel++) sums[cell + channel]! += lightAt(at + channel);
      sums[cell + 3]!++;
    }
  }
  return sums.map((sum, i) => sum / sums[i | 3]!);
}

/** Those in the options, or else those of the cube's first level. */
export function harmonicsOf({ width, surfaces }: Picture, { harmonics }: EncodeOptions): Harmonics {
  if (harmonics) return harmonics;
  // Cells of unequal sizes would weigh some texels more than others, so they must divide the side.
  let cells = Math.min(width, MOST_CELLS);
  while (width % cells !== 0) cells++;
  const sums = BASIS_CONSTANTS.map(() => [0, 0, 0]);
  let sphere = 0;
  STANDARD_FACES.forEach(({ centre, right, down }, face) => {
    const [pixels] = surfaces[face] as [Uint8Array];
    const means = meansOf(readerOf(pixels, width * width), width, cells);
    for (let cell = 0; cell < cells * cells; cell++) {
      const [u, v] = [(2 * (cell % cells) + 1) / cells - 1, (2 * Math.floor(cell / cells) + 1) / cells - 1];
      const length = Math.sqrt(1 + u * u + v * v);
      const along = (axis: 0 | 1 | 2) => (centre[axis] + u * right[axis] + v * down[axis]) / length;
      const solidAngle = 1 / (length * length * length);
      sphere += solidAngle;
      polynomials(along(0), along(1), along(2)).forEach((value, i) => {
        for (let channel = 0; channel < 3; channel++)
          sums[i]![channel]! += value * solidAngle * means[4 * cell + channel]!;
      });
    }
  });
  return sums.map((color, i) => color.map((sum) => (sum * BASIS_CONSTANTS[i]! * 4 * Math.PI) / sphere));
}
