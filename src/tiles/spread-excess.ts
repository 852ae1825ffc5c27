/**
 * Keeps the light of a sun that is too bright for its file. The texels over the ceiling are dimmed to it, keeping their
 * hue, and what they lose is added to the nearest texels that have room. The sun becomes a wider disc around the same
 * centre, so it lights a scene as before.
 */
import { angleBetween, clamp, normalize, toRadians, type Vec3 } from '../geometry/vector.js';
import { directionAt, pixelAngleRad } from '../geometry/view.js';
import type { Texel, TexelFinder } from './texel-finder.js';

export type BrightTexel = Pick<Texel, 'placement' | 'x' | 'y'>;

export interface Spread {
  readonly changed: ReadonlySet<Texel>;
  /** Whether all of the light found room. */
  readonly isComplete: boolean;
}

/** Light is not moved further than this, or than a few texels of a small mip level. It is clipped instead. */
const WIDEST_RAD = toRadians(15);
const WIDEST_TEXELS = 6;

/** The search widens by this factor until it meets no more bright texels, and holds enough room. */
const GROWTH = 1.5;

/** Halving the range this often finds the disc's radius to well within the rounding of a half float. */
const BISECTIONS = 40;

const RGB = [0, 1, 2] as const;
const peakOf = (color: ArrayLike<number>): number => Math.max(color[0]!, color[1]!, color[2]!);

/** The light that has been taken from a cluster of texels, in radiance times steradians, and where it came from. */
class Excess {
  readonly light = [0, 0, 0];
  readonly #moment: [number, number, number] = [0, 0, 0];

  get centre(): Vec3 {
    return normalize(this.#moment);
  }

  take({ color, direction, solidAngle }: Texel, ceiling: number): void {
    const peak = peakOf(color);
    for (const c of RGB) {
      const kept = (color[c]! / peak) * ceiling;
      this.light[c]! += Math.max(0, color[c]! - kept) * solidAngle;
      this.#moment[c] += direction[c] * (peak - ceiling) * solidAngle;
      color[c] = kept;
    }
  }

  /** The share of this light that a texel could take before one of its channels reached the ceiling. */
  roomIn({ color, solidAngle }: Texel, ceiling: number): number {
    // Light that is added to a clear texel would not be seen.
    if (color[3] === 0) return 0;
    const shares = RGB.map((c) => (this.light[c]! > 0 ? ((ceiling - color[c]!) * solidAngle) / this.light[c]! : 1));
    return Math.max(0, Math.min(...shares));
  }
}

/** Fills a disc around the excess's centre, with a rim one texel soft. Returns the texels that it changed. */
function fillDisc(excess: Excess, texels: readonly Texel[], ceiling: number, texelRad: number): Texel[] {
  const { centre } = excess;
  const rooms = texels.map((texel) => excess.roomIn(texel, ceiling));
  const angles = texels.map(({ direction }) => angleBetween(direction, centre));
  const shareOf = (index: number, radiusRad: number): number =>
    rooms[index]! * clamp((radiusRad - angles[index]!) / texelRad, 0, 1);

  let [low, high] = [0, Math.PI + texelRad];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (rooms.reduce((sum, _, index) => sum + shareOf(index, middle), 0) < 1) low = middle;
    else high = middle;
  }
  return texels.filter(({ color, solidAngle }, index) => {
    const share = shareOf(index, high);
    if (share > 0)
      for (const c of RGB) color[c] = Math.min(ceiling, color[c]! + (share * excess.light[c]!) / solidAngle);
    return share > 0;
  });
}

/** Spreads the cluster around one texel, unless that is already done. Says whether all of its light found room. */
async function spreadCluster(seed: BrightTexel, finder: TexelFinder, ceiling: number, changed: Set<Texel>) {
  const { view } = seed.placement;
  const texelRad = pixelAngleRad(view);
  const widestRad = Math.max(WIDEST_RAD, WIDEST_TEXELS * texelRad);
  const excess = new Excess();
  let axis = directionAt(view, seed.x + 0.5, seed.y + 0.5);
  let [near, hasRoom] = [new Array<Texel>(), false];
  for (let radiusRad = texelRad / 2; radiusRad < widestRad * GROWTH; radiusRad *= GROWTH) {
    const found = await finder.within({ axis, radiusRad });
    if (!found) break;
    near = found.filter(({ solidAngle }) => solidAngle > 0);
    const bright = near.filter(({ color }) => peakOf(color) > ceiling);
    // A seed that only rounds to the ceiling starts nothing, since whether it is listed depends on the schedule.
    if (peakOf(excess.light) === 0 && !bright.some(({ x, y }) => x === seed.x && y === seed.y)) return true;
    for (const texel of bright) {
      excess.take(texel, ceiling);
      changed.add(texel);
    }
    if (peakOf(excess.light) === 0) return true;
    axis = excess.centre;
    hasRoom = near.reduce((sum, texel) => sum + excess.roomIn(texel, ceiling), 0) >= 1;
    if (hasRoom && bright.length === 0) break;
  }
  if (peakOf(excess.light) > 0) for (const texel of fillDisc(excess, near, ceiling, texelRad)) changed.add(texel);
  return hasRoom;
}

/** `bright` lists the texels that are over the ceiling, in views of one size that the finder searches. */
export async function spreadExcess(
  bright: readonly BrightTexel[],
  finder: TexelFinder,
  ceiling: number,
): Promise<Spread> {
  const changed = new Set<Texel>();
  let isComplete = true;
  for (const seed of bright) isComplete = (await spreadCluster(seed, finder, ceiling, changed)) && isComplete;
  return { changed, isComplete };
}
