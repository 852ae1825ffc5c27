/** The part of a mapping that only the decoded pixels can settle. Every machine of a farm comes to the same answer. */
import { faceOrientation } from '../geometry/cube.js';
import type { DecodedImage } from '../recognition/borders.js';
import { readCube } from '../recognition/choose.js';
import { endsMeet } from '../recognition/photographs.js';
import type { Mapping } from './texture.js';

export interface Examined {
  readonly mapping: Mapping;
  readonly warnings: readonly string[];
}

const OPEN_SEAM =
  'The left and right ends of this panorama do not meet, which shows as a line. If it goes all the way round, ' +
  'blend_seam=10 mends that. If not, say how far it goes with left=-90 and right=90, or the like.';

export function examine(mapping: Mapping, images: readonly DecodedImage[]): Examined {
  if (mapping.cube) {
    const { faces, warnings } = readCube(mapping.cube, images);
    const patches = faces.map((cell) => ({ ...cell, face: faceOrientation(cell.face) }));
    return { mapping: { ...mapping, patches }, warnings };
  }
  const isOpen = mapping.endsShouldMeet && !endsMeet(images[0]!, mapping.patches[0]!);
  return { mapping, warnings: isOpen ? [OPEN_SEAM] : [] };
}
