/** Pictures of the sun and the moon. A texel holds the illuminance that its part of the disc gives above the air. */
import { clamp, type Vec3 } from '../../../geometry/vector.js';
import { passType, singleCell } from '../../pass.js';
import { SUNLIGHT } from './air.js';
import { DISC_SIDE } from './codes.js';
import { LIMB_DARKENING } from './heavens.js';
import { placeOfTexel } from './moon-face.js';
import { mottle } from './mottle.js';

/** The floats before a level of a picture, where level 0 is the whole and each next one half as wide. */
export const floatsBefore = (level: number): number => (16 * (DISC_SIDE ** 2 - (DISC_SIDE >> level) ** 2)) / 3;
export const LAST_LEVEL = Math.log2(DISC_SIDE);
const PICTURE_FLOATS = floatsBefore(LAST_LEVEL) + 4;

function addHalvings(picture: Float32Array): void {
  for (let level = 1, to = floatsBefore(1); level <= LAST_LEVEL; level++) {
    const [side, from] = [DISC_SIDE >> level, floatsBefore(level - 1)];
    for (let i = 0; i < 4 * side * side; i++) {
      const at = from + 16 * side * Math.floor(i / (4 * side)) + 8 * ((i >> 2) % side) + (i & 3);
      picture[to++] = picture[at]! + picture[at + 4]! + picture[at + 8 * side]! + picture[at + 8 * side + 4]!;
    }
  }
}

/** The share of a texel of this width that is within a circle, whose rim is `depth` further out than its middle. */
const within = (depth: number, width: number): number => clamp(depth / width + 0.5, 0, 1);

export interface SunPicture {
  /** The picture's half width in radii of the sun. If it is over 1, the corona is drawn. */
  readonly extent: number;
  /** The moon's middle and radius in the same unit, if it is in front. */
  readonly bite: Vec3 | null;
}

/** Baumbach's law, as a share of the radiance of the sun's middle, with made-up streamers. */
function corona(x: number, y: number, r: number, extent: number): number {
  const streamers = Math.exp(1.1 * Math.min(r - 0.8, 1) * mottle((1.6 * x) / r, (1.6 * y) / r, 4));
  return (
    1e-6 *
    (0.0532 * r ** -2.5 + 1.425 * r ** -7 + 2.565 * r ** -17) *
    streamers *
    Math.max(0, 1 - (r / extent) ** 2) ** 3
  );
}

function drawSun(picture: Float32Array, { extent, bite }: SunPicture): void {
  const texel = (2 * extent) / DISC_SIDE;
  const whole = [0, 0, 0];
  for (let i = 0; i < DISC_SIDE ** 2; i++) {
    const x = extent * placeOfTexel(i % DISC_SIDE);
    const y = extent * placeOfTexel(Math.floor(i / DISC_SIDE));
    const r = Math.sqrt(x * x + y * y);
    const inside = within(1 - r, texel);
    if (inside === 0 && extent === 1) continue;
    // The moon is widened by half a texel, so that no sliver of the sun is left when it only just covers it.
    const shown = bite ? 1 - within(bite[2] + texel / 2 - Math.hypot(x - bite[0], y - bite[1]), texel) : 1;
    const logCosine = Math.log(Math.max(1 - r * r, texel / 2)) / 2;
    const around = extent > 1 && r > 1 ? corona(x, y, r, extent) : 0;
    for (let c = 0; c < 3; c++) {
      const radiance = inside * Math.exp(LIMB_DARKENING[c]! * logCosine);
      whole[c]! += radiance;
      picture[4 * i + c] = shown * (radiance * (bite && r > 1 ? 0 : 1) + around);
    }
  }
  for (let c = 0; c < 3; c++)
    for (let at = c; at < 4 * DISC_SIDE ** 2; at += 4) picture[at]! *= SUNLIGHT[c]! / whole[c]!;
}

export interface MoonPicture {
  /** Of its sunlit part, and of all its face by the light of the Earth. */
  readonly light: Vec3;
  readonly earthshine: Vec3;
  /** The direction of the sun, where z is away from the eye. */
  readonly sun: Vec3;
}

function drawMoon(picture: Float32Array, face: Float32Array, { light, earthshine, sun }: MoonPicture): void {
  let [sunlit, earthlit] = [1e-30, 0];
  for (let i = 0; i < DISC_SIDE ** 2; i++) {
    const x = placeOfTexel(i % DISC_SIDE);
    const y = placeOfTexel(Math.floor(i / DISC_SIDE));
    const albedo = face[i]! * within(1 - Math.sqrt(x * x + y * y), 2 / DISC_SIDE);
    const facing = Math.sqrt(Math.max(1 - x * x - y * y, 1 / DISC_SIDE));
    // The slope of the albedo stands in for that of the land, which roughens the terminator.
    const relief = albedo > 0 ? 0.3 * (face[i + (sun[0] > 0 ? -1 : 1)]! - face[i]!) * facing * Math.abs(sun[0]) : 0;
    const lit = Math.max(0, x * sun[0] + y * sun[1] - facing * sun[2] + relief);
    // Lommel and Seeliger's law: dust is as bright at the limb of a full moon as in the middle.
    sunlit += picture[4 * i] = (albedo * lit) / (lit + facing);
    earthlit += picture[4 * i + 1] = albedo;
  }
  for (let at = 0; at < 4 * DISC_SIDE ** 2; at += 4) {
    const bySun = picture[at]! / sunlit;
    const byEarth = picture[at + 1]! / earthlit;
    for (let c = 0; c < 3; c++) picture[at + c] = bySun * light[c]! + byEarth * earthshine[c]!;
  }
}

const discPass = <Settings>(
  name: string,
  draw: (picture: Float32Array, settings: Settings, face: Float32Array) => void,
) =>
  passType<Settings>({
    name,
    kind: 'shade',
    grid: () => singleCell(4 * PICTURE_FLOATS),
    prepare:
      (settings, { machine, results: [face] }) =>
      (_, { origin }) => {
        const picture = machine.floats(origin, PICTURE_FLOATS).fill(0);
        draw(picture, settings, machine.floats(face?.address ?? 0, face ? DISC_SIDE ** 2 : 0));
        addHalvings(picture);
      },
  });

export const sunPicture = discPass<SunPicture>('sun picture', drawSun);
export const moonPicture = discPass<MoonPicture>('moon picture', (picture, moon, face) =>
  drawMoon(picture, face, moon),
);
