/**
 * Finds the sun: a spot that is small, far brighter than all around it, and has no rival. Everything is measured by
 * angles between directions, so seams and poles are places like any other.
 */
import { angleBetween, normalize, toRadians, type Vec3 } from '../../geometry/vector.js';
import { luminanceOf, type PatchMap } from './patch-map.js';

/** A patch near the sun. */
export interface Neighbour {
  readonly patch: number;
  readonly direction: Vec3;
  readonly angleRad: number;
}

export interface FoundSun {
  readonly direction: Vec3;
  /** Above the sky around it, on a surface that faces it. */
  readonly irradiance: Vec3;
  /** The cone that holds it and its glare. */
  readonly axis: Vec3;
  readonly radiusRad: number;
}

/** A real sun is 0.53° wide, and a lens spreads it over a few degrees. A soft box is wider than the last of these. */
const RADII_RAD = [1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5].map(toRadians);
/** Wider than a patch, so that a ring has no gaps. */
const RING_RAD = toRadians(1);
/** The widest sun and two rings, from any point within it. */
const NEIGHBOURHOOD_RAD = toRadians(12);
/** Resampling lifts white a little above 1, so a sun must pass twice that. No 8-bit picture does. */
const LEAST_PEAK = 2;
/** Of the brightest patch to any on the rim. The glow behind thin cloud falls off more slowly. */
const LEAST_CONTRAST = 4;
/** The glare has ended where a ring is less than this much brighter than the next. */
const LEVEL_SKY = 1.25;
/** Of the whole sky's light. Less is a glint or a hot pixel, which would cast no shadow. */
const LEAST_SHARE = 0.001;
/** A spot with a rival half as bright is one of several lamps or stars, unless it gives this share of the light. */
const DOMINANT_SHARE = 0.25;

function brightestPatch(map: PatchMap, counts: (patch: number) => boolean): number {
  let [found, most] = [0, -Infinity];
  for (let patch = 0; patch < map.count; patch++) {
    const luminance = map.luminance(patch);
    if (luminance > most && counts(patch)) [found, most] = [patch, luminance];
  }
  return found;
}

export function neighboursOf(map: PatchMap, axis: Vec3): Neighbour[] {
  const [found, least] = [new Array<Neighbour>(), Math.cos(NEIGHBOURHOOD_RAD)];
  for (let patch = 0; patch < map.count; patch++) {
    if (map.cosine(patch, axis) < least) continue;
    const direction = map.direction(patch);
    found.push({ patch, direction, angleRad: angleBetween(direction, axis) });
  }
  return found;
}

/** The patches just outside a radius. */
export const ringOf = (neighbours: readonly Neighbour[], radiusRad: number): Neighbour[] =>
  neighbours.filter(({ angleRad }) => angleRad >= radiusRad && angleRad < radiusRad + RING_RAD);

const sumOver = (members: readonly Neighbour[], term: (member: Neighbour) => number): number =>
  members.reduce((sum, member) => sum + term(member), 0);

const byAxis = (value: (axis: 0 | 1 | 2) => number): Vec3 => [value(0), value(1), value(2)];

const meanDirection = (members: readonly Neighbour[], weight: (patch: number) => number): Vec3 =>
  normalize(byAxis((axis) => sumOver(members, ({ patch, direction }) => direction[axis] * weight(patch))));

/** `white` is what a pixel of 1 has become. */
export function findSun(map: PatchMap, white: number): FoundSun | undefined {
  const seed = brightestPatch(map, () => true);
  const brightness = map.luminance(seed);
  if (!(brightness > 0 && map.peak(seed) > LEAST_PEAK * white)) return undefined;

  const solidAngleOf = (members: readonly Neighbour[]): number =>
    sumOver(members, ({ patch }) => map.solidAngles[patch]!);
  const meanOf = (members: readonly Neighbour[]): Vec3 =>
    byAxis((channel) => sumOver(members, ({ patch }) => map.energy(patch, channel)) / solidAngleOf(members));

  // The brightest patch of an even disc may be anywhere in it.
  const core = neighboursOf(map, map.direction(seed)).filter(({ patch }) => map.luminance(patch) > brightness / 2);
  const axis = meanDirection(core, (patch) => map.luminance(patch) * map.solidAngles[patch]!);
  const neighbours = neighboursOf(map, axis);
  const ringAt = (radiusRad: number): Neighbour[] => ringOf(neighbours, radiusRad);

  const coreRad = core.reduce((most, { direction }) => Math.max(most, angleBetween(direction, axis)), 0);
  const radii = RADII_RAD.filter(
    (radius) =>
      radius > coreRad && ringAt(radius).every(({ patch }) => map.luminance(patch) * LEAST_CONTRAST < brightness),
  );
  const isLevel = (radius: number): boolean =>
    luminanceOf(meanOf(ringAt(radius))) <= LEVEL_SKY * luminanceOf(meanOf(ringAt(radius + RING_RAD)));
  const radiusRad = radii.find(isLevel) ?? radii.at(-1);
  if (radiusRad === undefined) return undefined;

  const [disc, rim] = [neighbours.filter(({ angleRad }) => angleRad < radiusRad), ringAt(radiusRad)];
  const [inside, sky] = [meanOf(disc), meanOf(rim)];
  const irradiance = byAxis((channel) => Math.max(0, inside[channel] - sky[channel]) * solidAngleOf(disc));
  const share = luminanceOf(irradiance) / map.light;
  const rival = brightestPatch(map, (patch) => map.cosine(patch, axis) < Math.cos(NEIGHBOURHOOD_RAD));
  if (!(share >= (map.luminance(rival) > brightness / 2 ? DOMINANT_SHARE : LEAST_SHARE))) return undefined;

  const excess = (patch: number): number =>
    Math.max(0, map.luminance(patch) - luminanceOf(sky)) * map.solidAngles[patch]!;
  return { direction: meanDirection(disc, excess), irradiance, axis, radiusRad };
}
