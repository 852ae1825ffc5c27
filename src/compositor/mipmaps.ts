/**
 * The mip levels of an sRGB texture. A GPU filters such a texture in linear light, so its levels must hold the light of
 * the first. Rendering them from a sky that blends stored values would not: a star field would all but go out.
 */
import type { Size } from '../geometry/view.js';
import { asAddress } from './address.js';
import type { Machine } from './machine.js';

export interface MipChain extends Size {
  /** The address of each level, with four bytes a texel and alpha last. The first level is already filled. */
  readonly levels: readonly number[];
  readonly dither: boolean;
  /** It owns the working memory, which is as large as the first level. */
  readonly owner: number;
}

export function reduceMipmaps(machine: Machine, { width, height, levels, dither, owner }: MipChain): void {
  const side = (full: number, level: number): number => Math.max(1, full >> level);
  const light = machine.allocate(owner, side(width, 1) * side(height, 1) * 16);
  for (let level = 1; level < levels.length; level++) {
    const [oldWidth, oldHeight] = [side(width, level - 1), side(height, level - 1)];
    for (let y = 0; y < side(height, level); y++)
      machine.kernels.reduceRow(
        asAddress(levels[0]!),
        level === 1,
        oldWidth,
        oldHeight,
        y,
        light,
        asAddress(levels[level]!),
        dither,
      );
  }
}
