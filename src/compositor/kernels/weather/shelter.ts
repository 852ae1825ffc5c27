/** The shadows that a deck casts on what is under it: lower decks and the ground. Lengths are in metres. */
import { LIGHT_SIDE, LOWEST_LIGHT, MARGIN, SHAPE_SIDE, Slot } from '../../layers/weather/codes';
import { HILLTOP } from '../air/view';
import { planeBytes } from '../block';
import { BLUE, Colors, GREEN, RED, Vectors, X, Y, Z } from '../planes';
import { above, add, div, float, mad, max, min, mix, mul, oneMinus, plus, saturate, select, splat } from '../simd';
import { sqrt, square, sub, sumOfLanes, times } from '../simd';
import { bent, curveOf, Deck, deckCount, deckOf, EARTH_RADIUS, GROUND_SHADED, GROUND_SUNLIT } from './deck';
import { heightAlong, isVeil, levelsOf, NEVER, numberOf, valueOf, Weather } from './deck';
import { shadowAt } from './shadow';

/** Under a light that is lower than this sine, single shadows give way to their mean. They grow too long to follow. */
const LOW_LIGHT: f32 = 0.06;

export function highness(deck: Deck): f32 {
  return isVeil(deck) ? 0 : min<f32>(1, max<f32>(0, numberOf(deck, Slot.LightY) / LOW_LIGHT));
}

/**
 * The share of the beam that is left after a `path` through so many cells of cloud. Light that is scattered only a
 * little goes on with the beam, so a shadow is lighter than the optical depth says.
 */
export function beamThrough(path: v128, extinction: f32): v128 {
  return square(square(max(splat(0), oneMinus(times(path, extinction * 0.08)))));
}

/** The same at a place in the deck's grids. */
function beamAt(deck: Deck, x: v128, z: v128): v128 {
  return beamThrough(
    shadowAt(valueOf(deck, Slot.Shadow), levelsOf(deck), x, splat(0), z),
    numberOf(deck, Slot.Extinction),
  );
}

/** The mean share of the key light's beam that gets through a deck. */
export function meanClearness(deck: Deck): f32 {
  const coverage = numberOf(deck, Slot.Coverage);
  if (isVeil(deck)) return 1 / (1 + coverage * coverage * numberOf(deck, Slot.Extinction));
  let sum = splat(0);
  for (let row = 0; row < 32; row++) {
    for (let column = 0; column < 32; column += 4) {
      const x = times(plus(f32x4(0, 1, 2, 3), float(column)), float(SHAPE_SIDE / 32));
      sum = add(sum, beamAt(deck, x, splat(float((row * SHAPE_SIDE) / 32))));
    }
  }
  const level: f32 = 1 - coverage * coverage;
  return level + (sumOfLanes(sum) / 1024 - level) * highness(deck);
}

/** How many cells it is towards the light, from a `height` up to the bottom of the deck. */
export function toDeck(deck: Deck, height: v128): v128 {
  const under = times(sub(valueOf(deck, Slot.Base), height), 1 / numberOf(deck, Slot.Cell));
  return times(
    max(plus(under, -float(MARGIN)), splat(0)),
    1 / max<f32>(numberOf(deck, Slot.LightY), <f32>LOWEST_LIGHT),
  );
}

export function eyeOf(deck: Deck): f32 {
  return numberOf(deck, Slot.Altitude) * numberOf(deck, Slot.Cell);
}

/** The height of the place that is `t` along four rays. */
export function heightAt(deck: Deck, direction: Vectors, t: v128): v128 {
  const up = v128.load(direction, Y);
  return max(heightAlong(splat(eyeOf(deck)), up, curveOf(up, 1), t), splat(0));
}

/** The share of the key light that a deck lets reach the place `t` along four rays. */
export function shelterAt(deck: Deck, direction: Vectors, t: v128): v128 {
  const height = heightAt(deck, direction, t);
  let share = valueOf(deck, Slot.Clearness);
  if (highness(deck) > 0) {
    // Far off, a shadow is smaller than a sample.
    const sharp = saturate(plus(times(t, -1 / (numberOf(deck, Slot.Cell) * 4 * float(LIGHT_SIDE))), 2));
    const cells = div(t, valueOf(deck, Slot.Cell));
    const climb = toDeck(deck, height);
    const x = mad(climb, valueOf(deck, Slot.LightX), mad(v128.load(direction, X), cells, valueOf(deck, Slot.EyeX)));
    const z = mad(climb, valueOf(deck, Slot.LightZ), mad(v128.load(direction, Z), cells, valueOf(deck, Slot.EyeZ)));
    share = mix(share, beamAt(deck, bent(x, z), bent(z, x)), times(sharp, highness(deck)));
  }
  const through = saturate(div(sub(height, valueOf(deck, Slot.Base)), valueOf(deck, Slot.Thickness)));
  return mix(share, splat(1), through);
}

/** How far four rays go to the ground. Near the horizon it is seen as from a hilltop, as in the air's own tables. */
export function toGround(deck: Deck, direction: Vectors): v128 {
  const dip = sub(splat(-f32.sqrt((eyeOf(deck) * 2) / EARTH_RADIUS)), v128.load(direction, Y));
  const steep = saturate(dip);
  const far = oneMinus(sqrt(div(steep, plus(sqrt(oneMinus(square(steep))), 1))));
  const height = max(splat(eyeOf(deck)), times(square(square(far)), 1000 * HILLTOP));
  const horizon = sqrt(times(height, 2 / EARTH_RADIUS));
  const t = div(times(height, 2), add(add(steep, horizon), sqrt(mul(steep, mad(horizon, splat(2), steep)))));
  return select(above(dip, 0), t, splat(NEVER));
}

function dim(channel: usize, weather: Weather, offset: usize, beam: v128): void {
  const share = mad(
    beam,
    v128.load32_splat(weather + offset, GROUND_SUNLIT),
    v128.load32_splat(weather + offset, GROUND_SHADED),
  );
  v128.store(channel, mul(v128.load(channel), share));
}

/** Turns the light of the `ground` under a clear sky into that under the clouds. */
export function shadeGround(ground: Colors, directions: Vectors, weather: Weather): void {
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const c = ground + at;
    if (!v128.any_true(v128.or(v128.or(v128.load(c, RED), v128.load(c, GREEN)), v128.load(c, BLUE)))) continue;
    // A sample on the very horizon may miss the ground, and takes the mean.
    const t = toGround(deckOf(weather, 0), directions + at);
    const hits = f32x4.lt(t, splat(NEVER));
    let beam = splat(1);
    for (let i = 0; i < deckCount(weather); i++) {
      const deck = deckOf(weather, i);
      beam = mul(beam, select(hits, shelterAt(deck, directions + at, t), valueOf(deck, Slot.Clearness)));
    }
    dim(c + RED, weather, 0, beam);
    dim(c + GREEN, weather, 4, beam);
    dim(c + BLUE, weather, 8, beam);
  }
}
