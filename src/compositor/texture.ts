/** Decoded pixels → textures that the kernels can filter. */
import { bytesPerPixel, decodedBytes, isHdr, type ImageInfo } from '../formats/image.js';
import type { Orientation } from '../geometry/vector.js';
import type { Rect, Size } from '../geometry/view.js';
import type { CubeRequest } from '../recognition/choose.js';
import { offset, unsigned, type Address, type Pointer } from './address.js';
import { typicalBrightness } from './brightness.js';
import { Ringing, ChannelType, Texel, type Edges } from './codes.js';
import type { Machine } from './machine.js';

export const CHANNEL_TYPES = {
  u8: ChannelType.U8,
  u16: ChannelType.U16,
  f16: ChannelType.F16,
  f32: ChannelType.F32,
  rgbe: ChannelType.Rgbe,
};

const TEXEL_BYTES = {
  [Texel.Rgb8]: 3,
  [Texel.Rgba16]: 8,
  [Texel.Rgbe]: 4,
  [Texel.RgbFloat]: 12,
  [Texel.RgbaFloat]: 16,
  [Texel.RgbHalf]: 6,
  [Texel.RgbaHalf]: 8,
};

/** A decoded file in shared memory. */
export interface Raster {
  readonly address: Address;
  readonly info: ImageInfo;
  /** The median brightness of a float bitmap. */
  readonly typicalBrightness?: number | undefined;
  /** How many of its values were NaN or infinite, and have been replaced. */
  readonly nonFinite?: number;
}

/** A rectangle of one of a layer's files. */
export interface Patch extends Rect {
  readonly source: number;
  /** Where it looks, if it is a cube face. */
  readonly face?: Orientation;
  /** It is a face whose outermost texels lie on the edges of the cube. */
  readonly welded?: boolean;
  /** Only so many of its rows are in the file. The last of them repeats below. */
  readonly storedRows?: number | undefined;
  /** Only its first texel is in the file, and fills the row. */
  readonly plain?: boolean;
}

/** How a layer's files become textures. */
export interface Mapping {
  readonly edges: Edges;
  readonly patches: readonly Patch[];
  /** The picture is the disc within the rectangle, and the corners must not bleed into it. */
  readonly disc?: boolean;
  /** Its pyramid is halved with a kernel that cannot ring, as suits a picture that is already blurred. */
  readonly smooth?: boolean;
  /** Its left and right ends are made to meet, by changing this many columns at each. */
  readonly seamColumns?: number;
  /** The patches are the faces of a cube, and are left for `examine` to find. */
  readonly cube?: CubeRequest;
  /** The patch is taken to go all the way round, so `examine` looks for a seam. */
  readonly endsShouldMeet?: boolean;
}

export interface Texture extends Size {
  readonly address: Pointer<'Texture'>;
  readonly opaque: boolean;
  readonly face?: Orientation | undefined;
}

export const wholeBitmap = ({ width, height }: Size): Patch => ({ source: 0, x: 0, y: 0, width, height });

/** V8 optimises a kernel between calls and never during one, so a pass over a whole image goes in pieces. */
const PIECE = 2 ** 18;

function inPieces<T>(count: number, work: (first: number, length: number) => T): T[] {
  return Array.from({ length: Math.ceil(count / PIECE) }, (_, i) =>
    work(i * PIECE, Math.min(PIECE, count - i * PIECE)),
  );
}

const hasFloats = ({ sample }: ImageInfo): boolean => sample === 'f16' || sample === 'f32';

/** Whether so many pixels hold neither NaN nor infinity. */
export function areFinite({ kernels }: Machine, address: Address, info: ImageInfo, pixels: number): boolean {
  const check = (first: number, length: number): boolean =>
    kernels.allFinite(offset(address, first * bytesPerPixel(info)), length * info.channels, CHANNEL_TYPES[info.sample]);
  return !hasFloats(info) || inPieces(pixels, check).every(Boolean);
}

/**
 * Readies freshly decoded pixels where they lie: drops an alpha that is full, replaces NaN and infinity unless they are
 * known to be `finite`, and premultiplies floats.
 */
