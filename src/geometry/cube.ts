/** Cube faces, and the ways in which engines name and arrange them. */
import { axesOf, scale, toWorld, WORLD, type Orientation, type Vec3 } from './vector.js';

/** The pixel at (u, v) in [-1, 1]², u rightwards and v downwards, looks along centre + u·right + v·down. */
export interface Face {
  readonly centre: Vec3;
  readonly right: Vec3;
  readonly down: Vec3;
}

const X: Vec3 = [1, 0, 0];
const Y: Vec3 = [0, 1, 0];
const Z: Vec3 = [0, 0, 1];
const minus = (axis: Vec3): Vec3 => scale(axis, -1);
const face = (centre: Vec3, right: Vec3, down: Vec3): Face => ({ centre, right, down });

const px = face(X, minus(Z), minus(Y));
const nx = face(minus(X), Z, minus(Y));
const py = face(Y, X, Z);
const ny = face(minus(Y), X, minus(Z));
const pz = face(Z, X, minus(Y));
const nz = face(minus(Z), minus(X), minus(Y));
const nzUpsideDown = face(minus(Z), X, Y);

export const FACES = { px, nx, py, ny, pz, nz };
export type FaceName = keyof typeof FACES;

/** The order of OpenGL, Vulkan, Direct3D, KTX and DDS. */
export const STANDARD_FACES: readonly Face[] = [px, nx, py, ny, pz, nz];

export const faceOrientation = ({ centre, right, down }: Face): Orientation => [right, minus(down), centre];

/** What a cube's stored x, y and z stand for. These two engines look a cube up by their own world's directions. */
export const CUBE_AXES = {
  standard: WORLD,
  unreal: axesOf('forward', 'right', 'up'),
  filament: axesOf('left', 'up', 'forward'),
};

export const CUBE_AXES_NAMES = Object.keys(CUBE_AXES) as (keyof typeof CUBE_AXES)[];

/** The part of the sky that a face shows, in a cube with these axes. */
export const faceIn = (axes: Orientation, { centre, right, down }: Face): Face =>
  face(toWorld(axes, centre), toWorld(axes, right), toWorld(axes, down));

/** One file of a cube map: a grid of faces, some cells perhaps empty. */
export interface Sheet {
  readonly suffix: string;
  readonly grid: readonly (readonly (Face | null)[])[];
}

const files = (prefix: string, faces: Record<string, Face>): Sheet[] =>
  Object.entries(faces).map(([name, only]) => ({ suffix: prefix + name, grid: [[only]] }));
const sheet = (...grid: (Face | null)[][]): Sheet[] => [{ suffix: '', grid }];

// Quake and Unity name the side faces from outside the box, so "left" lies to the right of "front".
const QUAKE = { ft: pz, bk: nz, lf: px, rt: nx, up: face(Y, Z, minus(X)), dn: face(minus(Y), Z, X) };

// In the order of `set_sky`.
const LUANTI = {
  top: face(Y, minus(Z), X),
  bottom: face(minus(Y), minus(Z), minus(X)),
  east: px,
  west: nx,
  south: nz,
  north: pz,
};

export const CUBE_LAYOUTS = {
  faces: files('_', { px, nx, py, ny, pz, nz }),
  quake: files('_', QUAKE),
  source: files('', QUAKE),
  unity: files('_', { front: pz, back: nz, left: px, right: nx, up: py, down: ny }),
  minecraft: files('_', { 0: pz, 1: px, 2: nz, 3: nx, 4: py, 5: ny }),
  gzdoom: files('_', { n: pz, e: px, s: nz, w: nx, t: py, b: ny }),
  luanti: files('_', LUANTI),
  optifine: sheet([ny, py, nz], [nx, pz, px]),
  cross: sheet([null, py, null, null], [nx, pz, px, nz], [null, ny, null, null]),
  vertical_cross: sheet([null, py, null], [nx, pz, px], [null, ny, null], [null, nzUpsideDown, null]),
  strip: sheet([px, nx, py, ny, pz, nz]),
  vertical_strip: sheet([px], [nx], [py], [ny], [pz], [nz]),
  grid_3x2: sheet([px, nx, py], [ny, pz, nz]),
  grid_2x3: sheet([px, nx], [py, ny], [pz, nz]),
} satisfies Record<string, readonly Sheet[]>;

export type CubeLayout = keyof typeof CUBE_LAYOUTS;
export const CUBE_LAYOUT_NAMES = Object.keys(CUBE_LAYOUTS) as CubeLayout[];

export const gridSize = ({ grid }: Sheet): { columns: number; rows: number } => ({
  columns: grid[0]!.length,
  rows: grid.length,
});

export function cells({ grid }: Sheet): { face: Face; column: number; row: number }[] {
  return grid.flatMap((faces, row) => faces.flatMap((cell, column) => (cell ? [{ face: cell, column, row }] : [])));
}
