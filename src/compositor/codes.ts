/** Numbers that the TypeScript side and the kernels must agree on. Both compilers read this file. */

/** The kernels work on a block of pixels at a time, one sample of each, small enough to stay in the CPU's cache. */
export const BLOCK_WIDTH = 32;
export const BLOCK_HEIGHT = 16;

/** One float for each sample of a block. The extra cache line keeps planes out of each other's cache sets. */
export const PLANE_BYTES = BLOCK_WIDTH * BLOCK_HEIGHT * 4 + 64;

/** Red, green, blue and alpha planes, one after another. */
export const COLOR_BYTES = 4 * PLANE_BYTES;

/** The heap's unit. It is small enough for a strip of a small level, and 4 GiB of them are quick to search. */
export const PAGE_BYTES = 16384;

/** Beyond this, a place on a texture no longer fits the integer part of a float. */
export const MAX_TEXTURE_SIDE = 32768;

/** Halving a picture weighs this many old texels for each new one, on each axis. */
export const HALVING_TAPS = 12;

/** So many pixels each way share one list of lights when they are prefiltered. It divides a block. */
export const CLUSTER_SIDE = 8;
/** Of the tree of lights. See `kernels/lighting/tree.ts`. */
export const NODE_BYTES = 64;

/** A star is its direction, its radius, and its light in red, green and blue. */
export const STAR_FLOATS = 7;

/** The atmosphere's lookup, by bearing from the sun and by elevation. */
export const SCATTERING_COLUMNS = 48;
export const SCATTERING_ROWS = 96;
/** How strongly haze scatters forwards. */
export const MIE_ASYMMETRY = 0.76;

/** What is done about the dark ring that Lanczos draws around a small, bright light. */
export enum Ringing {
  Allow,
  /** Where a window's contrast is high, its undershoot is limited, and then a smooth kernel takes over. */
  Suppress,
  /** The pyramid is halved with a tent, which has no negative lobes. */
  Avoid,
}

/** How a texture stores a texel. Colour is premultiplied. */
export enum Texel {
  Rgb8,
  Rgba16,
  Rgbe,
  RgbFloat,
  RgbaFloat,
  RgbHalf,
  RgbaHalf,
}

/** How a file stores a channel. */
export enum ChannelType {
  U8,
  U16,
  F16,
  F32,
  Rgbe,
}

/** What a filter finds beyond a texture's rectangle. */
export enum Edges {
  /** The edge texels, repeated. */
  Clamp,
  /** The other side, left and right. */
  Cylinder,
  /** The other side, and the opposite meridian over each pole. */
  Sphere,
  /** As a sphere whose first and last rows lie on the poles, so they are not met again on the way over. */
  WeldedSphere,
  /** As a sphere at the top, and a mirror at the bottom. */
  NorthCap,
  /** A mirror at the top, and as a sphere at the bottom. */
  SouthCap,
  /** The neighbouring faces. */
  Cube,
  /** The other half of the same edge: the picture again, given half a turn about the edge's middle. */
  Folded,
}

/** How the distance from the centre of a round picture grows with the angle from forward. */
export enum Lens {
  Equidistant,
  MirrorBall,
}

export enum Filter {
  Lanczos,
  Linear,
  Smooth,
  Nearest,
}

/** In the order of `TONEMAPS`. */
export enum Tonemap {
  None,
  Reinhard,
  Aces,
  Agx,
  Neutral,
}

/** In the order of `BLEND_MODES`. */
export enum Blend {
  Normal,
  Multiply,
  Divide,
  Screen,
  Overlay,
  Dodge,
  Burn,
  HardLight,
  SoftLight,
  GrainExtract,
  GrainMerge,
  Difference,
  Addition,
  Subtract,
  DarkenOnly,
  LightenOnly,
  Hue,
  Saturation,
  Color,
  Value,
}
