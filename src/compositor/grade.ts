/** The grading keys that follow exposure, as a list of kernels. Layers and outputs share them. */
import { NEUTRAL_KELVINS, type Grade } from '../definition/grade.js';
import { dot, toRadians, type Orientation, type Vec3 } from '../geometry/vector.js';
import type { Colors } from './address.js';
import { Tonemap } from './codes.js';
import type { Kernels } from './machine.js';
import type { Texture } from './texture.js';
import type { Loans } from './workspace.js';

export interface GradeContext extends Pick<Loans, 'matrix'> {
  readonly kernels: Kernels;
  /** Whether the colours are linear light. Otherwise they are display values. */
  readonly linear: boolean;
  /** The table that the grade's `lut` names. */
  readonly lut: Texture | undefined;
}

/** Changes a block of straight colour in place, and leaves its alpha alone. */
export type Grader = (color: Colors) => void;

/** A photographer's grey card, and the grey of a paint program. They look much alike. */
export const middleGrey = (linear: boolean): number => (linear ? 0.18 : 0.5);

/** Near enough to sRGB's curve to turn a ratio of light into a ratio of display values. */
export const DISPLAY_GAMMA = 2.2;

const TONEMAP_CODES = {
  none: Tonemap.None,
  reinhard: Tonemap.Reinhard,
  aces: Tonemap.Aces,
  agx: Tonemap.Agx,
  neutral: Tonemap.Neutral,
};

const LUMINANCE: Vec3 = [0.2126, 0.7152, 0.0722];

const XYZ_TO_RGB: Orientation = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];

const triple = <T>(at: (index: 0 | 1 | 2) => T): [T, T, T] => [at(0), at(1), at(2)];

/** The linear colour of a black body, by Krystek's fit of its CIE 1960 chromaticity. Below 1900 K it has no blue. */
function blackBody(t: number): Vec3 {
  const u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) / (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
  const v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) / (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
  const xyz: Vec3 = [(1.5 * u) / v, 1, (4 - u - 10 * v) / (2 * v)];
  return triple((channel) => Math.max(0, dot(XYZ_TO_RGB[channel], xyz)));
}

/** What white becomes under such a light, at the same luminance. */
function tintOf(kelvins: number, linear: boolean): Vec3 {
  const [light, white] = [blackBody(kelvins), blackBody(NEUTRAL_KELVINS)];
  const gains = triple((channel) => light[channel] / white[channel]);
  return triple((channel) => (gains[channel] / dot(gains, LUMINANCE)) ** (linear ? 1 : 1 / DISPLAY_GAMMA));
}

/** Rodrigues' rotation about the axis of greys: 120° takes red to green. */
function turnHue(color: Vec3, hueDeg: number): Vec3 {
  const [cos, sin] = [Math.cos(toRadians(hueDeg)), Math.sin(toRadians(hueDeg))];
  const mean = (color[0] + color[1] + color[2]) / 3;
  const across = (c: number): number => (color[(c + 2) % 3]! - color[(c + 1) % 3]!) / Math.sqrt(3);
  return triple((c) => mean + (color[c] - mean) * cos + across(c) * sin);
}

function saturate(color: Vec3, saturation: number): Vec3 {
  const grey = dot(color, LUMINANCE);
  return triple((channel) => grey + (color[channel] - grey) * saturation);
}

/** The steps that are linear, as one matrix. Its columns are what becomes of red, green and blue. */
function channelMatrix({ temperature, hue, saturation }: Grade, linear: boolean): Orientation {
  const tint = tintOf(temperature, linear);
  const columns = triple((primary) => {
    const tinted = triple((channel) => (channel === primary ? tint[channel] : 0));
    return saturate(turnHue(tinted, hue), saturation);
  });
  return triple((row) => triple((column) => columns[column][row]));
}

/** A neutral grade has no grader. */
export function graderFor(grade: Grade, { kernels, matrix, linear, lut }: GradeContext): Grader | undefined {
  const steps: Grader[] = [];
  if (grade.temperature !== NEUTRAL_KELVINS || grade.hue !== 0 || grade.saturation !== 1) {
    const mix = matrix(channelMatrix(grade, linear));
    steps.push((color) => kernels.mixChannels(color, mix));
  }
  if (grade.contrast !== 1) steps.push((color) => kernels.applyContrast(color, grade.contrast, middleGrey(linear)));
  if (grade.tonemap !== 'none') {
    const curve = TONEMAP_CODES[grade.tonemap];
    steps.push((color) => kernels.applyTonemap(color, curve));
  }
  if (grade.lut !== '') {
    if (!lut) throw new Error('a LUT was not linked to the pass that needs it');
    if (linear) steps.push((color) => kernels.encodeSrgb(color));
    steps.push((color) => kernels.applyLut(color, lut.address));
    if (linear) steps.push((color) => kernels.decodeSrgb(color));
  }
  return steps.length === 0 ? undefined : (color) => steps.forEach((step) => step(color));
}
