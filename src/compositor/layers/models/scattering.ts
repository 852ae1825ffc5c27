/**
 * Sunlight scattered once by air (Rayleigh) and haze (Mie) around a round planet, after Nishita and others (1993).
 * Lengths are in metres, and the sun gives 1.
 */
import type { Vec3 } from '../../../geometry/vector.js';
import { SCATTERING_COLUMNS, SCATTERING_ROWS } from '../../codes.js';

export interface Air {
  /** Multiples of the usual amount. */
  readonly haze: number;
  readonly ozone: number;
  /** Of the eye. */
  readonly altitude: number;
}

const PLANET = 6360e3;
const DEPTH = 100e3;

/** Scattering for each metre at sea level, and the height over which it falls by a factor of e. */
const RAYLEIGH = { perMetre: [3.8e-6, 13.5e-6, 33.1e-6], height: 8000 } as const;
const MIE = { perMetre: 21e-6, height: 1200, extinction: 1.1 };
/** Ozone only absorbs, in a layer that thins out linearly from its middle (Bruneton, 2017). It keeps dusk blue. */
const OZONE = { perMetre: [0.65e-6, 1.881e-6, 0.085e-6], middle: 25e3, reach: 15e3 } as const;

const VIEW_STEPS = 80;
const SUN_STEPS = 24;
const SUN_TABLE = { heights: 48, angles: 64 };

const horizonSine = (radius: number): number => -Math.sqrt(Math.max(0, 1 - (PLANET / radius) ** 2));

/** Seen from above the ground, the horizon lies below the level. */
export const horizonRad = ({ altitude }: Air): number => Math.asin(horizonSine(PLANET + altitude));

/**
 * Visits the middles of steps along a ray that leaves `radius` with `sine` as the sine of its elevation.
 * The steps are shortest where the ray is lowest, as the air is densest there.
 */
function march(
  radius: number,
  sine: number,
  steps: number,
  visit: (distance: number, height: number, length: number) => void,
): void {
  const lowest = Math.max(0, -radius * sine);
  const exit = Math.sqrt((PLANET + DEPTH) ** 2 - radius ** 2 * (1 - sine ** 2)) - radius * sine;
  const descending = lowest > 0 ? steps : 0;
  for (let step = -descending; step < steps; step++) {
    const along = (step + 0.5) / steps;
    const span = along < 0 ? lowest : exit - lowest;
    const distance = lowest + span * along * Math.abs(along);
    const height = Math.sqrt(radius * radius + distance * (distance + 2 * radius * sine)) - PLANET;
    visit(distance, Math.max(0, height), (2 * span * Math.abs(along)) / steps);
  }
}

const ozoneAt = (height: number): number => Math.max(0, 1 - Math.abs(height - OZONE.middle) / OZONE.reach);

/** The optical depth, in one channel, of so many metres of sea-level air and haze and of mid-layer ozone. */
const opticalDepth = (air: Air, channel: number, rayleigh: number, mie: number, ozone: number): number =>
  RAYLEIGH.perMetre[channel]! * rayleigh +
  MIE.perMetre * MIE.extinction * air.haze * mie +
  OZONE.perMetre[channel]! * air.ozone * ozone;

function depthToSpace(air: Air, radius: number, sine: number): number[] {
  let rayleigh = 0;
  let mie = 0;
  let ozone = 0;
  march(radius, sine, SUN_STEPS, (_, height, length) => {
    rayleigh += Math.exp(-height / RAYLEIGH.height) * length;
    mie += Math.exp(-height / MIE.height) * length;
    ozone += ozoneAt(height) * length;
  });
  return [0, 1, 2].map((channel) => opticalDepth(air, channel, rayleigh, mie, ozone));
}

/** The share of the sun's light that reaches the eye. */
export function sunlight(air: Air, pitchRad: number): Vec3 {
  const [red = 0, green = 0, blue = 0] = depthToSpace(
    air,
    PLANET + air.altitude,
    Math.sin(Math.max(pitchRad, horizonRad(air))),
  );
  return [Math.exp(-red), Math.exp(-green), Math.exp(-blue)];
}

