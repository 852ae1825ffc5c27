/** Numbers that the clouds' passes and kernels must agree on. Both compilers read this file. */

/** A deck's shape repeats after this many cells each way. A cell is 50 m in fair weather. */
export const SHAPE_SIDE = 384;
/** The grids of light have one cell for two of the shape's, on each axis. */
export const LIGHT_SIDE = SHAPE_SIDE / 2;
export const NOISE_SIDE = 64;
/** The noise repeats upwards too, so its first levels come again at the top. */
export const NOISE_LEVELS = NOISE_SIDE + 4;

/** A grid is filled in squares of this many columns each way. */
export const PATCH = 32;

/** The empty cells under a deck's base and over its top, into which noise may push the cloud. */
export const MARGIN = 3;

/** The table of shafts has a row for each bearing, and four more that go round again. */
export const SHAFT_BEARINGS = 720;
export const SHAFT_LENGTHS = 128;
/** A shadow is cast no further than it is by a light at this sine of pitch. */
export const LOWEST_LIGHT = 0.01;

/** Cirrus is this many sheets, one over another. */
export const CIRRUS_SHEETS = 2;

/** A puff is its middle, its radius, how much it is flattened, the level of its cloud's base, and a seed. */
export const PUFF_FLOATS = 7;

/** The places of a deck's values in the record that the kernels read. Lengths are in cells unless they say. */
export enum Slot {
  /** The addresses of its grids. Cirrus has only the last. */
  Shape,
  Shadow,
  Shafts,
  Openness,
  Billows,
  Wisps,
  /** A whole number, of the shape. */
  Levels,
  /** Metres. */
  Cell,
  /** Levels for each cell of height: under 1 where a deck is too tall for the grid. */
  Squash,
  /** The eye's place in the deck. Its height is over level 0. */
  EyeX,
  EyeHeight,
  EyeZ,
  /** The eye's height over the ground. */
  Altitude,
  /** The angle between neighbouring rays. */
  Spread,
  /** Towards the sun or the moon. */
  LightX,
  LightY,
  LightZ,
  /** The optical depth of one cell of solid cloud. */
  Extinction,
  /** How far the billows move the surface. */
  Relief,
  /** The level under which no cloud condenses. */
  Floor,
  /** How torn the whole cloud is, from 0 to 1. Its base always is. */
  Raggedness,
  /** A factor on the depth of its edges and of its ragged base, which do not grow as fast as its cells. */
  Softness,
  /** The level over which it is ice, and fibrous. */
  Frost,
  /** How much darker it is when seen edge on, as an overcast is towards the horizon. */
  Limb,
  /** The radiance of light that has diffused through the cloud, for an irradiance of 1. */
  Glow,
  /** Of cirrus: the amount of noise at which it starts, and the place in the noise that its seed picks. */
  Threshold,
  Variant,
  /** In metres. */
  Base,
  Thickness,
  Coverage,
  /** 1 if it is over the eye, falling to 0 as the eye rises into it. */
  Overhead,
  /** The share of the light which its clouds stop that then goes on downwards. */
  Diffusion,
  /** The address of room for its colours. The kernels fill in that, and the share of the key light that it lets by. */
  Palette,
  Clearness,
  Count,
}

/** A deck's colours are tabulated by the distance towards the light and by height: the key's, the sky's and the ground's. */
export const PALETTE_COLUMNS = 33;
export const PALETTE_ROWS = 8;
export const PALETTE_FLOATS = PALETTE_COLUMNS * PALETTE_ROWS * 12;

/** The record of all the decks starts with three colours, which the kernels fill in. The decks follow, highest first. */
export const DECK_COUNT = 48;
export const FIRST_DECK = 64;
