/** The Milky Way, as a map that no setting changes. */
import { direction, toDegrees, toRadians, type Orientation, type Vec3 } from '../../../geometry/vector.js';
import { cellAt, passType } from '../../pass.js';
import { CANDELAS } from './air.js';
import { GALAXY_COLUMNS, GALAXY_REACH, GALAXY_ROWS } from './codes.js';
import { mottle, smoothstep } from './mottle.js';

const fromDegrees = (ascension: number, declination: number): Vec3 =>
  direction(toRadians(ascension), toRadians(declination));

/** Galactic longitude 90°, the galaxy's north pole, and its centre, along the axes of the stars. */
export const GALAXY: Orientation = [
  fromDegrees(318.0044, 48.3296),
  fromDegrees(192.8595, 27.1283),
  fromDegrees(266.405, -28.9362),
];

/** Longitude, latitude, and half widths along each in degrees; then strength. The last two are the Magellanic Clouds. */
// prettier-ignore
const STAR_CLOUDS = [
  [1, -3, 11, 8, 1.1], [2, -4.5, 4, 2.5, 1.1], [27, -3, 4, 2.5, 0.8], [72, 2, 9, 3.5, 0.55], [-31, -2, 7, 3, 0.5],
  [-73, -1, 9, 2.5, 0.7], [121.2, -21.6, 0.9, 0.5, 0.6], [-79.5, -32.9, 3, 2.4, 1], [-57.2, -44.3, 1.8, 1.1, 0.7],
];
/** The same of dust: the Great Rift from Cygnus to Ophiuchus, the Coalsack, and the clouds of Taurus. */
// prettier-ignore
const DUST_CLOUDS = [
  [78, 0, 7, 2.5, 0.9], [52, 0, 15, 2, 1.1], [27, 3.5, 13, 4, 1.9], [2, 0.6, 17, 1.7, 1.5], [0, 6, 4, 2, 1],
  [-6, 15, 5, 5, 0.9], [-25, 1.5, 14, 1.6, 1], [-58, -1, 2.6, 2.4, 1.8], [93, 3, 4, 3, 1.1], [165, -12, 10, 7, 0.7],
];

function sumClouds(clouds: readonly (readonly number[])[], l: number, b: number): number {
  let sum = 0;
  for (const cloud of clouds) {
    const out = ((l - cloud[0]!) / cloud[2]!) ** 2 + ((b - cloud[1]!) / cloud[3]!) ** 2;
    if (out < 9) sum += cloud[4]! * (1 - out / 9) ** 8;
  }
  return sum;
}

/** The luminance of the band where it is 1 below: about 20.5 magnitudes a square arcsecond. */
export const GALAXY_LIGHT = 6e-4 / CANDELAS;

/** A likeness, not a survey: a band that is brightest towards the centre, with clouds of stars and of dust. */
function drawGalaxy(texels: Float32Array, at: number, l: number, b: number): void {
  const inner = Math.exp(-((l / 75) ** 2));
  const band = (0.28 + 0.6 * inner) * (0.7 * Math.exp(-((b / 7) ** 2)) + 0.3 * Math.exp(-((b / 19) ** 2)));
  // Noise does not wrap round, so it dies away where the map's ends meet.
  const rough = smoothstep(180, 170, Math.abs(l)) * smoothstep(34, 22, Math.abs(b));
  const [grain, wisp] = rough > 0 ? [mottle(l / 5, b / 4, 4), mottle(l / 7 + 90, b / 3.5, 5)] : [0, 0];
  const lanes = Math.max(0, wisp * rough + 0.1) * (0.6 + inner) * Math.exp(-((b / 9) ** 2));
  const dust = sumClouds(DUST_CLOUDS, l, b + 1.5 * grain * rough) * Math.exp(0.9 * wisp * rough) + lanes;
  const light = GALAXY_LIGHT * (band + sumClouds(STAR_CLOUDS, l, b)) * Math.exp(0.35 * grain * rough - dust);
  const warmth = 0.22 * inner * Math.exp(-((b / 20) ** 2)) + 0.08 * Math.min(dust, 2);
  texels[at] = light * (0.95 + warmth);
  texels[at + 1] = light;
  texels[at + 2] = light * (1.08 - 1.3 * warmth);
  texels[at + 3] = 0;
}

export const galaxyMap = passType<null>({
  name: 'milky way',
  kind: 'shade',
  grid: () => ({
    width: GALAXY_COLUMNS,
    height: GALAXY_ROWS,
    cellBytes: 16,
    tile: { width: GALAXY_COLUMNS, height: 8 },
    work: 20,
  }),
  prepare:
    (_, { machine }) =>
    (tile, target) => {
      for (let row = tile.y; row < tile.y + tile.height; row++) {
        const texels = machine.floats(cellAt(target, tile.x, row, 16), 4 * tile.width);
        const b = toDegrees(Math.asin(GALAXY_REACH * ((2 * row) / (GALAXY_ROWS - 1) - 1)));
        if (row === 0 || row === GALAXY_ROWS - 1) texels.fill(0);
        else
          for (let i = 0; i < tile.width; i++)
            drawGalaxy(texels, 4 * i, 360 * ((tile.x + i) / (GALAXY_COLUMNS - 1) - 0.5), b);
      }
    },
});
