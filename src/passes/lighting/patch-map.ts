/** The finished patches of a sky, as the passes that follow read them. */
import type { PassContext } from '../../compositor/pass.js';
import { normalize, type Vec3 } from '../../geometry/vector.js';
import { PATCH_FLOATS, patchSolidAngles, type PatchSettings } from './patches.js';

/** Rec. 709. */
export const luminanceOf = (color: ArrayLike<number>, at = 0): number =>
  0.2126 * color[at]! + 0.7152 * color[at + 1]! + 0.0722 * color[at + 2]!;

/** Where a patch's floats are. */
export const [PEAK, ENERGY] = [3, 4];

export class PatchMap {
  readonly floats: Float32Array;
  readonly solidAngles: Float64Array;
  readonly rows: number;
  readonly count: number;

  /** The patches are the pass's first input. */
  constructor(settings: PatchSettings, { machine, results: [input] }: PassContext) {
    this.rows = settings.patchRows;
    this.count = 2 * this.rows ** 2;
    this.floats = machine.floats(input!.address, this.count * PATCH_FLOATS);
    this.solidAngles = patchSolidAngles(settings);
  }

  direction(patch: number): Vec3 {
    const at = patch * PATCH_FLOATS;
    return normalize([this.floats[at]!, this.floats[at + 1]!, this.floats[at + 2]!]);
  }

  /** Channel 3 is alpha. */
  energy(patch: number, channel: number): number {
    return this.floats[patch * PATCH_FLOATS + ENERGY + channel]!;
  }

  luminance(patch: number): number {
    return luminanceOf(this.floats, patch * PATCH_FLOATS + ENERGY) / this.solidAngles[patch]!;
  }

  /** The luminance of the whole sky, times solid angle. */
  get light(): number {
    let sum = 0;
    for (let at = ENERGY; at < this.floats.length; at += PATCH_FLOATS) sum += luminanceOf(this.floats, at);
    return sum;
  }

  peak(patch: number): number {
    return this.floats[patch * PATCH_FLOATS + PEAK]!;
  }

  /** The cosine of the angle between a patch and a unit vector. */
  cosine(patch: number, axis: Vec3): number {
    const at = patch * PATCH_FLOATS;
    return this.floats[at]! * axis[0] + this.floats[at + 1]! * axis[1] + this.floats[at + 2]! * axis[2];
  }
}
