/** The shadows that a deck casts on what is under it: lower decks, the haze and the ground. Lengths are in metres. */
import { LIGHT_SIDE, MARGIN, SHAPE_SIDE, Slot } from '../../layers/weather/codes';
import { HILLTOP } from '../air/view';
import { planeBytes, pop, push } from '../block';
import { BLUE, Colors, GREEN, Plane, RED, Vectors, X, Y, Z } from '../planes';
import {
  above,
  add,
  div,
  float,
  mad,
  max,
  min,
  mix,
  mul,
  plus,
  saturate,
  splat,
  square,
  sub,
  sumOfLanes,
  times,
} from '../simd';
import { oneMinus, select, sqrt } from '../simd';
import {
  bent,
  crossing,
  curveOf,
  Deck,
  deckCount,
  deckOf,
  GROUND_SHADED,
  GROUND_SUNLIT,
  heightAlong,
  isVeil,
} from './deck';
import { EARTH_RADIUS, levelsOf, NEVER, numberOf, valueOf, Weather } from './deck';
import { shadowAt } from './shadow';

/** Under a light that is lower than this sine, single shadows give way to their mean. They grow too long to follow. */
const LOW_LIGHT: f32 = 0.06;
/** The haze is sampled this often along a ray, as far as this many cells. Beyond, it has the mean shadow. */
const HAZE_SAMPLES = 12;
const HAZE_CELLS: f32 = 260;

function highness(deck: Deck): f32 {
  return isVeil(deck) ? 0 : min<f32>(1, max<f32>(0, numberOf(deck, Slot.LightY) / LOW_LIGHT));
}

/**
 * The share of the beam that leaves the bottom of the deck at a place in its grids. Light that is scattered only a
 * little goes on with the beam, so a shadow is lighter than the optical depth says.
 */
function beamAt(deck: Deck, x: v128, z: v128): v128 {
  const path = shadowAt(valueOf(deck, Slot.Shadow), levelsOf(deck), x, splat(0), z);
  return square(square(max(splat(0), oneMinus(times(path, numberOf(deck, Slot.Extinction) * 0.08)))));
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

/** Stores the x and z, in the deck's grids, of the light on its way to the place `t` along four rays. */
function findSource(out: usize, deck: Deck, direction: Vectors, t: v128): void {
  const perMetre: f32 = 1 / numberOf(deck, Slot.Cell);
  const floor = numberOf(deck, Slot.Base) * perMetre - float(MARGIN);
  const under = max(plus(times(heightAt(deck, direction, t), -perMetre), floor), splat(0));
  const toDeck = times(under, 1 / max<f32>(numberOf(deck, Slot.LightY), 0.01));
  const cells = times(t, perMetre);
  const x = mad(toDeck, valueOf(deck, Slot.LightX), mad(v128.load(direction, X), cells, valueOf(deck, Slot.EyeX)));
  const z = mad(toDeck, valueOf(deck, Slot.LightZ), mad(v128.load(direction, Z), cells, valueOf(deck, Slot.EyeZ)));
  v128.store(out, bent(x, z));
  v128.store(out, bent(z, x), 16);
}

function eyeOf(deck: Deck): f32 {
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
    const source = push(32);
    findSource(source, deck, direction, t);
    share = mix(share, beamAt(deck, v128.load(source), v128.load(source, 16)), times(sharp, highness(deck)));
    pop(source);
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

/** The mean of the beam along a line in the grids. `ends` holds its two ends, as `findSource` stores them. */
function beamBetween(deck: Deck, ends: usize): v128 {
  const dx = times(sub(v128.load(ends, 32), v128.load(ends)), 1 / float(HAZE_SAMPLES));
  const dz = times(sub(v128.load(ends, 48), v128.load(ends, 16)), 1 / float(HAZE_SAMPLES));
  let x = mad(dx, splat(0.5), v128.load(ends));
  let z = mad(dz, splat(0.5), v128.load(ends, 16));
  let sum = splat(0);
  let left = HAZE_SAMPLES;
  do {
    sum = add(sum, beamAt(deck, x, z));
    x = add(x, dx);
    z = add(z, dz);
  } while (--left);
  return times(sum, 1 / float(HAZE_SAMPLES));
}

/** Writes how far each ray runs under a deck, and the share of the air on that way which is lit: the shafts of light. */
export function traceHaze(lit: Plane, lengths: Plane, directions: Vectors, deck: Deck): void {
  const ceiling = max(numberOf(deck, Slot.Base), eyeOf(deck)) + min<f32>(200, 0.3 * numberOf(deck, Slot.Thickness));
  const reach = HAZE_CELLS * numberOf(deck, Slot.Cell);
  const ends = push(64);
  findSource(ends, deck, directions, splat(0));
  for (let at: usize = 0; at < planeBytes; at += 16) {
    const up = v128.load(directions + at, Y);
    const length = min(crossing(up, curveOf(up, 1), eyeOf(deck) - ceiling, 1, 0), toGround(deck, directions + at));
    // The samples stand for less of a long ray. A short one has no haze to speak of.
    const weight = mul(
      div(splat(reach * 2 * highness(deck)), plus(length, reach * 2)),
      saturate(plus(times(length, 1.0 / 400), -1)),
    );
    let share = valueOf(deck, Slot.Clearness);
    if (v128.any_true(above(weight, 0))) {
      findSource(ends + 32, deck, directions + at, div(times(length, reach), plus(length, reach)));
      share = mix(share, beamBetween(deck, ends), weight);
    }
    v128.store(lit + at, mix(splat(1), share, valueOf(deck, Slot.Overhead)));
    v128.store(lengths + at, length);
  }
  pop(ends);
}
