/** Sizes and places in an image. Coordinates are continuous: pixel i spans i to i + 1, and row 0 is the top. */

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Place {
  readonly x: number;
  readonly y: number;
}

export interface Rect extends Size, Place {}

/** From pixels to (u, v), which run from −1 to 1, rightwards and downwards. */
export const toCentred = ({ width, height }: Size, x: number, y: number): [u: number, v: number] => [
  (2 * x) / width - 1,
  (2 * y) / height - 1,
];

export const fromCentred = ({ width, height }: Size, u: number, v: number): Place => ({
  x: ((u + 1) * width) / 2,
  y: ((v + 1) * height) / 2,
});
