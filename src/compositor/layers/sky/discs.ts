/** The sun and the moon as they are drawn: a picture, and the aureole that coarse dust spreads round it. */
import { angleBetween, clamp, dot, nest, scale, toDegrees, toLocal, toRadians } from '../../../geometry/vector.js';
import { toWorld, turned, type Frame, type Vec3 } from '../../../geometry/vector.js';
import { offset, type Vectors } from '../../address.js';
import { CONE_SLACK_RAD, type PaintContext } from '../../layer-type.js';
import type { Pass } from '../../pass.js';
import { eyeKm, horizonRad, pitchDegOf, SUNLIGHT } from './air.js';
import { DISC_SIDE } from './codes.js';
import { floatsBefore, LAST_LEVEL, moonPicture, sunPicture } from './disc-passes.js';
import type { Body, Heavens } from './heavens.js';
import type { SkySettings } from './keys.js';
import { moonFace } from './moon-face.js';
import type { Luminary } from './space.js';

export interface Disc {
  readonly name: 'sun' | 'moon';
  /** It faces the disc. */
  readonly frame: Frame;
  /** Chords: the disc's radius, and its picture's half width. */
  readonly radius: number;
  readonly halfWidth: number;
  readonly picture: Pass;
  /** The illuminance of its aureole. */
  readonly aureole: Vec3;
}

/** The aureole is level within its core, falls as the cube of the angle, and has faded out by its reach. */
const [AUREOLE_CORE, AUREOLE_REACH] = [toRadians(1.1), toRadians(24)];
/** It takes this share of the disc's light through thick haze, and about a third of that at noon on a clear day. */
const AUREOLE_MOST = 0.04;

/** The corona is drawn to this many radii, once less than this share of the sun is left. */
const [CORONA_EXTENT, CORONA_SHOWS] = [4, 1e-3];

/** What a new moon gives by the light of the full Earth, as a share of the sun's. It is bluish. */
const EARTHSHINE: Vec3 = scale([0.9, 1, 1.2], 2.5e-10);

/** The north pole of the ecliptic, which is within 2° of the moon's, along the axes of the stars. */
const MOON_NORTH: Vec3 = [-0.3978, 0.9175, 0];

const chordOf = (rad: number): number => 2 * Math.sin(rad / 2);
const lightOf = (share: Vec3, factor: number): Vec3 =>
  scale([share[0] * SUNLIGHT[0], share[1] * SUNLIGHT[1], share[2] * SUNLIGHT[2]], factor);

/** Faces a body, with its top towards `north`. */
function facing(body: Body, north: Vec3): Frame {
  const level = turned(toDegrees(Math.atan2(body.direction[0], body.direction[2])), pitchDegOf(body), 0);
  return nest(level, turned(0, 0, toDegrees(Math.atan2(dot(north, level[0]), dot(north, level[1])))));
}

function aureoleShare({ haze, altitude }: SkySettings, { direction }: Body): number {
  const depth = (haze * Math.exp(-eyeKm(altitude) / 1.2)) / Math.max(direction[1], 0.02);
  return AUREOLE_MOST * -Math.expm1(-0.4 * depth);
}

function sunDisc(settings: SkySettings, { sun, moon, uncovered }: Heavens): Disc {
  const frame = facing(sun, [0, 1, 0]);
  const [x, y] = scale(toLocal(frame, (moon ?? sun).direction), 1 / sun.radiusRad);
  const bite = moon && uncovered < 1 ? ([x, y, moon.radiusRad / sun.radiusRad] as const) : null;
  const extent = uncovered < CORONA_SHOWS ? CORONA_EXTENT : 1;
  const radius = chordOf(toRadians(settings.sun_size) / 2);
  const spread = aureoleShare(settings, sun);
  const picture = sunPicture.of({ light: scale(SUNLIGHT, 1 - spread), extent, bite });
  return {
    name: 'sun',
    frame,
    radius,
    halfWidth: radius * extent,
    picture,
    aureole: scale(SUNLIGHT, spread * uncovered),
  };
}

function moonDisc(settings: SkySettings, moon: Body, { sun, stars }: Heavens): Disc {
  const frame = facing(moon, settings.time === undefined ? [0, 1, 0] : toWorld(stars, MOON_NORTH));
  const toSun = toLocal(frame, sun.direction);
  const radius = chordOf(settings.moon_size === undefined ? moon.radiusRad : toRadians(settings.moon_size) / 2);
  const spread = aureoleShare(settings, moon);
  const earthshine = lightOf(EARTHSHINE, ((1 + toSun[2]) / 2) ** 2);
  const picture = moonPicture.of({ light: lightOf(moon.share, 1 - spread), earthshine, sun: toSun }, moonFace.of(null));
  return { name: 'moon', frame, radius, halfWidth: radius, picture, aureole: lightOf(moon.share, spread) };
}

/** Those that can show above the horizon, in the order they are drawn. The sun's picture has its eclipse in it. */
export function discsOf(settings: SkySettings, heavens: Heavens): Disc[] {
  const discs = [...(heavens.moon ? [moonDisc(settings, heavens.moon, heavens)] : []), sunDisc(settings, heavens)];
  const isUp = ({ frame, halfWidth }: Disc): boolean =>
    Math.asin(clamp(frame[2][1], -1, 1)) + AUREOLE_REACH + 2 * halfWidth > horizonRad(settings.altitude);
  return discs.filter((disc) => disc.radius > 0 && isUp(disc));
}

/** What the `addAureole` kernel's shape adds up to over the sphere. */
function aureoleTotal(core: number, reach: number): number {
  const rings = 200;
  let sum = 0;
  for (let ring = 0; ring < rings; ring++) {
    const root = (ring + 0.5) / rings;
    const chord = reach * root ** 2;
    sum += chord * root * ((1 - root ** 4) / Math.hypot(chord, core)) ** 3;
  }
  return (4 * Math.PI * reach * sum) / rings;
}

export function discLuminary(disc: Disc, context: PaintContext, directions: Vectors): Luminary {
  const { kernels, rays, sampleRad } = context;
  const frame = nest(context.frame, disc.frame);
  const axes = context.matrix(frame);
  const texel = (2 * disc.halfWidth) / DISC_SIDE;
  const blur = Math.max(sampleRad, texel);
  // The coarsest level that still has three texels to a sample.
  const level = clamp(Math.floor(Math.log2(blur / texel / 3)), 0, LAST_LEVEL);
  const picture = offset(context.results[disc.name]!.address, 4 * floatsBefore(level));
  const pictureRad = 2 * Math.asin(Math.min(1, (disc.halfWidth + 2 * blur) / Math.SQRT2));
  const core = Math.hypot(AUREOLE_CORE, disc.radius, sampleRad);
  const reach = Math.min(2, AUREOLE_REACH + 2 * (disc.radius + sampleRad));
  const [red, green, blue] = scale(disc.aureole, 1 / aureoleTotal(core, reach));
  const radiusRad = Math.max(pictureRad, 2 * Math.asin(reach / 2));
  return {
    reach: { axis: frame[2], radiusRad },
    add(space, block) {
      kernels.localDirections(directions, rays, axes);
      if (angleBetween(frame[2], block.axis) < pictureRad + block.radiusRad + CONE_SLACK_RAD) {
        if (disc.name === 'moon') kernels.hideBehindDisc(space, directions, disc.radius, blur);
        kernels.addDisc(space, directions, picture, DISC_SIDE >> level, Math.max(disc.halfWidth, 1e-9), blur);
      }
      kernels.addAureole(space, directions, core, reach, red, green, blue);
    },
  };
}
