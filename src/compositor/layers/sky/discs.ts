/** The sun and the moon as they are drawn: a picture, and the aureole that coarse dust spreads round it. */
import { clamp, dot, nest, scale, toDegrees, toLocal, toRadians } from '../../../geometry/vector.js';
import { toWorld, turned, type Cone, type Orientation, type Vec3 } from '../../../geometry/vector.js';
import { offset, type Colors, type Pointer, type Vectors } from '../../address.js';
import type { PaintContext } from '../../layer-type.js';
import type { Pass } from '../../pass.js';
import { eyeKm, horizonRad, pitchDegOf, SUNLIGHT, type Air } from './air.js';
import { AIR_MOON, AIR_SUN, DISC_SIDE } from './codes.js';
import { floatsBefore, LAST_LEVEL, moonPicture, sunPicture } from './disc-passes.js';
import type { Body, Heavens } from './heavens.js';
import type { SkySettings } from './keys.js';
import { moonFace } from './moon-face.js';

/** Something that is done to a block's colours near the sun or the moon. */
export interface Effect {
  /** It changes nothing outside this. */
  readonly reach: Cone;
  /** `directions` are in the layer's axes. */
  apply(colors: Colors, directions: Vectors): void;
}

export interface Disc {
  readonly name: 'sun' | 'moon';
  /** It faces the disc. */
  readonly orientation: Orientation;
  /** Chords: the body's true radius, the radius it is drawn at, and its picture's half width. */
  readonly trueRadius: number;
  readonly radius: number;
  readonly halfWidth: number;
  readonly picture: Pass;
  /** The share of the picture's light that the aureole leaves it. */
  readonly kept: number;
  /** The share of its lamp's light that is in its aureole. */
  readonly aureole: number;
}

/** The aureole is level within its core, falls as the cube of the angle, and has faded out by its reach. */
const [AUREOLE_CORE, AUREOLE_REACH] = [toRadians(1.1), toRadians(24)];
/** It takes this share of the disc's light through thick haze, and about a third of that at noon on a clear day. */
const AUREOLE_MOST = 0.04;
/** With no haze at all, a lens still spreads this much. */
const AUREOLE_LEAST = 0.002;

/** The corona is drawn to this many radii, once less than this share of the sun is left. */
const [CORONA_EXTENT, CORONA_SHOWS] = [4, 1e-3];

/** What a new moon gives by the light of the full Earth, as a share of the sun's. It is bluish. */
const EARTHSHINE: Vec3 = scale([0.9, 1, 1.2], 2.5e-10);

/** The north pole of the ecliptic, which is within 2° of the moon's, along the axes of the stars. */
const MOON_NORTH: Vec3 = [-0.3978, 0.9175, 0];

const chordOf = (rad: number): number => 2 * Math.sin(rad / 2);
const lightOf = (share: Vec3, factor = 1): Vec3 =>
  scale([share[0] * SUNLIGHT[0], share[1] * SUNLIGHT[1], share[2] * SUNLIGHT[2]], factor);

/** Faces a body, with its top towards `north`. */
function facing(body: Body, north: Vec3): Orientation {
  const level = turned(toDegrees(Math.atan2(body.direction[0], body.direction[2])), pitchDegOf(body), 0);
  return nest(level, turned(0, 0, toDegrees(Math.atan2(dot(north, level[0]), dot(north, level[1])))));
}

function aureoleShare({ haze, altitude }: SkySettings, { direction }: Body): number {
  const depth = (haze * Math.exp(-eyeKm(altitude) / 1.2)) / Math.max(direction[1], 0.02);
  return AUREOLE_MOST - (AUREOLE_MOST - AUREOLE_LEAST) * Math.exp(-0.4 * depth);
}

function sunDisc(settings: SkySettings, { sun, moon, uncovered }: Heavens): Disc {
  const orientation = facing(sun, [0, 1, 0]);
  const [x, y] = scale(toLocal(orientation, (moon ?? sun).direction), 1 / sun.radiusRad);
  const bite = moon && uncovered < 1 ? ([x, y, moon.radiusRad / sun.radiusRad] as const) : null;
  const extent = uncovered < CORONA_SHOWS ? CORONA_EXTENT : 1;
  const radius = chordOf(toRadians(settings.sun_size) / 2);
  const spread = aureoleShare(settings, sun);
  const picture = sunPicture.of({ extent, bite });
  return {
    name: 'sun',
    orientation,
    trueRadius: chordOf(sun.radiusRad),
    radius,
    halfWidth: radius * extent,
    picture,
    kept: 1 - spread,
    aureole: (spread * uncovered) / sun.share[1],
  };
}

