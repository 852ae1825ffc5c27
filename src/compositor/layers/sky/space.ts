/** What lies beyond the air: the stars, the moon and the sun. */
import { angleBetween, nest, type Cone, type Orientation } from '../../../geometry/vector.js';
import type { Colors, Vectors } from '../../address.js';
import { CONE_SLACK_RAD, type PaintContext } from '../../layer-type.js';
import type { Pass } from '../../pass.js';
import { starPainter } from '../stars.js';
import { horizonRad, pitchDegOf, type Air } from './air.js';
import { moonPicture, sunPicture } from './disc-passes.js';
import { aureole, discsOf, face, silhouette, type Effect } from './discs.js';
import { GALAXY, galaxyMap } from './galaxy.js';
import type { Heavens } from './heavens.js';
import type { SkySettings } from './keys.js';
import { moonFace } from './moon-face.js';
import { brightStars, faintStars, HALO_RAD } from './star-list.js';

export const SPACE_PASSES = [sunPicture, moonFace, moonPicture, galaxyMap, brightStars, faintStars];

/** Above this many metres, the sky is dark enough for stars by day. */
const DARK_ABOVE = 25_000;

/** With the sun on the horizon, or a hundredth of it showing, Sirius adds about 1% to a pixel of a 1024 face. */
const showsStars = ({ stars, altitude }: SkySettings, { sun, uncovered }: Heavens): boolean =>
  stars && (pitchDegOf(sun) < 0 || uncovered < 0.01 || altitude > DARK_ABOVE);

/** Until the sun is this low, the Milky Way and the faint stars add under 1% to twilight. */
const DARK_BELOW_DEG = -7;

/** In coarser samples the faint stars would merge into under 2% of the night's glow, and take most of the time. */
const FAINT_SAMPLE_RAD = 0.01;

export function spacePasses(settings: SkySettings, heavens: Heavens): Record<string, Pass> {
  const discs = Object.fromEntries(discsOf(settings, heavens).map(({ name, picture }) => [name, picture]));
  if (!showsStars(settings, heavens)) return discs;
  const stars = brightStars.of(null);
  if (pitchDegOf(heavens.sun) > DARK_BELOW_DEG) return { ...discs, stars };
  const galaxy = galaxyMap.of(null);
  return { ...discs, stars, galaxy, faintStars: faintStars.of(null, galaxy) };
}

type SpacePainter = (out: Colors, directions: Vectors, block: Cone) => void;

const meets = (cone: Cone, block: Cone): boolean =>
  angleBetween(cone.axis, block.axis) < cone.radiusRad + block.radiusRad + CONE_SLACK_RAD;

const inTurn =
  (effects: readonly Effect[]): SpacePainter =>
  (out, directions, block) => {
    for (const effect of effects) if (meets(effect.reach, block)) effect.apply(out, directions);
  };

function nightPainter(
  stars: Orientation,
  altitude: number,
  hide: SpacePainter,
  air: Air,
  context: PaintContext,
): SpacePainter {
  const { kernels, rays, results, sampleRad } = context;
  const [space, turned] = [context.planes('Colors'), context.planes('Vectors')];
  const orientation = nest(context.orientation, stars);
  const galacticAxes = context.matrix(nest(orientation, GALAXY));
  const lists = [results.stars, sampleRad < FAINT_SAMPLE_RAD ? results.faintStars : undefined];
  const starPainters = lists.flatMap((list) =>
    list ? [starPainter({ ...context, orientation }, list.address, HALO_RAD, turned)] : [],
  );
  const galaxy = results.galaxy?.address;
  const sky = { axis: context.orientation[1], radiusRad: Math.PI / 2 - horizonRad(altitude) + sampleRad };
  return (out, directions, block) => {
    if (!meets(sky, block)) return;
    kernels.fill(space, 0, 0, 0, 0);
    if (galaxy !== undefined) {
      kernels.localDirections(turned, rays, galacticAxes);
      kernels.addGalaxy(space, turned, galaxy);
    }
    for (const addStars of starPainters) addStars(space, block);
    hide(space, directions, block);
    kernels.addThroughAir(out, space, directions, air, sampleRad);
  };
}

/** Returns a function that adds their light, as the air lets it through. Its `directions` are in the layer's axes. */
export function spacePainter(settings: SkySettings, heavens: Heavens, air: Air, context: PaintContext): SpacePainter {
  const discs = discsOf(settings, heavens);
  const addDiscs = inTurn(discs.flatMap((disc) => [face(disc, air, context), aureole(disc, air, context)]));
  if (!showsStars(settings, heavens)) return addDiscs;
  const hide = inTurn(discs.map((disc) => silhouette(disc, air, context)));
  const addNight = nightPainter(heavens.stars, settings.altitude, hide, air, context);
  return (out, directions, block) => {
    addNight(out, directions, block);
    addDiscs(out, directions, block);
  };
}