export function condition(machine: Machine, address: Address, decoded: ImageInfo, finite = false): Raster {
  const { kernels } = machine;
  const pixels = decoded.width * decoded.height * decoded.faces;
  const type = CHANNEL_TYPES[decoded.sample];
  const opaque = decoded.channels === 3 || kernels.dropFullAlpha(address, pixels, type);
  const info: ImageInfo = { ...decoded, channels: opaque ? 3 : 4 };
  const isSound = finite || areFinite(machine, address, info, pixels);
  const nonFinite = isSound ? 0 : kernels.repairFloats(address, pixels * info.channels, type);
  if (hasFloats(info) && !opaque) {
    const format = texelFor(info, false);
    inPieces(pixels, (first, length) =>
      kernels.premultiplyFloats(offset(address, first * TEXEL_BYTES[format]), length, format, info.premultiplied),
    );
  }
  return {
    address,
    info,
    typicalBrightness: isHdr(info) ? typicalBrightness(machine, address, info) : undefined,
    nonFinite,
  };
}

/** The smallest format that holds the premultiplied, and perhaps linear, colours without visible loss. */
export function texelFor({ sample, channels }: ImageInfo, linear: boolean): Texel {
  const opaque = channels === 3;
  if (sample === 'rgbe') return Texel.Rgbe;
  if (sample === 'f16') return opaque ? Texel.RgbHalf : Texel.RgbaHalf;
  if (sample === 'u8') return opaque && !linear ? Texel.Rgb8 : Texel.Rgba16;
  if (sample === 'u16' && opaque && !linear) return Texel.Rgba16;
  return opaque ? Texel.RgbFloat : Texel.RgbaFloat;
}

const needsConversion = (info: ImageInfo, linear: boolean): boolean =>
  !isHdr(info) && texelFor(info, linear) !== Texel.Rgb8;

/** Whether the textures point into the raster, which must then outlive them. */
export const sharesRaster = (info: ImageInfo, mapping: Mapping, linear: boolean): boolean =>
  !mapping.disc && !mapping.seamColumns && !needsConversion(info, linear);

/** About what a file takes once it is decoded, converted, and has the usual share of its pyramid. */
export function workingBytes(info: ImageInfo, linear: boolean): number {
  const texels = info.width * info.height * info.faces * TEXEL_BYTES[texelFor(info, linear)];
  // A full chain of levels adds a third, and the levels that are halved on one axis only add some more.
  return 1.5 * texels + (needsConversion(info, linear) ? decodedBytes(info) : 0);
}

/** The least that a file can take: with an alpha that turns out to be full, and with no pyramid. */
export function leastBytes(file: ImageInfo, linear: boolean): number {
  const info = { ...file, channels: 3 } as const;
  const texels = info.width * info.height * info.faces * TEXEL_BYTES[texelFor(info, linear)];
  return texels + (needsConversion(info, linear) ? decodedBytes(info) : 0);
}

/** Gives each texel that is not wholly inside the disc the colour just inside the rim. */
function extendDisc(texels: Uint8Array, { width, height }: Size, texelBytes: number): void {
  // A texel whose centre is 0.75 texels inside the rim lies wholly inside, and 1.5 leaves room for rounding to a texel.
  const rim = Math.max(0, 1 - 1.5 / Math.min(width, height));
  const inner = Math.max(0, 1 - 3 / Math.min(width, height));
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v] = [(2 * x + 1) / width - 1, (2 * y + 1) / height - 1];
      const radius = Math.sqrt(u * u + v * v);
      if (radius <= rim) continue;
      const column = Math.floor((((u * inner) / radius + 1) * width) / 2);
      const row = Math.floor((((v * inner) / radius + 1) * height) / 2);
      const [from, to] = [(row * width + column) * texelBytes, (y * width + x) * texelBytes];
      for (let byte = 0; byte < texelBytes; byte++) texels[to + byte] = texels[from + byte]!;
    }
  }
}

