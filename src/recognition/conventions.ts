/**
 * The ways in which people name and arrange the faces of a cube map. Names and proportions only suggest a convention:
 * `choose.ts` settles it by how the edges meet.
 */
import type { Size } from '../geometry/view.js';
import { parsePose, type Pose } from './pose.js';

export interface Convention {
  /** The grid of a sheet. Six separate files have none. */
  readonly grid?: { readonly columns: number; readonly rows: number };
  /** For each cell in reading order, or for the files called front, right, back, left, up and down. */
  readonly poses: readonly (Pose | undefined)[];
  /** The outermost texels lie on the edges of the cube, instead of half a texel inside. */
  readonly welded?: boolean;
}

const posesIn = (text: string): (Pose | undefined)[] =>
  text.split(',').map((cell) => (cell.trim() === '-' ? undefined : parsePose(cell)));

const sixFiles = (poses: string): Convention => ({ poses: posesIn(poses) });

function sheet(...rows: string[]): Convention {
  const poses = rows.flatMap(posesIn);
  return { grid: { columns: poses.length / rows.length, rows: rows.length }, poses };
}

const STANDARD = sixFiles('pz, px, nz, nx, py, ny');
const QUAKE = sixFiles('pz, nx, nz, px, py 90, ny 270');

/** By the value of `layout` that states each. Of the sheets with one grid, the first is the usual one. */
export const CONVENTIONS = {
  faces: STANDARD,
  minecraft: STANDARD,
  gzdoom: STANDARD,
  unity: sixFiles('pz, nx, nz, px, py, ny'),
  quake: QUAKE,
  source: QUAKE,
  irrlicht: sixFiles('pz, px, nz, nx, py 90, ny 270'),
  luanti: sixFiles('pz, px, nz, nx, py 270, ny 90'),
  turned_poles: sixFiles('pz, nx, nz, px, py 180, ny 180'),
  opengl_order: sixFiles('px, nx, py, ny, pz, nz'),

  strip: sheet('px, nx, py, ny, pz, nz'),
  py360convert: sheet('pz, px, nz, nx, py, ny'),
  vertical_strip: sheet('px', 'nx', 'py', 'ny', 'pz', 'nz'),
  openexr: { ...sheet('nx', 'px', 'py 180', 'ny 180', 'pz', 'nz'), welded: true },
  optifine: sheet('ny, py, nz', 'nx, pz, px'),
  grid_3x2: sheet('px, nx, py', 'ny, pz, nz'),
  grid_2x3: sheet('px, nx', 'py, ny', 'pz, nz'),
  cross: sheet('-, py, -, -', 'nx, pz, px, nz', '-, ny, -, -'),
  cross_third_column: sheet('-, -, py, -', 'nz, nx, pz, px', '-, -, ny, -'),
  vertical_cross: sheet('-, py, -', 'nx, pz, px', '-, ny, -', '-, nz 180, -'),
  vertical_cross_upright: sheet('-, py, -', 'nx, pz, px', '-, ny, -', '-, nz, -'),
} satisfies Record<string, Convention>;

export type ConventionName = keyof typeof CONVENTIONS;
export const CONVENTION_NAMES = Object.keys(CONVENTIONS) as ConventionName[];

export const gridOf = (name: ConventionName): Convention['grid'] => CONVENTIONS[name].grid;

/** The conventions that fit the same files as `name` does, itself among them. */
export const rivalsOf = (name: ConventionName): ConventionName[] =>
  CONVENTION_NAMES.filter(
    (other) => gridOf(other)?.columns === gridOf(name)?.columns && gridOf(other)?.rows === gridOf(name)?.rows,
  );

/** Crosses in the wild have been resized or cropped by hand, and miss their proportions by up to this. */
const PROPORTION_SLACK = 0.02;

export const fitsGrid = ({ width, height }: Size, columns: number, rows: number): boolean =>
  Math.abs((width * rows) / (height * columns) - 1) <= PROPORTION_SLACK;

/** The usual convention for a sheet of these proportions, if a sheet can have them. */
export const sheetConvention = (size: Size): ConventionName | undefined =>
  CONVENTION_NAMES.find((name) => {
    const grid = gridOf(name);
    return grid && fitsGrid(size, grid.columns, grid.rows);
  });

/** The words by which six files are told apart. */
export interface NameFamily {
  /** For front, right, back, left, up and down: the words that may stand for each, the commonest first. */
  readonly words: readonly (readonly string[])[];
  /** What these names most often mean. */
  readonly usual: ConventionName;
}

const family = (usual: ConventionName, words: string): NameFamily => ({
  usual,
  words: words.split(' ').map((choices) => choices.split('|')),
});

/** `*` stands for the axis. */
function axisFamily(plus: string, minus: string): NameFamily {
  const along = (axis: string, sign: string): string[] => [sign.replace('*', axis)];
  const words = [
    [along('z', plus), along('x', plus)],
    [along('z', minus), along('x', minus)],
    [along('y', plus), along('y', minus)],
  ];
  return { usual: 'faces', words: words.flat() };
}

export const DIGITS = family('minecraft', '0 1 2 3 4 5');

/** When two families fit as many files, the earlier one counts. */
export const NAME_FAMILIES: readonly NameFamily[] = [
  axisFamily('p*', 'n*'),
  family('quake', 'ft rt bk lf|lt up|tp dn|bt'),
  family('unity', 'front right back left up down'),
  DIGITS,
  family('gzdoom', 'n e s w t|u b|d'),
  family(
    'faces',
    'front|forward|fwd right back|backward|behind|rear left top|up|zenith|ceiling bottom|down|bot|btm|nadir|floor|ground',
  ),
  family('faces', 'north east south west top|up|zenith bottom|down|nadir'),
  family('faces', 'fr rt bk lf|lt up dn'),
  family('faces', 'f r b l u|t d'),
  family('faces', 'front5 right1 back6 left2 top3 bottom4'),
  family('unity', 'front+z right-x back-z left+x up+y down-y'),
  family('unity', '0_front+z 3_right-x 1_back-z 2_left+x 4_up+y 5_down-y'),
  ...['', '_', '-'].flatMap((gap) => [
    axisFamily(`pos${gap}*`, `neg${gap}*`),
    axisFamily(`*${gap}pos`, `*${gap}neg`),
    axisFamily(`positive${gap}*`, `negative${gap}*`),
    axisFamily(`*${gap}positive`, `*${gap}negative`),
    axisFamily(`plus${gap}*`, `minus${gap}*`),
    axisFamily(`*${gap}plus`, `*${gap}minus`),
  ]),
  axisFamily('*p', '*n'),
  axisFamily('*p', '*m'),
  axisFamily('+*', '-*'),
  axisFamily('*+', '*-'),
];
