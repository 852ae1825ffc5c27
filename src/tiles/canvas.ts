/** Which views make up each file of an output, and where in the file they go. */
import { LIMITS } from '../definition/limits.js';
import type { Shape } from '../definition/output-types.js';
import { bytesPerPixel, type PixelLayout } from '../formats/image.js';
import { cells, CUBE_LAYOUTS, faceIn, gridSize, STANDARD_FACES, type Face } from '../geometry/cube.js';
import type { Size, View } from '../geometry/view.js';
import type { ViewGoal } from '../passes/goal.js';

/** Where a view goes in its surface. */
export interface Placement extends ViewGoal {
  readonly x: number;
  readonly y: number;
}

/** One rectangle of pixels: an image, a face, a sheet of faces or a mip level. */
export interface Surface extends Size {
  readonly placements: readonly Placement[];
}

/** The pixels of one file. */
export interface Canvas extends Size {
  /** What follows the output's name in the file's. */
  readonly suffix: string;
  /** By face, then by mip level. */
  readonly surfaces: readonly (readonly Surface[])[];
}

export interface CanvasOptions {
  readonly samples: number;
  /** The format holds six faces in one file. */
  readonly container: boolean;
  readonly mipmaps: boolean;
  /** Its pixels are sRGB, so plain mip levels are reduced from the first, and have no views of their own. */
  readonly srgb?: boolean;
  /** Of a prefiltered output: one for all its levels, or one for each level of a chain. */
  readonly roughnesses?: readonly number[];
}

/** The smallest mip levels are supersampled up to about this many samples a side, so hard edges do not alias. */
const FEWEST_SAMPLES_A_SIDE = 64;

const halved = (side: number, level: number): number => Math.max(1, side >> level);

const viewAtLevel = (view: View, level: number): View => ({
  ...view,
  width: halved(view.width, level),
  height: halved(view.height, level),
});

export const shapeAtLevel = (shape: Shape, level: number): Shape =>
  shape.kind === 'cube'
    ? { ...shape, size: halved(shape.size, level) }
    : { ...shape, view: viewAtLevel(shape.view, level) };

/** What follows an output's name where a level of its chain is a file of its own. */
export const levelSuffix = (level: number): string => `_m${level}`;

function prefilterAt(level: number, { roughnesses = [], srgb }: CanvasOptions): Pick<ViewGoal, 'roughness' | 'srgb'> {
  const roughness = roughnesses[level] ?? roughnesses[0];
  return roughness ? { roughness, srgb } : {};
}

/** Each level of floats is rendered from the sky itself. Its filter crosses the edges of faces, so no level has a seam. */
function mipChain(full: View, options: CanvasOptions): Surface[] {
  const { samples, mipmaps, srgb, roughnesses = [] } = options;
  const isChain = roughnesses.length > 1;
  const levels = isChain ? roughnesses.length : mipmaps ? 32 - Math.clz32(Math.max(full.width, full.height)) : 1;
  return Array.from({ length: levels }, (_, level) => {
    const view = viewAtLevel(full, level);
    const wanted = level === 0 || isChain ? samples : Math.max(samples, Math.ceil(FEWEST_SAMPLES_A_SIDE / view.height));
    const placement = {
      view,
      samples: Math.min(wanted, LIMITS.supersampling),
      ...prefilterAt(level, options),
      x: 0,
      y: 0,
    };
    return { width: view.width, height: view.height, placements: srgb && !isChain && level > 0 ? [] : [placement] };
  });
}

const hasSheets = (shape: Shape): boolean =>
  shape.kind === 'cube' && CUBE_LAYOUTS[shape.layout].some((sheet) => cells(sheet).length > 1);

/** A chain that its files cannot hold as mip levels becomes a set of files for each level. */
export function canvasesOf(shape: Shape, options: CanvasOptions): Canvas[] {
  const { roughnesses = [] } = options;
  if (roughnesses.length > 1 && (!options.mipmaps || hasSheets(shape))) {
    return roughnesses.flatMap((roughness, level) =>
      canvasesOf(shapeAtLevel(shape, level), { ...options, mipmaps: false, roughnesses: [roughness] }).map(
        (canvas) => ({
          ...canvas,
          suffix: levelSuffix(level) + canvas.suffix,
        }),
      ),
    );
  }

  const canvas = (suffix: string, surfaces: Surface[][]): Canvas => {
    const { width, height } = surfaces[0]![0]!;
    return { suffix, width, height, surfaces };
  };
  if (shape.kind === 'image') return [canvas('', [mipChain(shape.view, options)])];

  const { size, layout, axes } = shape;
  const faceView = (face: Face): View => {
    return { projection: 'plane', width: size, height: size, face: axes ? faceIn(axes, face) : face };
  };
  const chainOf = (face: Face): Surface[] => mipChain(faceView(face), options);
  if (options.container && layout === 'faces') return [canvas('', STANDARD_FACES.map(chainOf))];
  return CUBE_LAYOUTS[layout].map((sheet) => {
    const faces = cells(sheet);
    if (faces.length === 1) return canvas(sheet.suffix, [chainOf(faces[0]!.face)]);
    const { columns, rows } = gridSize(sheet);
    const goal = { samples: options.samples, ...prefilterAt(0, options) };
    const placements = faces.map(({ face, column, row }) => {
      return { view: faceView(face), ...goal, x: column * size, y: row * size };
    });
    return canvas(sheet.suffix, [[{ width: columns * size, height: rows * size, placements }]]);
  });
}

export const surfaceBytes = ({ width, height }: Size, layout: PixelLayout): number =>
  width * height * bytesPerPixel(layout);

export const canvasBytes = ({ surfaces }: Canvas, layout: PixelLayout): number =>
  surfaces.flat().reduce((sum, surface) => sum + surfaceBytes(surface, layout), 0);

export const goalOf = ({ view, samples, roughness, srgb }: Placement): ViewGoal =>
  roughness ? { view, samples, roughness, srgb } : { view, samples };

export const placementsOf = ({ surfaces }: Canvas): Placement[] =>
  surfaces.flat().flatMap(({ placements }) => placements);

/** The samples that it takes to fill a canvas: the measure of progress. */
export const canvasSamples = (canvas: Canvas): number =>
  placementsOf(canvas).reduce((sum, { view, samples }) => sum + view.width * view.height * samples ** 2, 0);
