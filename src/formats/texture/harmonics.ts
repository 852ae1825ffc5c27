/** The spherical harmonics that Babylon's and Filament's files carry, to light matt surfaces with. */
import { STANDARD_FACES } from '../../geometry/cube.js';
import { BASIS_CONSTANTS } from '../../geometry/harmonics.js';
import { asFloats } from '../bytes.js';
import { TRANSFERS } from '../color/transfer.js';
import type { PixelBand } from '../encode/band-writer.js';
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

/** What some rows of a face add to the harmonics, and their share of the sphere, both in units of their own. */
export interface HarmonicSums {
  readonly colors: Harmonics;
  readonly solidAngle: number;
}

/** The sum of the colours in each square of `step` texels that a band touches, and how many they are. */
function cellsOf({ pixels, width, height, top }: PixelBand, step: number): Float64Array {
  const lightAt = readerOf(pixels, width * height);
  const rowOf = (y: number): number => Math.floor((top + y) / step) - Math.floor(top / step);
  const sums = new Float64Array((4 * (rowOf(height - 1) + 1) * width) / step);
  for (let y = 0, at = 0; y < height; y++) {
    const first = (rowOf(y) * width) / step;
    for (let x = 0; x < width; x++, at += 4) {
      const cell = 4 * (first + Math.floor(x / step));
      for (let channel = 0; channel < 3; channel++) sums[cell + channel]! += lightAt(at + channel);
      sums[cell + 3]!++;
    }
  }
  return sums;
}

export function sumHarmonics(band: PixelBand): HarmonicSums {
  // Cells of unequal sizes would have their middles elsewhere, so they must divide the side.
  let cells = Math.min(band.width, MOST_CELLS);
  while (band.width % cells !== 0) cells++;
  const step = band.width / cells;
  const { centre, right, down } = STANDARD_FACES[band.face]!;
  const sums = cellsOf(band, step);
  const colors = BASIS_CONSTANTS.map(() => [0, 0, 0]);
  let solidAngle = 0;
  for (let cell = 0; cell < sums.length / 4; cell++) {
    const row = Math.floor(band.top / step) + Math.floor(cell / cells);
    const [u, v] = [(2 * (cell % cells) + 1) / cells - 1, (2 * row + 1) / cells - 1];
    const length = Math.sqrt(1 + u * u + v * v);
    const along = (axis: 0 | 1 | 2) => (centre[axis] + u * right[axis] + v * down[axis]) / length;
    const weight = 1 / (length * length * length);
    solidAngle += weight * sums[4 * cell + 3]!;
    polynomials(along(0), along(1), along(2)).forEach((value, i) => {
      for (let channel = 0; channel < 3; channel++) colors[i]![channel]! += value * weight * sums[4 * cell + channel]!;
    });
  }
  return { colors, solidAngle };
}

/** The harmonics of the bands of a whole cube. Of none, they are 0. */
export function joinHarmonics(bands: readonly HarmonicSums[]): Harmonics {
  const sphere = bands.reduce((sum, { solidAngle }) => sum + solidAngle, 0);
  return BASIS_CONSTANTS.map((constant, i) =>
    [0, 1, 2].map((channel) =>
      bands.reduce((sum, { colors }) => sum + (colors[i]![channel]! * constant * 4 * Math.PI) / sphere, 0),
    ),
  );
}

/** Those in the options, or else those of the cube's first level. */
export const harmonicsOf = ({ width, height, surfaces }: Picture, { harmonics }: EncodeOptions): Harmonics =>
  harmonics ??
  joinHarmonics(
    surfaces.map((mips, face) => sumHarmonics({ face, level: 0, top: 0, width, height, pixels: mips[0]! })),
  );
