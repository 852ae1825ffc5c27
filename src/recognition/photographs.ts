/** What the pixels of a single picture say about its projection. */
import type { ImageInfo } from '../formats/image.js';
import type { Rect } from '../geometry/view.js';
import { borderOf, colorReaders, gridOfTexels, LEVEL, meets, seamBetween, Side, stretchesFor } from './borders.js';
import type { ColorReader, DecodedImage, Seam } from './borders.js';
import { cuttingsOf } from './cells.js';
import { CONVENTIONS, type ConventionName } from './conventions.js';

function seamAt(read: ColorReader, a: Rect, side: Side.Right | Side.Bottom, b: Rect): Seam {
  const stretches = stretchesFor(side === Side.Right ? a.height : a.width);
  const opposite = side === Side.Right ? Side.Left : Side.Top;
  return seamBetween(borderOf(read, a, side, stretches), borderOf(read, b, opposite, stretches));
}

/** Whether the right end of a panorama runs on into its left. */
export function endsMeet(image: DecodedImage, rect: Rect): boolean {
  return meets(seamAt(colorReaders([image])[0]!, rect, Side.Right, rect));
}

type Neighbours = readonly [cell: number, towards: Side.Right | Side.Bottom, other: number];

/** Each pair of cells that touch in a grid. */
function neighbours(columns: number, rows: number): Neighbours[] {
  const cells = Array.from({ length: columns * rows }, (_, cell) => cell);
  return [
    ...cells.filter((cell) => (cell + 1) % columns !== 0).map((cell): Neighbours => [cell, Side.Right, cell + 1]),
    ...cells.slice(0, -columns).map((cell): Neighbours => [cell, Side.Bottom, cell + columns]),
  ];
}

/** Whether the picture runs on across every line at which a sheet would be cut, as a photograph does. */
export function runsAcrossCells(image: DecodedImage, layout: ConventionName): boolean {
  const read = colorReaders([image])[0]!;
  const { columns, rows } = CONVENTIONS[layout].grid!;
  const cells = cuttingsOf(CONVENTIONS[layout], [image.info])[0]!;
  return neighbours(columns, rows).every(([a, towards, b]) => meets(seamAt(read, cells[a]!, towards, cells[b]!)));
}

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

const differenceOf = (a: readonly number[], b: readonly number[]): number =>
  meanOf(a.map((value, c) => Math.abs(value - b[c]!)));

function spreadOf(colors: readonly number[][]): number {
  const mean = [0, 1, 2].map((c) => meanOf(colors.map((color) => color[c]!)));
  return meanOf(colors.map((color) => differenceOf(color, mean)));
}

/** A background that was compressed or vignetted varies by less than this, and a picture by more. */
const PLAIN_SPREAD = 3 * LEVEL;

/** Whether a cross was stretched to fill the square, or given equal margins: its empty cells end in straight cuts. */
function holdsCross(read: ColorReader, info: ImageInfo, layout: ConventionName): boolean {
  const { grid, poses } = CONVENTIONS[layout];
  const { columns, rows } = grid!;
  const side = Math.floor(info.width / Math.max(columns, rows));
  const [left, top] = [(info.width - side * columns) >> 1, (info.height - side * rows) >> 1];
  const padded = poses.map((_, index) => {
    return {
      x: left + side * (index % columns),
      y: top + side * Math.floor(index / columns),
      width: side,
      height: side,
    };
  });
  return [cuttingsOf(CONVENTIONS[layout], [info])[0]!, padded].some((cells) => {
    // A cut may be blurred, or miss its place by a little.
    const inner = cells.map(({ x, y, width, height }) => {
      const inset = Math.min(width, height) >> 4;
      return { x: x + inset, y: y + inset, width: width - 2 * inset, height: height - 2 * inset };
    });
    const background = inner.flatMap((cell, index) => (poses[index] ? [] : gridOfTexels(cell, 8)));
    if (spreadOf(background.map(([x, y]) => read(x, y))) >= PLAIN_SPREAD) return false;
    const cuts = neighbours(columns, rows).filter(([a, , b]) => !poses[a] !== !poses[b]);
    return (
      2 * cuts.filter(([a, towards, b]) => !meets(seamAt(read, inner[a]!, towards, inner[b]!))).length >= cuts.length
    );
  });
}

const CROSSES = ['cross', 'cross_third_column', 'vertical_cross'] as const;

/** In a smaller square, the cells of a cross have too few texels to judge. */
const SMALLEST_CROSS = 32;

/**
 * What a square picture is. A light probe has plain corners, or at least a plain rim, all of which is the one
 * direction straight back. A stereo pair has two halves that are nearly alike. Anything else is a flat picture.
 */
export function kindOfSquare(image: DecodedImage): 'cross' | 'probe' | 'stereo' | 'flat' {
  const read = colorReaders([image])[0]!;
  const { width, height } = image.info;
  if (width >= SMALLEST_CROSS && CROSSES.some((layout) => holdsCross(read, image.info, layout))) return 'cross';
  const texels = gridOfTexels({ x: 0, y: 0, width, height }, 32);
  const colorsAt = (least: number, most: number): number[][] =>
    texels.flatMap(([x, y]) => {
      const radius = Math.hypot((2 * x + 1) / width - 1, (2 * y + 1) / height - 1);
      return radius > least && radius < most ? [read(x, y)] : [];
    });
  const corners = colorsAt(1.1, 2);
  if (corners.length === 0 || spreadOf(corners) < PLAIN_SPREAD) return 'probe';

  const upper = texels.filter(([, y]) => y < height >> 1);
  const colors = upper.map(([x, y]) => read(x, y));
  const betweenEyes = meanOf(upper.map(([x, y], i) => differenceOf(colors[i]!, read(x, y + (height >> 1)))));
  if (betweenEyes < 0.6 * spreadOf(colors)) return 'stereo';
  return spreadOf(colorsAt(0.94, 0.99)) < spreadOf(corners) / 4 ? 'probe' : 'flat';
}