/** Optical depths towards the sun. Both axes go by square roots, to be finest at the ground and at the horizon. */
function tabulateSunDepths(air: Air): Float64Array {
  const { heights, angles } = SUN_TABLE;
  const table = new Float64Array(heights * angles * 3);
  for (let i = 0; i < heights; i++) {
    const radius = PLANET + DEPTH * (i / (heights - 1)) ** 2;
    const least = horizonSine(radius);
    for (let j = 0; j < angles; j++)
      table.set(depthToSpace(air, radius, least + (1 - least) * (j / (angles - 1)) ** 2), (i * angles + j) * 3);
  }
  return table;
}

/** One row of the table: all bearings at one elevation, which share their steps. */
function scatterRow(air: Air, sunDepths: Float64Array, sunRad: number, viewRad: number, row: Float32Array): void {
  const { heights, angles } = SUN_TABLE;
  const eye = PLANET + air.altitude;
  const cosines = Float64Array.from({ length: SCATTERING_COLUMNS }, (_, column) => {
    const cosBearing = 1 - 2 * (column / (SCATTERING_COLUMNS - 1)) ** 2;
    return Math.sin(viewRad) * Math.sin(sunRad) + Math.cos(viewRad) * Math.cos(sunRad) * cosBearing;
  });
  const eyeTowardsSun = eye * Math.sin(sunRad);
  const behind = new Float64Array(3);

  march(eye, Math.sin(viewRad), VIEW_STEPS, (distance, height, length) => {
    const rayleigh = Math.exp(-height / RAYLEIGH.height) * length;
    const mie = Math.exp(-height / MIE.height) * length;
    const least = horizonSine(PLANET + height);
    const i = Math.min(Math.sqrt(height / DEPTH), 0.999999) * (heights - 1);
    const up = i - Math.floor(i);
    for (let channel = 0; channel < 3; channel++) {
      const own = opticalDepth(air, channel, rayleigh, mie, ozoneAt(height) * length);
      // The mean of what the step lets through, which stays right even when one step is thick.
      const seen = Math.exp(-behind[channel]!) * (own > 1e-9 ? -Math.expm1(-own) / own : 1);
      behind[channel]! += own;
      for (let column = 0; column < SCATTERING_COLUMNS; column++) {
        const sine = (eyeTowardsSun + distance * cosines[column]!) / (PLANET + height);
        if (sine < least) continue;
        const j = Math.min(Math.sqrt((sine - least) / (1 - least)), 0.999999) * (angles - 1);
        const across = j - Math.floor(j);
        const at = (Math.floor(i) * angles + Math.floor(j)) * 3 + channel;
        const lower = sunDepths[at]! * (1 - across) + sunDepths[at + 3]! * across;
        const upper = sunDepths[at + angles * 3]! * (1 - across) + sunDepths[at + angles * 3 + 3]! * across;
        const light = seen * Math.exp(-(lower + (upper - lower) * up));
        row[column * 8 + channel]! += light * rayleigh * RAYLEIGH.perMetre[channel]!;
        row[column * 8 + 4 + channel]! += light * mie * MIE.perMetre * air.haze;
      }
    }
  });
}

export const SCATTERING_FLOATS = SCATTERING_ROWS * SCATTERING_COLUMNS * 8;

/** The light that air and haze each send to the eye, before their phase functions, as the kernel reads it. */
export function tabulateScattering(air: Air, sunRad: number, table: Float32Array): void {
  const sunDepths = tabulateSunDepths(air);
  const lowest = horizonRad(air);
  const rowFloats = SCATTERING_FLOATS / SCATTERING_ROWS;
  table.fill(0);
  for (let row = 0; row < SCATTERING_ROWS; row++) {
    const viewRad = lowest + (Math.PI / 2 - lowest) * (row / (SCATTERING_ROWS - 1)) ** 2;
    scatterRow(air, sunDepths, sunRad, viewRad, table.subarray(row * rowFloats, (row + 1) * rowFloats));
  }
}