function moonDisc(settings: SkySettings, moon: Body, { sun, stars }: Heavens): Disc {
  const orientation = facing(moon, settings.time === undefined ? [0, 1, 0] : toWorld(stars, MOON_NORTH));
  const toSun = toLocal(orientation, sun.direction);
  const radius = chordOf(settings.moon_size === undefined ? moon.radiusRad : toRadians(settings.moon_size) / 2);
  const spread = aureoleShare(settings, moon);
  const earthshine = lightOf(EARTHSHINE, ((1 + toSun[2]) / 2) ** 2);
  const picture = moonPicture.of({ light: lightOf(moon.share), earthshine, sun: toSun }, moonFace.of(null));
  return {
    name: 'moon',
    orientation,
    trueRadius: chordOf(moon.radiusRad),
    radius,
    halfWidth: radius,
    picture,
    kept: 1 - spread,
    aureole: spread,
  };
}

/** Those that can show above the horizon. The sun's picture has its eclipse in it. */
export function discsOf(settings: SkySettings, heavens: Heavens): Disc[] {
  const discs = [...(heavens.moon ? [moonDisc(settings, heavens.moon, heavens)] : []), sunDisc(settings, heavens)];
  const isUp = ({ orientation, halfWidth }: Disc): boolean =>
    Math.asin(clamp(orientation[2][1], -1, 1)) + 2 * halfWidth > horizonRad(settings.altitude);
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

const lampOf = ({ name }: Disc, air: Air) => (air + (name === 'sun' ? AIR_SUN : AIR_MOON)) as Pointer<'Lamp'>;

const reachOf = (disc: Disc, chord: number, { orientation }: PaintContext): Cone => ({
  axis: toWorld(orientation, disc.orientation[2]),
  radiusRad: 2 * Math.asin(Math.min(1, chord / 2)),
});

/** Hides what is behind a disc. */
export function silhouette(disc: Disc, air: Air, context: PaintContext): Effect {
  const { kernels, sampleRad } = context;
  return {
    reach: reachOf(disc, disc.radius + sampleRad, context),
    apply: (colors, directions) =>
      kernels.hideBehindDisc(colors, directions, lampOf(disc, air), disc.radius, sampleRad),
  };
}

/** Adds a disc's picture, as it is seen through the air. */
export function face(disc: Disc, air: Air, context: PaintContext): Effect {
  const axes = context.matrix(disc.orientation);
  // A float could not hold the scale of a picture any smaller.
  const halfWidth = Math.max(disc.halfWidth, 1e-9);
  const texel = (2 * halfWidth) / DISC_SIDE;
  const blur = Math.max(context.sampleRad, texel);
  // The coarsest level that still has three texels to a sample.
  const level = clamp(Math.floor(Math.log2(blur / texel / 3)), 0, LAST_LEVEL);
  const [picture, side] = [offset(context.results[disc.name]!.address, 4 * floatsBefore(level)), DISC_SIDE >> level];
  // The radius of a sharp disc whose light is as spread out as that of this blurred one.
  const blurred = Math.hypot(disc.radius, 1.15 * blur);
  const [toTrue, toSharp] = [disc.trueRadius / blurred, Math.min(1, Math.max(disc.radius, disc.trueRadius) / blurred)];
  return {
    reach: reachOf(disc, Math.SQRT2 * (halfWidth + 2 * blur), context),
    apply: (colors, directions) =>
      context.kernels.addDisc(
        colors,
        directions,
        air,
        axes,
        picture,
        side,
        halfWidth,
        blur,
        disc.kept,
        toTrue,
        toSharp,
      ),
  };
}

/** Adds a disc's aureole. It is lit by what reaches the eye, so it sets with the disc. */
export function aureole(disc: Disc, air: Air, context: PaintContext): Effect {
  const { kernels, sampleRad } = context;
  const core = Math.hypot(AUREOLE_CORE, disc.radius, sampleRad);
  const reach = Math.min(2, AUREOLE_REACH + 2 * (disc.radius + sampleRad));
  const gain = disc.aureole / aureoleTotal(core, reach);
  return {
    reach: reachOf(disc, reach, context),
    apply: (colors, directions) =>
      kernels.addAureole(colors, directions, air, lampOf(disc, air), core, reach, gain, sampleRad),
  };
}
