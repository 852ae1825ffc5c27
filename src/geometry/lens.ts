/**
 * Round pictures with forward at their centre. The distance from the centre grows with the angle θ from forward: as θ
 * in an equidistant light probe or fisheye, and as 2 sin(θ/2) in a photograph of a mirror ball, which is also mirrored.
 */
import { toRadians, type Vec3 } from './vector.js';

export const LENSES = ['equidistant', 'mirror_ball'] as const;

export interface Optics {
  readonly lens: (typeof LENSES)[number];
  /** Across the whole disc. */
  readonly fovDeg: number;
}

/** The angle that the disc would span if its scale were everywhere what it is at the centre. */
export const diameterRad = ({ lens, fovDeg }: Optics): number =>
  lens === 'mirror_ball' ? 4 * Math.sin(toRadians(fovDeg) / 4) : toRadians(fovDeg);

/** The angle from forward at `radius`, which is 1 on the rim. */
export function angleAtRadius(optics: Optics, radius: number): number {
  const distance = (radius * diameterRad(optics)) / 2;
  return optics.lens === 'mirror_ball' ? 2 * Math.asin(Math.min(1, distance / 2)) : distance;
}

/** The inverse of `angleAtRadius`. */
export const radiusAtAngle = (optics: Optics, angleRad: number): number =>
  (2 * (optics.lens === 'mirror_ball' ? 2 * Math.sin(angleRad / 2) : angleRad)) / diameterRad(optics);

/** Where the point (u, v) of the unit disc looks. u runs to the right, and v down. */
export function directionThroughLens(optics: Optics, u: number, v: number): Vec3 {
  const radius = Math.max(Math.sqrt(u * u + v * v), 1e-12);
  const angle = angleAtRadius(optics, radius);
  const side = Math.sin(angle) / radius;
  return [(optics.lens === 'mirror_ball' ? -u : u) * side, -v * side, Math.cos(angle)];
}

/** No point within `distance` of one at `radius` looks further than this away from it. */
export function spreadRad(optics: Optics, radius: number, distance: number): number {
  const atCentre = (distance * diameterRad(optics)) / 2;
  if (optics.lens === 'equidistant') return atCentre;
  // A reflection turns at most twice as far as the ball's normal, which moves both across the picture and in depth.
  const depth = (at: number): number => Math.cos(angleAtRadius(optics, Math.max(0, at)) / 2);
  const inDepth = Math.max(depth(radius - distance) - depth(radius), depth(radius) - depth(radius + distance));
  return 4 * Math.asin(Math.min(1, Math.hypot(atCentre / 2, inDepth) / 2));
}
