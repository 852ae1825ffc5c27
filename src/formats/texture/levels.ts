/** A picture by mip level, which is how most containers store it. */
import type { Picture } from '../image.js';

export interface MipLevel {
  readonly width: number;
  readonly height: number;
  readonly faces: readonly Uint8Array[];
}

/** Largest first. */
export const levelsOf = ({ width, height, surfaces }: Picture): MipLevel[] =>
  surfaces[0]!.map((_, level) => ({
    width: Math.max(1, width >> level),
    height: Math.max(1, height >> level),
    faces: surfaces.map((mips) => mips[level]!),
  }));

export const asHalves = (bytes: Uint8Array) => new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);

export const totalBytes = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);
