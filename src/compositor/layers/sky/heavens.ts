/** Where the sun, the moon and the stars stand, and how much light the first two give. All is in the layer's axes. */
import { angleBetween, clamp, direction, scale, toDegrees, toRadians } from '../../../geometry/vector.js';
import type { Orientation, Vec3 } from '../../../geometry/vector.js';
import { pitchDegOf, type Lamp } from './air.js';
import { observe, starOrientation, type Positions } from './ephemeris.js';
import type { SkySettings } from './keys.js';
import { smoothstep } from './mottle.js';

export interface Body extends Lamp {
  /** Its true radius, whatever size it is drawn at. */
  readonly radiusRad: number;
}

export interface Heavens {
  readonly sun: Body;
  readonly moon: Body | undefined;
  /** The light of the clouds: the sun until it is 6° down, and then the moon, which fades in. */
  readonly key: Lamp;
  /** The share of the sun's light that the moon lets by. */
  readonly uncovered: number;
  /** The axes of the star catalogue: right ascension 6 h, the north pole, and 0 h. */
  readonly stars: Orientation;
}

const SUN_RADIUS_RAD = toRadians(0.2666);
const MOON_RADIUS_RAD = toRadians(0.259);

/**
 * The full moon is 14 magnitudes fainter than the sun. It is truly a little redder too, which would make night brown.
 * It is given the colour that it has in a photograph, where a moon 45° high is balanced to white.
 */
const FULL_MOON: Vec3 = scale([0.83, 1.03, 1.2], 10 ** (-0.4 * 14));

/** In a total eclipse the air is still lit from outside the shadow, about as it is with the sun 5° down. */
const TOTALITY = 3e-4;

/** No cloud is high enough to see the sun below the first pitch. By the second, the moon has taken over. */
const [LAST_SUN_DEG, FULL_MOONLIGHT_DEG] = [-6, -9];

/** Without a time, the stars stand as on a summer night at this latitude, with the Milky Way high. */
const [LATITUDE_DEG, SIDEREAL_DEG] = [35, 285];

/** Limb darkening in red, green and blue: radiance is the cosine of the angle at the surface, to these powers. */
export const LIMB_DARKENING: Vec3 = [0.4, 0.5, 0.65];

function positionsOf(settings: SkySettings): Positions {
  const { time, latitude, longitude = 0, altitude } = settings;
  if (time !== undefined) return observe(time, latitude ?? 0, longitude, altitude);
  const toward = (yaw: number, pitch: number): Vec3 => direction(toRadians(yaw % 360), toRadians(pitch));
  return {
    sun: { direction: toward(settings.sun_yaw, settings.sun_pitch), radiusRad: SUN_RADIUS_RAD },
    moon: { direction: toward(settings.moon_yaw, settings.moon_pitch), radiusRad: MOON_RADIUS_RAD },
    stars: starOrientation(latitude ?? LATITUDE_DEG, SIDEREAL_DEG),
  };
}

/** Sums the sun's light over rings, less the arc of each that is behind the moon. */
function uncoveredShare({ sun, moon }: Positions): number {
  const apart = angleBetween(sun.direction, moon.direction) / sun.radiusRad;
  const radius = moon.radiusRad / sun.radiusRad;
  if (apart >= 1 + radius) return 1;
  const rings = 1000;
  let [seen, all] = [0, 0];
  for (let ring = 0; ring < rings; ring++) {
    const r = (ring + 0.5) / rings;
    const light = r * (1 - r * r) ** (LIMB_DARKENING[1] / 2);
    const cosine = (r * r + apart ** 2 - radius ** 2) / (2 * r * Math.max(apart, 1e-9));
    seen += light * (1 - Math.acos(clamp(cosine, -1, 1)) / Math.PI);
    all += light;
  }
  return seen / all;
}

/** By Allen's law of phase, and by its distance. */
function moonShare({ sun, moon }: Positions): Vec3 {
  const phaseDeg = 180 - toDegrees(angleBetween(sun.direction, moon.direction));
  const magnitudes = 0.026 * phaseDeg + 4e-9 * phaseDeg ** 4;
  // The law leaves a new moon some light, though no crescent is seen within 7° of the sun.
  const crescent = clamp((176 - phaseDeg) / 16, 0, 1) ** 2;
  return scale(FULL_MOON, 10 ** (-0.4 * magnitudes) * crescent * (moon.radiusRad / MOON_RADIUS_RAD) ** 2);
}

export function heavensOf(settings: SkySettings): Heavens {
  const positions = positionsOf(settings);
  // The moon can cover a sun that is on the far side of the Earth, and that must not darken the night.
  const risen = smoothstep(-12, -6, pitchDegOf(positions.sun));
  const uncovered = settings.moon ? 1 - risen * (1 - uncoveredShare(positions)) : 1;
  const sunlight = Math.max(uncovered, TOTALITY);
  const sun: Body = { ...positions.sun, share: [sunlight, sunlight, sunlight] };
  const moon = settings.moon ? { ...positions.moon, share: moonShare(positions) } : undefined;
  const night = clamp((LAST_SUN_DEG - pitchDegOf(sun)) / (LAST_SUN_DEG - FULL_MOONLIGHT_DEG), 0, 1);
  const key = moon && night > 0 ? { direction: moon.direction, share: scale(moon.share, night) } : sun;
  return { sun, moon, key, uncovered, stars: positions.stars };
}