function texelsOf(machine: Machine, owner: number, raster: Raster, mapping: Mapping, linear: boolean): Address {
  const { address, info } = raster;
  if (sharesRaster(info, mapping, linear)) return address;
  const format = texelFor(info, linear);
  const pixels = info.width * info.height * info.faces;
  const copy = machine.allocate(owner, pixels * TEXEL_BYTES[format]);
  const texels = machine.bytes(copy, pixels * TEXEL_BYTES[format]);
  if (needsConversion(info, linear)) {
    const { sample, channels, premultiplied } = info;
    inPieces(pixels, (first, length) => {
      const [from, to] = [offset(address, first * bytesPerPixel(info)), offset(copy, first * TEXEL_BYTES[format])];
      machine.kernels.convertPixels(from, CHANNEL_TYPES[sample], channels, premultiplied, length, to, format, linear);
    });
  } else {
    texels.set(machine.bytes(address, pixels * bytesPerPixel(info)));
  }
  if (mapping.disc) extendDisc(texels, info, TEXEL_BYTES[format]);
  return copy;
}

/** Integer files have a typical brightness only in linear light, and only if most of them are dark. */
function sharedBrightness(machine: Machine, rasters: readonly Raster[], linear: boolean): number | undefined {
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  if (rasters.some(({ info }) => isHdr(info))) return mean(rasters.map((raster) => raster.typicalBrightness ?? 0));
  if (!linear) return undefined;
  const dark = rasters.flatMap(({ address, info }) => typicalBrightness(machine, address, info) ?? []);
  return 2 * dark.length > rasters.length ? mean(dark) : undefined;
}

/**
 * The brightness above which `blendSeam` treats a step as a ratio, and below which as a difference. A change of exposure
 * is a ratio of light, but a ratio would magnify the noise in shadows, so the knee lies at a fifth of white, or of a
 * float bitmap's usual brightness. In display values the change is nearer to a difference throughout.
 */
function seamKnee(info: ImageInfo, linear: boolean, brightness = 0): number {
  if (isHdr(info)) return Math.max(brightness / 5, 1e-6);
  return linear ? 0.2 : 1;
}

function repeatTexel(machine: Machine, owner: number, texel: Uint8Array, count: number): Address {
  const row = machine.allocate(owner, count * texel.length);
  Buffer.from(machine.buffer, row, count * texel.length).fill(texel);
  return row;
}

/** One texture for each patch. Whatever they allocate, now or as their pyramids grow, belongs to `owner`. */
export function createTextures(
  machine: Machine,
  owner: number,
  rasters: readonly Raster[],
  mapping: Mapping,
  linear: boolean,
): Texture[] {
  const { kernels } = machine;
  const texels = rasters.map((raster) => texelsOf(machine, owner, raster, mapping, linear));
  // Cube faces read each other's edges, so they must agree on these.
  const opaque = rasters.every(({ info }) => info.channels === 3);
  const brightness = sharedBrightness(machine, rasters, linear);
  const ringing = mapping.smooth ? Ringing.Avoid : brightness === undefined ? Ringing.Allow : Ringing.Suppress;

  const textures = mapping.patches.map(({ source, x, y, width, height, face, storedRows = height, plain }) => {
    const { info } = rasters[source]!;
    const format = texelFor(info, linear);
    const rowBytes = info.width * TEXEL_BYTES[format];
    const first = offset(texels[source]!, y * rowBytes + x * TEXEL_BYTES[format]);
    const address = kernels.createTexture(
      owner,
      plain ? repeatTexel(machine, owner, machine.bytes(first, TEXEL_BYTES[format]), width) : first,
      rowBytes,
      width,
      height,
      storedRows,
      format,
      mapping.edges,
      opaque,
      ringing,
      brightness ?? 0,
    );
    return { address: unsigned(address), width, height, opaque, face };
  });
  if (mapping.seamColumns) {
    const { address, height } = textures[0]!;
    const knee = seamKnee(rasters[0]!.info, linear, brightness);
    kernels.blendSeam(address, mapping.seamColumns, knee, machine.allocate(owner, 32 * height));
  }
  for (const [index, { address, face }] of textures.entries()) {
    if (!face) continue;
    const orientation = machine.storeMatrix(machine.allocate(owner, 9 * 4), face);
    kernels.joinCube(
      address,
      textures[(index + 1) % textures.length]!.address,
      orientation,
      mapping.patches[index]!.welded ?? false,
    );
  }
  return textures;
}
