/** Which of a file's channels make the picture, and how. */
import { ImageError } from '../image.js';
import type { Channel } from './header.js';

const ALPHA_SLOT = 3;

export interface Colour {
  readonly model: 'rgb' | 'grey' | 'chroma';
  /** Where in a pixel each channel that is used goes. */
  readonly slots: ReadonlyMap<Channel, number>;
  readonly hasAlpha: boolean;
}

/** The names that fill the slots, the most complete model first. */
const MODELS = [
  ['rgb', ['R', 'G', 'B']],
  ['chroma', ['Y', 'RY', 'BY']],
  ['grey', ['Y']],
] as const;

/** The main layer has no prefix. Failing that comes Blender's finished pass, and then the first layer with colour. */
export function chooseColour(channels: readonly Channel[]): Colour {
  const byName = new Map(channels.map((channel) => [channel.name, channel]));
  const layers = channels.map(({ name }) => name.slice(0, name.lastIndexOf('.') + 1));
  for (const layer of new Set(['', ...layers.filter((name) => name.endsWith('Combined.')), ...layers])) {
    for (const [model, names] of MODELS) {
      if (!names.every((name) => byName.has(layer + name))) continue;
      const slots = new Map(names.map((name, slot) => [byName.get(layer + name)!, slot]));
      const alpha = byName.get(`${layer}A`);
      if (alpha) slots.set(alpha, ALPHA_SLOT);
      return { model, slots, hasAlpha: alpha !== undefined };
    }
  }
  if (channels.length === 1) return { model: 'grey', slots: new Map([[channels[0]!, 0]]), hasAlpha: false };
  throw new ImageError('it has neither R, G and B channels nor a Y channel');
}

/** Rec. 709, the default chromaticities of OpenEXR. */
const [RED_WEIGHT, GREEN_WEIGHT, BLUE_WEIGHT] = [0.2126, 0.7152, 0.0722];

/** Turns a row of filled slots into RGB or RGBA. */
export function resolveColour({ model, hasAlpha }: Colour, row: Float32Array, channels: 3 | 4): void {
  if (channels === 4 && !hasAlpha) for (let i = ALPHA_SLOT; i < row.length; i += 4) row[i] = 1;
  if (model === 'grey') for (let i = 0; i < row.length; i += channels) row[i + 1] = row[i + 2] = row[i]!;
  if (model !== 'chroma') return;
  // RY = (R - Y) / Y, and likewise BY.
  for (let i = 0; i < row.length; i += channels) {
    const luminance = row[i]!;
    const red = (row[i + 1]! + 1) * luminance;
    const blue = (row[i + 2]! + 1) * luminance;
    row[i] = red;
    row[i + 1] = (luminance - RED_WEIGHT * red - BLUE_WEIGHT * blue) / GREEN_WEIGHT;
    row[i + 2] = blue;
  }
}
