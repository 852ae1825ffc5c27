/** The air's constants, and the record of them that the kernels read. */
import { dot, scale, toDegrees, type Vec3 } from '../../../geometry/vector.js';
import type { Pointer } from '../../address.js';
import type { Machine } from '../../machine.js';
import type { PassResult } from '../../pass.js';
import type { Loans } from '../../workspace.js';
import * as at from './codes.js';

export type Air = Pointer<'Air'>;

/** What is in the air and under it. */
export interface Medium {
  readonly haze: number;
  readonly ozone: number;
  readonly ground: Vec3;
}

export interface Viewpoint extends Medium {
  /** Of the eye, in metres. */
  readonly altitude: number;
  /** Whether the night sky glows. */
  readonly glow: boolean;
}

/** The luminance of a value of 1, in cd/m². Illuminance is in as many lux. */
export const CANDELAS = 10_000;

/**
 * For each band: its wavelength in nm, Rayleigh scattering and ozone's absorption per 1000 km, the sRGB of the sun's
 * light in it in lux, and how much of the ground's red, green and blue albedo it takes.
 */
// prettier-ignore
export const BANDS = [
  { nm: 420, gas: 39.87, ozone: 0.030, rgb: [4315, -4002, 30463], albedo: [0, 0, 1] },
  { nm: 450, gas: 30.25, ozone: 0.124, rgb: [3904, -5591, 67913], albedo: [0, 0, 1] },
  { nm: 480, gas: 23.37, ozone: 0.417, rgb: [-12159, 8724, 37050], albedo: [0, 0.2, 0.8] },
  { nm: 510, gas: 18.34, ozone: 0.861, rgb: [-31318, 40640, 3546], albedo: [0, 0.9, 0.1] },
  { nm: 545, gas: 14.06, ozone: 1.771, rgb: [-10102, 61601, -6482], albedo: [0, 1, 0] },
  { nm: 580, gas: 10.96, ozone: 2.363, rgb: [58798, 31622, -5070], albedo: [0.5, 0.5, 0] },
  { nm: 610, gas: 8.96, ozone: 2.314, rgb: [89102, 863, -1899], albedo: [1, 0, 0] },
  { nm: 650, gas: 6.95, ozone: 1.203, rgb: [43605, -3705, -420], albedo: [1, 0, 0] },
] as const;

const sunlightIn = (channel: 0 | 1 | 2): number => BANDS.reduce((sum, { rgb }) => sum + rgb[channel], 0) / CANDELAS;

/** The sun's illuminance above the air. */
export const SUNLIGHT: Vec3 = [sunlightIn(0), sunlightIn(1), sunlightIn(2)];

/** Airglow and faint stars at a dark site: about 22 magnitudes a square arcsecond overhead. */
const GLOW = [1.25e-4, 1.75e-4, 2.7e-4].map((candelas) => candelas / CANDELAS);

/** Per km at the ground, by Ångström's law with the figures that Bruneton fitted to a clear day. */
const hazeExtinction = (nm: number): number => (0.04 * (nm / 1000) ** -0.8) / 1.2;

/** An eye on the very ground would see none of it. */
export const eyeKm = (altitude: number): number => Math.max(altitude, 0.01) / 1000;

export const horizonRad = (altitude: number): number =>
  -Math.acos(at.EARTH_RADIUS / (at.EARTH_RADIUS + eyeKm(altitude)));

export interface AirTables {
  readonly sunlight?: PassResult | undefined;
  readonly diffuse?: PassResult | undefined;
}

export function storeAir(
  machine: Machine,
  loans: Pick<Loans, 'floats'>,
  viewpoint: Medium & Partial<Viewpoint>,
  tables: AirTables,
): Air {
  const { haze, ozone, ground, altitude = 0, glow = false } = viewpoint;
  const air: number = loans.floats(at.AIR_BYTES / 4);
  const floats = machine.floats(air, at.AIR_BYTES / 4).fill(0);
  BANDS.forEach((band, i) => {
    floats[at.AIR_RAYLEIGH / 4 + i] = band.gas / 1000;
    floats[at.AIR_HAZE / 4 + i] = haze * hazeExtinction(band.nm);
    floats[at.AIR_OZONE / 4 + i] = (ozone * band.ozone) / 1000;
    floats[at.AIR_ALBEDO / 4 + i] = dot(band.albedo, ground);
    floats.set(scale(band.rgb, 1 / CANDELAS), at.AIR_TO_RGB / 4 + 4 * i);
  });
  floats.set(ground, at.AIR_GROUND_RGB / 4);
  if (glow) floats.set(GLOW, at.AIR_GLOW / 4);
  floats.set([eyeKm(altitude), Math.sin(horizonRad(altitude)), Math.cos(horizonRad(altitude))], at.AIR_EYE / 4);
  machine.ints(air + at.AIR_SUNLIGHT, 2).set([tables.sunlight?.address ?? 0, tables.diffuse?.address ?? 0]);
  return air as Air;
}

/** The sun or the moon, as a source of light. */
export interface Lamp {
  readonly direction: Vec3;
  /** Its red, green and blue as shares of the sun's. */
  readonly share: Vec3;
}

export const pitchDegOf = ({ direction: [x, y, z] }: Pick<Lamp, 'direction'>): number =>
  toDegrees(Math.atan2(y, Math.hypot(x, z)));

export function storeLamp(machine: Machine, address: number, lamp: Lamp, view?: PassResult, veil?: PassResult): void {
  const yawRad = Math.atan2(lamp.direction[0], lamp.direction[2]);
  const floats = machine.floats(address, at.LAMP_VIEW / 4);
  floats.set([...lamp.direction, pitchDegOf(lamp)], at.LAMP_DIRECTION / 4);
  floats.set(lamp.share, at.LAMP_SHARE / 4);
  floats.set([Math.sin(yawRad), Math.cos(yawRad)], at.LAMP_BEARING / 4);
  machine.ints(address + at.LAMP_VIEW, 2).set([view?.address ?? 0, veil?.address ?? 0]);
}
