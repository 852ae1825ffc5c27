/** Cuts the files of a cube map into its six pictures. */
import type { ImageInfo } from '../formats/image.js';
import type { Rect, Size } from '../geometry/view.js';
import { fitsGrid, type Convention } from './conventions.js';

/** A rectangle of one of the files. */
export interface Cell extends Rect {
  readonly source: number;
  /** Only so many of its rows are in the file. The last of them repeats below. */
  readonly storedRows?: number | undefined;
  /** Only its first texel is in the file, and fills the row. */
  readonly plain?: boolean;
}

/** The Source engine lets the four sides of a sky be half as high, and then shows them above the horizon. */
export const hasHalfSides = (sizes: readonly Size[]): boolean =>
  sizes.length > 4 && sizes.slice(0, 4).every(({ width, height }) => width === 2 * height) && fitsGrid(sizes[4]!, 1, 1);

function wholeFiles(infos: readonly ImageInfo[]): Cell[] {
  const halfSides = hasHalfSides(infos);
  return infos.map(({ width, height }, source) => {
    const whole = { source, x: 0, y: 0, width, height };
    return halfSides && source < 4 ? { ...whole, height: width, storedRows: height } : whole;
  });
}

type Spans = readonly (readonly [start: number, length: number])[];

/** Cuts `count` equal spans out of `length`, from `start`. A texel that lies across a cut belongs to neither side. */
function spansOf(start: number, length: number, count: number): Spans {
  return Array.from({ length: count }, (_, i) => {
    const first = Math.ceil(start + (i * length) / count);
    return [first, Math.max(1, Math.floor(start + ((i + 1) * length) / count) - first)];
  });
}

/**
 * The ways to cut the files into the cells of `convention`, each in reading order. A sheet that misses its proportions
 * has been stretched, or has square cells and a margin at one end or at both.
 */
export function cuttingsOf({ grid }: Convention, infos: readonly ImageInfo[]): Cell[][] {
  if (!grid) return [wholeFiles(infos)];
  const { columns, rows } = grid;
  const { width, faces } = infos[0]!;
  const height = infos[0]!.height * faces;
  const cut = (across: Spans, down: Spans): Cell[] =>
    down.flatMap(([y, tall]) => across.map(([x, wide]) => ({ source: 0, x, y, width: wide, height: tall })));
  const stretched = cut(spansOf(0, width, columns), spansOf(0, height, rows));
  const side = Math.floor(Math.min(width / columns, height / rows));
  const [spareX, spareY] = [width - side * columns, height - side * rows];
  if (spareX + spareY === 0 || side === 0 || !fitsGrid({ width, height }, columns, rows)) return [stretched];
  const withMargin = (share: number): Cell[] =>
    cut(
      spansOf(Math.floor(share * spareX), side * columns, columns),
      spansOf(Math.floor(share * spareY), side * rows, rows),
    );
  return [stretched, withMargin(0), withMargin(1 / 2), withMargin(1)];
}
