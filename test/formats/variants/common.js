/** What the tables of variants are written with. */
import { toHalf, u16 } from '../helpers.js';

export const [R, G, B, W, K] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 255, 255],
  [0, 0, 0],
];
export const bgr = (...colours) => colours.flatMap((colour) => colour.toReversed());
export const greys = (...values) => values.map((value) => [value, value, value]);
export const halves = (...values) => u16(...values.map(toHalf));
export const ONE = { width: 1, height: 1 };
export const PAIR = { width: 2, height: 1 };
export const SQUARE = { width: 2, height: 2 };

/** `pixels` are in reading order, and `info` is whatever else is expected of the image. */
export const holds = (file, pixels, info = {}, tolerance = 0) => ({ file, samples: pixels.flat(), info, tolerance });
