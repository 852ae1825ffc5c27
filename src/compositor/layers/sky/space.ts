/** What lies beyond the air: the stars, the moon and the sun. */
import { angleBetween, nest, type Cone } from '../../../geometry/vector.js';
import type { Colors, Vectors } from '../../address.js';
import { CONE_SLACK_RAD, type PaintContext } from '../../layer-type.js';
import type { Pass } from '../../pass.js';
import { starPainter } from '../stars.js';
import { horizonRad, pitchDegOf, type Air } from './air.js';
import { moonPicture, sunPicture } from './disc-passes.js';
import { aureoleOf, discLuminary, discsOf, type Luminary } from './discs.js';
import type { Heavens } from './heavens.js';
import type { SkySettings } from './keys.js';
import { moonFace } from './moon-face.js';
import { GALAXY, galaxyMap, HALO_RAD, starList } from './night-passes.js';

export const SPACE_PASSES = [sunPicture, moonFace, moonPicture, galaxyMap, starList];

/** With the sun on the horizon, or a hundredth of it showing, Sirius adds about 1% to a pixel of a 1024 face. */
const showsStars = ({ stars, altitude }: SkySettings, { sun, uncovered }: Heavens): boolean =>
  stars && (pitchDegOf(sun) < 0 || uncovered < 0.01 || altitude > DARK_ABOVE);

/** Above this many metres, the sky is dark enough for stars by day. */
const DARK_ABOVE = 25_000;

export function spacePasses(settings: SkySettings, heavens: Heavens): Record<string, Pass> {
  const discs = Object.fromEntries(discsOf(settings, heavens).map(({ name, picture }) => [name, picture]));
  if (!showsStars(settings, heavens)) return discs;
  const galaxy = galaxyMap.of(null);
  return { ...discs, galaxy, stars: starList.of(null, galaxy) };
}

function nightLuminary({ stars }: Heavens, context: PaintContext, directions: Vectors): Luminary {
  const { kernels, rays, results } = context;
  const frame = nest(context.frame, stars);
  const galacticAxes = context.matrix(nest(frame, GALAXY));
  const addStars = starPainter({ ...context, frame }, results.stars!.address, HALO_RAD, directions);
  const galaxy = results.galaxy!.address;
  return {
    reach: { axis: frame[1], radiusRad: Math.PI },
    add(space, block) {
      kernels.localDirections(directions, rays, galacticAxes);
      kernels.addGalaxy(space, directions, galaxy);
      addStars(space, block);
    },
  };
}

/** Returns a function that adds their light, as the air lets it through. Its `directions` are in the layer's frame. */
export function spacePainter(
  settings: SkySettings,
  heavens: Heavens,
  air: Air,
  context: PaintContext,
): (out: Colors, directions: Vectors, block: Cone) => void {
  const { kernels, sampleRad } = context;
  const [space, turned] = [context.planes('Colors'), context.planes('Vectors')];
  const discs = discsOf(settings, heavens);
  const aureoles = discs.map((disc) => aureoleOf(disc, air, context));
  const luminaries = discs.map((disc) => discLuminary(disc, context, turned));
  if (showsStars(settings, heavens)) luminaries.unshift(nightLuminary(heavens, context, turned));
  const sky = { axis: context.frame[1], radiusRad: Math.PI / 2 - horizonRad(settings.altitude) + sampleRad };
  const meets = (cone: Cone, block: Cone): boolean =>
    angleBetween(cone.axis, block.axis) < cone.radiusRad + block.radiusRad + CONE_SLACK_RAD;

  return (out, directions, block) => {
    if (!meets(sky, block)) return;
    for (const aureole of aureoles) if (meets(aureole.reach, block)) aureole.add(out, directions);
    const seen = luminaries.filter(({ reach }) => meets(reach, block));
    if (seen.length === 0) return;
    kernels.fill(space, 0, 0, 0, 0);
    seen.forEach((luminary) => luminary.add(space, block));
    kernels.addThroughAir(out, space, directions, air, sampleRad);
  };
}
