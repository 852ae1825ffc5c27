/** The Milky Way and the stars, neither of which depends on any setting. */
import { createRequire } from 'node:module';
import { direction, dot, normalize, toDegrees, toRadians, toWorld } from '../../../geometry/vector.js';
import type { Frame, Vec3 } from '../../../geometry/vector.js';
import { STAR_FLOATS } from '../../codes.js';
import { cellAt, passType, singleCell } from '../../pass.js';
import { seededRandom } from '../models/random.js';
import { fileStars, INDEX_WORDS } from '../models/star-catalogue.js';
import { CANDELAS } from './air.js';
import { GALAXY_COLUMNS, GALAXY_REACH, GALAXY_ROWS } from './codes.js';
import { mottle, smoothstep } from './mottle.js';

const fromDegrees = (ascension: number, declination: number): Vec3 =>
  direction(toRadians(ascension), toRadians(declination));

/** Galactic longitude 90°, the galaxy's north pole, and its centre, along the axes of the stars. */
export const GALAXY: Frame = [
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
const GALAXY_LIGHT = 6e-4 / CANDELAS;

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

/** Of a star of magnitude 0, above the air. */
const ZERO_MAGNITUDE = 2.54e-6 / CANDELAS;
const LUMINANCE: Vec3 = [0.2126, 0.7152, 0.0722];

/** A star of the catalogue is three 16-bit coordinates of J2000, then bytes: magnitude from −2 to 8, red, green and blue. */
const PACKED_BYTES = 10;
const CATALOGUED = 9096;

/** A lens spreads this share of a star's light into a halo of this radius, which makes a bright one look larger. */
const HALO_SHARE = 0.05;
export const HALO_RAD = toRadians(0.25);
/** The halo of a star that is fainter than this would be lost in the glow of the sky. */
const FAINTEST_HALO = 3.5;

/** A camera sees further than the catalogue goes, so made-up stars from 6.7 to 8.5 crowd the Milky Way. */
const FAINT_STARS = 30_000;
/** Room for all the stars, and their halos. */
const RECORDS = CATALOGUED + FAINT_STARS + 400;

function listStars(galaxy: Float32Array): Float32Array {
  const stars = new Float32Array(RECORDS * STAR_FLOATS);
  let at = 0;
  function add(toward: Vec3, radius: number, magnitude: number, share: number, tint: Vec3): void {
    const light = (share * ZERO_MAGNITUDE * Math.exp(-0.4 * Math.LN10 * magnitude)) / dot(tint, LUMINANCE);
    for (let c = 0; c < 3; c++) {
      stars[at + c] = toward[c]!;
      stars[at + 4 + c] = light * tint[c]!;
    }
    stars[at + 3] = radius;
    at += STAR_FLOATS;
  }

  const packed = Buffer.from(createRequire(import.meta.url)('#vendor/bright-stars') as string, 'base64');
  const words = new DataView(packed.buffer, packed.byteOffset);
  for (let from = 0; from < CATALOGUED * PACKED_BYTES; from += PACKED_BYTES) {
    const toward = normalize([
      words.getInt16(from + 2, true),
      words.getInt16(from + 4, true),
      words.getInt16(from, true),
    ]);
    const magnitude = -2 + (10 * packed[from + 6]!) / 255;
    const tint: Vec3 = [packed[from + 7]!, packed[from + 8]!, packed[from + 9]!];
    const halo = magnitude < FAINTEST_HALO ? HALO_SHARE : 0;
    add(toward, 0, magnitude, 1 - halo, tint);
    if (halo > 0) add(toward, HALO_RAD, magnitude, halo, tint);
  }

  const random = seededRandom(1);
  for (let made = 0; made < FAINT_STARS;) {
    const turn = random();
    const sine = 2 * random() - 1;
    const row = Math.round(((sine / GALAXY_REACH + 1) / 2) * (GALAXY_ROWS - 1));
    const glow =
      Math.abs(sine) < GALAXY_REACH ? galaxy[4 * (row * GALAXY_COLUMNS + Math.floor(turn * GALAXY_COLUMNS)) + 1]! : 0;
    if (random() > 0.22 + (1.5 * glow) / GALAXY_LIGHT) continue;
    const warmth = 0.4 * (random() - random());
    const toward = normalize(toWorld(GALAXY, direction(2 * Math.PI * (turn - 0.5), Math.asin(sine))));
    // There are about three times as many stars for each magnitude fainter.
    add(toward, 0, 6.7 + Math.log(1 + 6 * random()) / Math.log(3), 1, [1 + warmth / 2, 1, 1 - warmth]);
    made++;
  }
  return stars.subarray(0, at);
}

/** Its input is the Milky Way. */
export const starList = passType<null>({
  name: 'real stars',
  kind: 'shade',
  grid: () => singleCell((INDEX_WORDS + RECORDS * STAR_FLOATS) * 4),
  prepare:
    (_, { machine, results: [galaxy] }) =>
    (_, { origin }) =>
      fileStars(
        listStars(machine.floats(galaxy!.address, 4 * GALAXY_COLUMNS * GALAXY_ROWS)),
        machine.ints(origin, INDEX_WORDS),
        machine.floats(origin + INDEX_WORDS * 4, RECORDS * STAR_FLOATS).fill(0),
      ),
});
