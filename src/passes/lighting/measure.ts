/** The second step of a measurement: one sum over the patches, in their order, so that no schedule changes it. */
import { passType, singleCell, type Pass } from '../../compositor/pass.js';
import type { Finish } from '../../compositor/scene.js';
import { stopsOf } from '../../definition/exposure.js';
import { BASIS_CONSTANTS } from '../../geometry/harmonics.js';
import { toDegrees, type Vec3 } from '../../geometry/vector.js';
import type { LinkedStack } from '../stack.js';
import { findSun } from './find-sun.js';
import { ENERGY, PatchMap } from './patch-map.js';
import { PATCH_FLOATS, patchesOf, type PatchSettings } from './patches.js';
import { surveyOf } from './survey.js';

export interface Sun {
  /** In degrees, as a layer's keys of those names would turn something that is straight ahead. */
  readonly yaw: number;
  readonly pitch: number;
  /** The unit vector towards it. */
  readonly direction: Vec3;
  /** Red, green and blue on a surface that faces it, above the sky around it. */
  readonly irradiance: Vec3;
}

/** The light of a whole sky. It is linear, and +x is right, +y is up and +z is forward. */
export interface Lighting {
  /** Radiance in orthonormal real harmonics with no Condon-Shortley sign: 1, y, z, x, xy, yz, 3z² − 1, xz, x² − y². */
  readonly sh: readonly Vec3[];
  /** The mean radiance over the sphere. */
  readonly ambient: Vec3;
  /** The largest value of any channel. */
  readonly peak: number;
  readonly sun: Sun | null;
}

/** A patch is then 0.7°. The harmonics use the mean direction of its light, so their error is about that squared. */
export const MEASURED_ROWS = 256;

/** The result is doubles: the harmonics, and then these. Without a sun, its direction and irradiance are 0. */
const [PEAK_AT, DIRECTION_AT, IRRADIANCE_AT, DOUBLES] = [27, 28, 31, 34];

function sumHarmonics({ floats }: PatchMap, sums: Float64Array): void {
  const terms = new Float64Array(9).fill(1);
  for (let at = 0; at < floats.length; at += PATCH_FLOATS) {
    const x = (terms[3] = floats[at]!);
    const y = (terms[1] = floats[at + 1]!);
    const z = (terms[2] = floats[at + 2]!);
    terms[4] = x * y;
    terms[5] = y * z;
    terms[6] = 2 * z * z - x * x - y * y;
    terms[7] = x * z;
    terms[8] = x * x - y * y;
    for (let i = 0; i < 9; i++) {
      sums[3 * i]! += terms[i]! * floats[at + ENERGY]!;
      sums[3 * i + 1]! += terms[i]! * floats[at + ENERGY + 1]!;
      sums[3 * i + 2]! += terms[i]! * floats[at + ENERGY + 2]!;
    }
  }
  for (let i = 0; i < PEAK_AT; i++) sums[i]! *= BASIS_CONSTANTS[Math.floor(i / 3)]!;
}

/** Its inputs are the patches, and the meter if their exposure is automatic. */
export const lighting = passType<PatchSettings & { readonly stops: number }>({
  name: 'lighting',
  kind: 'reduce',
  grid: () => singleCell(8 * DOUBLES),
  prepare: (settings, context) => (_, target) => {
    const map = new PatchMap(settings, context);
    const doubles = new Float64Array(DOUBLES);
    sumHarmonics(map, doubles);
    let peak = -Infinity;
    for (let patch = 0; patch < map.count; patch++) peak = Math.max(peak, map.peak(patch));
    doubles[PEAK_AT] = peak;
    const [, meter] = context.results;
    const gain =
      2 ** settings.stops * (meter ? new DataView(context.machine.buffer).getFloat64(meter.address, true) : 1);
    // Decoding sRGB raises a gain to about this power.
    const sun = findSun(map, settings.fromSrgb ? gain ** 2.2 : gain);
    if (sun) doubles.set([...sun.direction, ...sun.irradiance], DIRECTION_AT);
    context.machine.bytes(target.origin, doubles.byteLength).set(new Uint8Array(doubles.buffer));
  },
});

/** `finish` must leave opaque floats. */
export function lightingOf(stack: LinkedStack, finish: Finish, fromSrgb: boolean): Pass {
  const settings = { ...surveyOf(stack, MEASURED_ROWS), patchRows: MEASURED_ROWS, fromSrgb };
  const meter = stack.finishing?.meter === undefined ? [] : [stack.inputs[stack.finishing.meter]!];
  return lighting.of({ ...settings, stops: stopsOf(finish.exposure) }, patchesOf(stack, settings, finish), ...meter);
}

export const sunAt = (direction: Vec3, irradiance: Vec3): Sun => ({
  yaw: toDegrees(Math.atan2(direction[0], direction[2])),
  pitch: toDegrees(Math.atan2(direction[1], Math.hypot(direction[0], direction[2]))),
  direction,
  irradiance,
});

export function readLighting(cell: Uint8Array): Lighting {
  const doubles = new Float64Array(cell.slice().buffer);
  const vectorAt = (at: number, factor = 1): Vec3 => [
    doubles[at]! * factor,
    doubles[at + 1]! * factor,
    doubles[at + 2]! * factor,
  ];
  const direction = vectorAt(DIRECTION_AT);
  return {
    sh: BASIS_CONSTANTS.map((_, index) => vectorAt(3 * index)),
    ambient: vectorAt(0, BASIS_CONSTANTS[0]),
    peak: doubles[PEAK_AT]!,
    sun: direction.some(Boolean) ? sunAt(direction, vectorAt(IRRADIANCE_AT)) : null,
  };
}
