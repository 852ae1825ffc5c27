/** Reads the record of a deck, and finds where a ray is in it. */
import { PLANE_BYTES } from '../../codes';
import { DECK_COUNT, FIRST_DECK, Slot } from '../../layers/weather/codes';
import { above, abs, add, div, fract, mad, max, mul, oneMinus, plus, select, splat, sqrt, square, sub } from '../simd';
import { times } from '../simd';

/** One word for each `Slot`. */
export type Deck = usize;

/** All the decks of a sky. Its colours are the ground's light in full sun and in shade, as shares of a clear sky's. */
export type Weather = usize;
export const GROUND_SUNLIT: usize = 0;
export const GROUND_SHADED: usize = 16;
/** The radiance of air that is deep, and in the clouds' shadow. */
export const SHADED_AIR: usize = 32;

export function deckCount(weather: Weather): i32 {
  return load<i32>(weather, DECK_COUNT);
}
export function deckOf(weather: Weather, index: i32): Deck {
  return weather + FIRST_DECK + index * 4 * Slot.Count;
}
/** Cirrus has no grids, and is not marched. */
export function isVeil(deck: Deck): bool {
  return load<usize>(deck + 4 * Slot.Shape) === 0;
}

export function numberOf(deck: Deck, slot: Slot): f32 {
  return load<f32>(deck + 4 * slot);
}
export function valueOf(deck: Deck, slot: Slot): v128 {
  return v128.load32_splat(deck + 4 * slot);
}
export function levelsOf(deck: Deck): i32 {
  return load<i32>(deck + 4 * Slot.Levels);
}

export const EARTH_RADIUS: f32 = 6360e3;

/**
 * What the rays saw of one deck, as planes. The first three are the shares of the key light's irradiance, the sky's
 * radiance and the ground's that it sends to the eye. Colour comes later, once for each ray.
 */
export type Sight = usize;
export const KEY: usize = 0;
export const SKY: usize = PLANE_BYTES;
export const GROUND: usize = 2 * PLANE_BYTES;
export const OPACITY: usize = 3 * PLANE_BYTES;
/** In metres. While the rays march, it is a sum that is weighted by opacity. */
export const DISTANCE: usize = 4 * PLANE_BYTES;
export const SIGHT_BYTES: usize = 5 * PLANE_BYTES;

/** A smooth wave from 0 to −1. It starts level, so the clouds near the origin are not bent. */
function wave(turns: v128): v128 {
  const slope = abs(plus(times(fract(turns), 2), -1));
  return plus(mul(square(slope), plus(times(slope, -2), 3)), -1);
}

/**
 * The grids repeat, which would line the clouds up in rows towards the horizon. So each coordinate is bent by a slow
 * wave in the other, whose length has nothing in common with the grids'.
 */
export function bent(along: v128, across: v128): v128 {
  return mad(wave(times(across, 1.0 / 1319)), splat(75), along);
}

/** The height of a ray over a sphere, `t` along it, as a parabola: `curve` is cos²(elevation) over the diameter. */
export function heightAlong(start: v128, up: v128, curve: v128, t: v128): v128 {
  return add(start, mul(mad(curve, t, up), t));
}

/** The `curve` of rays that rise by `up`, where lengths are in units of so many `metres`. */
export function curveOf(up: v128, metres: f32): v128 {
  return times(max(splat(1e-6), oneMinus(square(up))), metres / (2 * EARTH_RADIUS));
}

/** Further than any ray goes, in cells or in metres. */
export const NEVER: f32 = 1e8;

/** Where rays that start `height` over a level cross it: `side` is −1 on their way down, and 1 on their way up. */
export function crossing(up: v128, curve: v128, height: f32, side: f32, otherwise: f32): v128 {
  const discriminant = sub(square(up), times(curve, 4 * height));
  const root = times(sqrt(max(discriminant, splat(1e-20))), side);
  // Of the two forms of a root, this takes the one that subtracts no near equals.
  const t = select(
    above(times(up, side), 0),
    div(splat(height * -2), add(up, root)),
    div(sub(root, up), times(curve, 2)),
  );
  return select(v128.and(above(discriminant, 0), above(t, 0)), t, splat(otherwise));
}
