/** A picture by mip level, which is how most containers store it. */
import type { Size } from '../../geometry/view.js';
import { sizeOfLevel, type ImageFile, type SurfaceIndex } from '../encode/band-writer.js';
import type { EncodeOptions, Picture } from '../image.js';
import { blockCount } from './band.js';
import { COMPRESSIONS } from './compressions.js';

export interface MipLevel {
  readonly width: number;
  readonly height: number;
  readonly faces: readonly Uint8Array[];
}

/** Largest first. */
export const levelsOf = (picture: Picture): MipLevel[] =>
  picture.surfaces[0]!.map((_, level) => ({
    ...sizeOfLevel(picture, level),
    faces: picture.surfaces.map((mips) => mips[level]!),
  }));

/** The surfaces of each level of a file, largest first. */
export const surfacesByLevel = ({ faces, levels }: ImageFile): SurfaceIndex[][] =>
  Array.from({ length: levels }, (_, level) => Array.from({ length: faces }, (_, face) => ({ face, level })));

/** What a surface takes as blocks, or as plain texels of `texelBytes` if it has no compression. */
export const storedBytes = (size: Size, { compression }: EncodeOptions, texelBytes: number): number =>
  compression ? blockCount(size) * COMPRESSIONS[compression].blocks!.bytes : size.width * size.height * texelBytes;

export const asHalves = (bytes: Uint8Array) => new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);

export const totalBytes = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);
