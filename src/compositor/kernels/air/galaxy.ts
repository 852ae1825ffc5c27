/** Looks up the Milky Way. Its `directions` have the galaxy's centre ahead, and its north pole up. */
import { GALAXY_COLUMNS, GALAXY_REACH, GALAXY_ROWS } from '../../layers/sky/codes';
import { planeBytes, pop, push } from '../block';
import { turnsOf } from '../math';
import { Address, Colors, Vectors, X, Y, Z } from '../planes';
import { clamp, float, fract, mad, plus, splat, times, toInt } from '../simd';
import { addRgbs } from './look';
import { between } from './medium';

const GALAXY_ROW_BYTES = 16 * GALAXY_COLUMNS;

function galaxyAt(map: Address, place: usize): v128 {
  const texel = map + load<usize>(place);
  const across = v128.load32_splat(place, 16);
  const lower = between(v128.load(texel), v128.load(texel, 16), across);
  const upper = between(v128.load(texel, GALAXY_ROW_BYTES), v128.load(texel, GALAXY_ROW_BYTES + 16), across);
  return between(lower, upper, v128.load32_splat(place, 32));
}

/** The map's first and last columns are the same meridian, and its first and last rows are black. */
export function addGalaxy(color: Colors, directions: Vectors, map: Address): void {
  const place = push(48);
  const one = splat(1);
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const turns = turnsOf(v128.load(directions + at, X), v128.load(directions + at, Z));
    const column = clamp(times(plus(turns, 0.5), float(GALAXY_COLUMNS - 1)), 0, float(GALAXY_COLUMNS) - 1.001);
    const up = plus(times(v128.load(directions + at, Y), 0.5 / <f32>GALAXY_REACH), 0.5);
    const row = clamp(times(up, float(GALAXY_ROWS - 1)), 0, float(GALAXY_ROWS) - 1.001);
    v128.store(place, toInt(mad(f32x4.floor(row), splat(float(GALAXY_ROW_BYTES)), times(f32x4.floor(column), 16))));
    v128.store(place, fract(column), 16);
    v128.store(place, fract(row), 32);
    const a = galaxyAt(map, place);
    addRgbs(
      color + at,
      a,
      galaxyAt(map, place + 4),
      galaxyAt(map, place + 8),
      galaxyAt(map, place + 12),
      one,
      one,
      one,
    );
  }
  pop(place);
}
