/** Makes up a sky of stars, and files them by latitude and longitude so that a block finds its own. */
import { clamp, toRadians, type Cone } from '../../../geometry/vector.js';
import { STAR_FLOATS } from '../../codes.js';
import { seededRandom } from './random.js';

const BANDS = 128;
const SECTORS = 256;
const CELLS = BANDS * SECTORS;

/** The light of the brightest star, in steradians of white. */
const BRIGHTEST = 2.4e-4;
export const LARGEST_STAR_RAD = toRadians(0.26);
const SMALLEST_STAR_RAD = toRadians(0.07);

/** The tints of the coolest and the hottest stars, about as bright as white. */
const COOL = [1.3, 0.95, 0.62];
const HOT = [0.8, 1, 1.42];

/** Stars come brightest first, so a larger count adds fainter ones and moves none. */
export function makeStars(count: number, seed: number): Float32Array {
  const random = seededRandom(seed);
  const stars = new Float32Array(count * STAR_FLOATS);
  for (let rank = 0, at = 0; rank < count; rank++) {
    const y = 2 * random() - 1;
    const longitude = 2 * Math.PI * random();
    const ring = Math.sqrt(1 - y * y);
    // As in the real sky, there are about three times as many stars for each magnitude fainter.
    const share = (1 + rank / 4) ** -0.8;
    const warmth = random() - random();
    stars[at++] = ring * Math.sin(longitude);
    stars[at++] = y;
    stars[at++] = ring * Math.cos(longitude);
    stars[at++] = SMALLEST_STAR_RAD + (LARGEST_STAR_RAD - SMALLEST_STAR_RAD) * Math.sqrt(share);
    for (const tint of warmth > 0 ? COOL : HOT) stars[at++] = BRIGHTEST * share * (1 + (tint - 1) * Math.abs(warmth));
  }
  return stars;
}

const bandOf = (latitudeRad: number): number => clamp(Math.floor((latitudeRad / Math.PI + 0.5) * BANDS), 0, BANDS - 1);
const sectorOf = (longitudeRad: number): number => Math.floor((longitudeRad / (2 * Math.PI) + 0.5) * SECTORS);

/** The number of the first star of each cell comes first, and then the stars. */
export const INDEX_WORDS = CELLS + 1;

export function fileStars(stars: Float32Array, index: Int32Array, filed: Float32Array): void {
  const cells = Int32Array.from({ length: stars.length / STAR_FLOATS }, (_, star) => {
    const at = star * STAR_FLOATS;
    return (
      bandOf(Math.asin(stars[at + 1]!)) * SECTORS +
      Math.min(sectorOf(Math.atan2(stars[at]!, stars[at + 2]!)), SECTORS - 1)
    );
  });
  index.fill(0);
  for (const cell of cells) index[cell]!++;
  for (let cell = 1; cell < INDEX_WORDS; cell++) index[cell]! += index[cell - 1]!;
  cells.forEach((cell, star) => {
    const to = --index[cell]! * STAR_FLOATS;
    for (let i = 0; i < STAR_FLOATS; i++) filed[to + i] = stars[star * STAR_FLOATS + i]!;
  });
}

/** Visits runs of stars that include all within a cone. They come in filed order, so sums never depend on the cone. */
export function eachRunNear(
  index: Int32Array,
  { axis, radiusRad }: Cone,
  visit: (first: number, end: number) => void,
): void {
  const latitude = Math.asin(clamp(axis[1], -1, 1));
  const longitude = Math.atan2(axis[0], axis[2]);
  const holdsPole = Math.abs(latitude) + radiusRad >= Math.PI / 2;
  const spread = holdsPole ? Math.PI : Math.asin(Math.min(1, Math.sin(radiusRad) / Math.cos(latitude)));
  const first = holdsPole ? 0 : (sectorOf(longitude - spread) + SECTORS) % SECTORS;
  const last = holdsPole ? SECTORS - 1 : sectorOf(longitude + spread) % SECTORS;
  for (let band = bandOf(latitude - radiusRad); band <= bandOf(latitude + radiusRad); band++) {
    const start = band * SECTORS;
    visit(index[start + (first <= last ? first : 0)]!, index[start + last + 1]!);
    if (first > last) visit(index[start + first]!, index[start + SECTORS]!);
  }
}
