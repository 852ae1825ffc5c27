/** The near side of the moon, with north up: its seas and bright craters about where they are, and made-up detail. */
import { direction, toRadians } from '../../../geometry/vector.js';
import { cellAt, passType } from '../../pass.js';
import { DISC_SIDE } from './codes.js';
import { mottle, smoothstep } from './mottle.js';

const spot = ([east, north, radius]: readonly number[]) => ({
  axis: direction(toRadians(east!), toRadians(north!)),
  radius: toRadians(radius!),
});

/** Degrees east, degrees north, and radius in degrees. */
// prettier-ignore
const SEAS = [
  [-16, 34, 18], [18, 27, 11], [30, 9, 12], [59, 17, 8.5], [52, -5, 9], [50, -15, 5], [35, -15, 5.5], [-16, -21, 10],
  [-39, -24, 6.5], [-23, -10, 7], [-31, 6, 9], [4, 13, 4.5], [-57, 20, 16], [-47, 0, 12], [-54, 40, 10], [-25, 57, 4.5],
  [-8, 58, 4], [8, 57, 4], [25, 55, 4], [1, 2, 3.5], [-68, -5, 3], [-9, 51.5, 1.7], [-9, 11, 4], [39, 1, 5],
].map(spot);

/** Tycho, Copernicus, Kepler, Aristarchus, Proclus, Stevinus and Byrgius, with the reach of their rays. */
// prettier-ignore
const CRATERS = [
  [-11, -43, 42], [-20, 10, 17], [-38, 8, 10], [-47, 24, 7], [47, 16, 9], [54, -32, 15], [-64, -25, 11],
].map(spot);

/** The seas reflect this share of what the highlands do. */
const SEA_ALBEDO = 0.45;

function albedoAt(x: number, y: number): number {
  const z = Math.sqrt(Math.max(0, 1 - x * x - y * y));
  // On a stereographic map, detail is foreshortened at the limb as it would be on the ball.
  const u = x / (1 + z);
  const v = y / (1 + z);
  // The seas are looked up a little to one side, so that no shore is round.
  const [east, north] = [x + 0.07 * z * mottle(9 * u, 9 * v + 20, 4), y + 0.07 * z * mottle(9 * u + 70, 9 * v, 4)];
  const near = Math.sqrt(Math.max(0, 1 - east * east - north * north));
  let sea = 0;
  for (const { axis, radius } of SEAS) {
    const share = (2 - 2 * (east * axis[0] + north * axis[1] + near * axis[2])) / (radius * radius);
    if (share < 4) sea += (1 - share / 4) ** 4;
  }
  const flooded = smoothstep(0.02, 0.7, sea * (1 + 0.9 * mottle(24 * u, 24 * v, 4)));
  let albedo = (1 - (1 - SEA_ALBEDO) * flooded) * (1 + 0.2 * mottle(11 * u + 40, 11 * v, 3));
  albedo *= 1 + (0.22 - 0.12 * flooded) * mottle(70 * u, 70 * v, 2);
  for (const { axis, radius } of CRATERS) {
    const out = Math.sqrt(Math.abs(2 - 2 * (x * axis[0] + y * axis[1] + z * axis[2]))) / radius;
    if (out >= 1) continue;
    const toRim = 4 / Math.hypot(x - axis[0], y - axis[1], 1e-6);
    const ray = Math.max(0, mottle((x - axis[0]) * toRim, (y - axis[1]) * toRim + 50 * radius, 2));
    albedo += 0.4 * ray * (1 - out) + 0.15 * (1 - out) ** 3 + 0.4 * smoothstep(0.035, 0.012, out * radius);
  }
  return albedo;
}

/** From −1 to 1 across a picture of a disc. */
export const placeOfTexel = (index: number): number => (2 * index + 1) / DISC_SIDE - 1;

export const moonFace = passType<null>({
  name: 'moon face',
  kind: 'shade',
  grid: () => ({ width: DISC_SIDE, height: DISC_SIDE, cellBytes: 4, tile: { width: DISC_SIDE, height: 32 }, work: 20 }),
  prepare:
    (_, { machine }) =>
    (tile, target) => {
      for (let row = tile.y; row < tile.y + tile.height; row++) {
        const cells = machine.floats(cellAt(target, tile.x, row, 4), tile.width);
        const y = placeOfTexel(row);
        for (let i = 0; i < tile.width; i++) {
          const x = placeOfTexel(tile.x + i);
          cells[i] = x * x + y * y < 1.02 ? albedoAt(x, y) : 0;
        }
      }
    },
});
