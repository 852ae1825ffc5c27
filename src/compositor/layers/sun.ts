/** What the two simulated skies share: where the sun is, its disc, and the ground. */
import { color } from '../../definition/colors.js';
import { number, optional, positive, type Values } from '../../definition/fields.js';
import { angleBetween, clamp, toRadians, toWorld, type Cone, type Vec3 } from '../../geometry/vector.js';
import type { Colors, Vectors } from '../address.js';
import { CONE_SLACK_RAD, type PaintContext } from '../layer-type.js';

export const SUN_KEYS = {
  sun_yaw: number(0),
  sun_pitch: number(45, -90, 90),
  sun_size: number(0, 0, 90),
  sun_brightness: positive(40),
  intensity: number(1, 0),
  ground_color: optional(color()),
};

export interface SunAndGround {
  /** In the axes of the context. */
  readonly direction: Vec3;
  /** What the air lets through. */
  readonly tint: Vec3;
  /** The sine of the horizon's elevation. */
  readonly horizonY: number;
}

/** Returns a function that draws the disc and the ground over a painted sky. Its directions are in the layer's axes. */
export function sunAndGround(
  settings: Values<typeof SUN_KEYS>,
  { kernels, orientation, sampleRad }: PaintContext,
  { direction, tint, horizonY }: SunAndGround,
): (out: Colors, directions: Vectors, block: Cone) => void {
  // A disc that the samples could miss is spread to a radius of 1.5 samples, and dimmed to hold the same light.
  const trueChord = 2 * Math.sin(toRadians(settings.sun_size) / 4);
  const chord = Math.max(trueChord, 1.5 * sampleRad);
  const brightness = settings.sun_brightness * settings.intensity * (trueChord / chord) ** 2;
  const [red, green, blue] = [tint[0] * brightness, tint[1] * brightness, tint[2] * brightness];
  // The edge is three samples wide, or 15% of the radius if that is more, so it never looks cut out.
  // A squared ramp holds a third of its width, so it starts two thirds outside the true rim.
  const edge2 = Math.min(3 * chord ** 2, 2 * chord * Math.max(3 * sampleRad, 0.15 * chord));
  const outer2 = chord ** 2 + (2 / 3) * edge2;
  const reachRad = 2 * Math.asin(Math.min(1, Math.sqrt(outer2) / 2)) + CONE_SLACK_RAD;
  const axis = toWorld(orientation, direction);
  const ground = settings.ground_color;

  return (out, directions, block) => {
    if (brightness > 0 && angleBetween(axis, block.axis) < reachRad + block.radiusRad) {
      kernels.addSun(out, directions, ...direction, outer2, edge2, horizonY, sampleRad, red, green, blue);
    }
    if (ground)
      kernels.layGround(out, directions, horizonY, sampleRad, ground[0], ground[1], ground[2], clamp(ground[3], 0, 1));
  };
}
