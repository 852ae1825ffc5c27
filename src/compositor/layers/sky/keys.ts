/** The keys of the `sky` layer. */
import { color } from '../../../definition/colors.js';
import { BadValue, flag, number, optional, parseNumber } from '../../../definition/fields.js';
import type { Rgba } from '../../../definition/colors.js';
import type { Field, Values } from '../../../definition/fields.js';
import type { Report } from '../../../definition/layers.js';
import { quote } from '../../../definition/problem.js';
import { CLOUDS } from '../weather/keys.js';
import { withExample } from './with-example.js';
import { time } from './time.js';

const GROUND = color([0.1, 0.1, 0.1, 1]);
const reflects = (rgba: Rgba): boolean => rgba.slice(0, 3).every((part) => part >= 0 && part <= 1);

/** A colour from 0 to 1, or one number for a grey. */
const albedo: Field<Rgba> = {
  ...GROUND,
  holds: (value) => GROUND.holds(value) && reflects(value as Rgba),
  parse(text) {
    const grey = /^[-+.\d][^,]*$/.test(text) ? parseNumber(text) : undefined;
    const value: Rgba = grey === undefined ? GROUND.parse(text) : [grey, grey, grey, 1];
    if (reflects(value) && value[3] === 1) return value;
    throw new BadValue(`${quote(text)} is not an albedo, which is opaque and from 0 to 1. Grass is 0.08,0.12,0.04.`);
  },
};

const ON: Field<boolean> = { ...flag, fallback: true };

export const SKY_KEYS = {
  sun_yaw: number(0),
  sun_pitch: withExample(number(45, -90, 90), 'The sun sets at 0, and the blue hour is at -5.'),
  sun_size: withExample(number(0.53, 0, 90), 'The real sun is 0.53 degrees wide.'),
  time: optional(time),
  latitude: optional(withExample(number(0, -90, 90), 'London is at 51.5, and Sydney at -33.9.')),
  longitude: optional(withExample(number(0, -180, 180), 'Tokyo is at 139.7, and New York at -74.')),
  haze: withExample(number(1, 0, 100), 'A clear day is 1, and a hazy one 4.'),
  ozone: withExample(number(1, 0, 10), "Earth's is 1."),
  altitude: withExample(number(1, 0, 50_000), 'It is in metres: an airliner flies at 11000.'),
  ground_color: albedo,
  clouds: CLOUDS,
  moon: ON,
  moon_yaw: number(140),
  moon_pitch: withExample(number(30, -90, 90), 'The moon rises at 0.'),
  moon_size: optional(withExample(number(0.52, 0, 90), 'The real moon is 0.52 degrees wide.')),
  stars: ON,
};

export type SkySettings = Values<typeof SKY_KEYS>;

export function checkSky(settings: SkySettings, report: Report): void {
  if (settings.time === undefined) {
    if (settings.longitude !== undefined) report.warn('longitude', 'longitude has no effect without time.');
    return;
  }
  if (settings.latitude === undefined || settings.longitude === undefined)
    report.error('time', 'time needs a place too, such as latitude=51.5 and longitude=-0.1 for London.');
  for (const key of ['sun_yaw', 'sun_pitch', 'moon_yaw', 'moon_pitch'] as const) {
    if (settings[key] !== SKY_KEYS[key].fallback)
      report.warn(key, `${key} has no effect, because time places the sun and the moon. To turn the sky, use yaw.`);
  }
}
