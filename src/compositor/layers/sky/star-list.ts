/** The stars of the Bright Star Catalogue, and fainter ones that are made up, filed as the `stars` layer files its own. */
import { createRequire } from 'node:module';
import { direction, dot, normalize, toRadians, toWorld, type Vec3 } from '../../../geometry/vector.js';
import { STAR_FLOATS } from '../../codes.js';
import { passType, singleCell, type PassContext } from '../../pass.js';
import { seededRandom } from '../models/random.js';
import { fileStars, INDEX_WORDS } from '../models/star-catalogue.js';
import { BANDS, CANDELAS } from './air.js';
import { GALAXY_COLUMNS, GALAXY_REACH, GALAXY_ROWS } from './codes.js';
import { GALAXY, GALAXY_LIGHT } from './galaxy.js';

/** Of a star of magnitude 0, above the air. */
const ZERO_MAGNITUDE = 2.54e-6 / CANDELAS;
const LUMINANCE: Vec3 = [0.2126, 0.7152, 0.0722];

/**
 * A star of the catalogue is x, y and z of J2000 in 16 bits each. Two bytes follow: its magnitude from −2 to 8, and its
 * colour index B−V in hundredths from −0.4.
 */
const PACKED_BYTES = 8;
const CATALOGUED = 9096;

/** A lens spreads this share of a star's light into a halo of this radius, which makes a bright one look larger. */
const HALO_SHARE = 0.05;
export const HALO_RAD = toRadians(0.25);
/** The halo of a star that is fainter than this would be lost in the glow of the sky. */
const FAINTEST_HALO = 3.5;

/** A camera sees further than the catalogue goes, so made-up stars from 6.7 to 8.5 crowd the Milky Way. */
const FAINT_STARS = 30_000;
/** Room for the halos. */
const HALOS = 400;

/** The colour of a black body with that index, by Ballesteros's formula for its temperature. */
function tintOf(colorByte: number): Vec3 {
  const index = colorByte / 100 - 0.4;
  const kelvin = 4600 * (1 / (0.92 * index + 1.7) + 1 / (0.92 * index + 0.62));
  const againstSun = (nm: number): number => Math.expm1(1.4388e7 / (nm * 5778)) / Math.expm1(1.4388e7 / (nm * kelvin));
  const channel = (c: 0 | 1 | 2): number => BANDS.reduce((sum, { nm, rgb }) => sum + rgb[c] * againstSun(nm), 0);
  return [channel(0), channel(1), channel(2)];
}

/** `share` is of the light of its magnitude, and `colorByte` is as in the catalogue. */
type AddStar = (toward: Vec3, radius: number, magnitude: number, share: number, colorByte: number) => void;

function listCatalogued(add: AddStar): void {
  const packed = Buffer.from(createRequire(import.meta.url)('#vendor/bright-stars') as string, 'base64');
  const words = new DataView(packed.buffer, packed.byteOffset);
  for (let at = 0; at < CATALOGUED * PACKED_BYTES; at += PACKED_BYTES) {
    const toward = normalize([words.getInt16(at + 2, true), words.getInt16(at + 4, true), words.getInt16(at, true)]);
    const magnitude = -2 + (10 * packed[at + 6]!) / 255;
    const halo = magnitude < FAINTEST_HALO ? HALO_SHARE : 0;
    add(toward, 0, magnitude, 1 - halo, packed[at + 7]!);
    if (halo > 0) add(toward, HALO_RAD, magnitude, halo, packed[at + 7]!);
  }
}

function listFaint(add: AddStar, galaxy: Float32Array): void {
  const random = seededRandom(1);
  for (let made = 0; made < FAINT_STARS;) {
    const turn = random();
    const sine = 2 * random() - 1;
    const row = Math.round(((sine / GALAXY_REACH + 1) / 2) * (GALAXY_ROWS - 1));
    const texel = row * GALAXY_COLUMNS + Math.floor(turn * GALAXY_COLUMNS);
    const glow = Math.abs(sine) < GALAXY_REACH ? galaxy[4 * texel + 1]! : 0;
    if (random() > 0.22 + (1.5 * glow) / GALAXY_LIGHT) continue;
    const toward = normalize(toWorld(GALAXY, direction(2 * Math.PI * (turn - 0.5), Math.asin(sine))));
    // There are about three times as many stars for each magnitude fainter.
    add(toward, 0, 6.7 + Math.log(1 + 6 * random()) / Math.log(3), 1, Math.floor(30 + 150 * random()));
    made++;
  }
}

function starsOf(most: number, list: (add: AddStar) => void): Float32Array {
  const stars = new Float32Array(most * STAR_FLOATS);
  const tints = Array.from({ length: 256 }, (_, colorByte) => tintOf(colorByte));
  let at = 0;
  list((toward, radius, magnitude, share, colorByte) => {
    const tint = tints[colorByte]!;
    const light = (share * ZERO_MAGNITUDE * Math.exp(-0.4 * Math.LN10 * magnitude)) / dot(tint, LUMINANCE);
    for (let c = 0; c < 3; c++) {
      stars[at + c] = toward[c]!;
      stars[at + 4 + c] = light * tint[c]!;
    }
    stars[at + 3] = radius;
    at += STAR_FLOATS;
  });
  return stars.subarray(0, at);
}

const starPass = (name: string, most: number, list: (add: AddStar, context: PassContext) => void) =>
  passType<null>({
    name,
    kind: 'shade',
    grid: () => singleCell((INDEX_WORDS + most * STAR_FLOATS) * 4),
    prepare:
      (_, context) =>
      (_, { origin }) =>
        fileStars(
          starsOf(most, (add) => list(add, context)),
          context.machine.ints(origin, INDEX_WORDS),
          context.machine.floats(origin + INDEX_WORDS * 4, most * STAR_FLOATS).fill(0),
        ),
  });

export const brightStars = starPass('bright stars', CATALOGUED + HALOS, listCatalogued);

/** Its input is the Milky Way. */
export const faintStars = starPass('faint stars', FAINT_STARS, (add, { machine, results: [galaxy] }) =>
  listFaint(add, machine.floats(galaxy!.address, 4 * GALAXY_COLUMNS * GALAXY_ROWS)),
);
