/**
 * Cirrus: a few sheets of ice, too thin to need marching. Each is noise that is drawn out along a winding wind, so it
 * has no grid, no repeat and no limit to its detail. Lengths are in cells of about a kilometre.
 */
import { CIRRUS_SHEETS, Slot } from '../../layers/weather/codes';
import { planeBytes } from '../block';
import { exp2, LOG2_E, sinPi } from '../math';
import { Vectors, X, Y, Z } from '../planes';
import { abs, add, div, float, inverseOrZero, mad, max, mul, oneMinus, plus, saturate, splat, sqrt } from '../simd';
import { square, sub, times, where } from '../simd';
import { crossing, curveOf, Deck, DISTANCE, GROUND, KEY, NEVER, numberOf, OPACITY, Sight, SKY, valueOf } from './deck';
import { noiseAt } from './noise';
import { cosineToLight, lobe } from './phase';

/** One octave, of repeats so `long` and so `wide`, which fades out as the `footprint` outgrows its strands. */
function strands(deck: Deck, along: v128, across: v128, slice: f32, long: f32, wide: f32, footprint: v128): v128 {
  // Reading the table aslant keeps it from repeating.
  const v = mad(along, splat(0.23 / long), mad(across, splat(0.17 / wide), splat(slice)));
  const noise = noiseAt(valueOf(deck, Slot.Wisps), times(along, 1 / long), v, times(across, 1 / wide));
  return mul(noise, saturate(plus(times(footprint, -7 / wide), 1.3)));
}

/** A slow wave, bent by another. */
function meander(along: v128, across: v128, length: f32, phase: f32): v128 {
  const bend = sinPi(plus(mad(across, splat(1.37 / length), times(along, 0.41 / length)), phase * 3));
  return sinPi(mad(bend, splat(0.42), plus(times(along, 1 / length), phase)));
}

/**
 * The optical depth of a sheet, straight through it. Banks hold tufts, tufts are combed into streaks, and streaks into
 * fibres, each bent by the one before. The sizes and weights were set by eye: more bending looks like marble.
 */
function depthOfSheet(deck: Deck, sheet: i32, x: v128, z: v128, footprint: v128): v128 {
  const variant = numberOf(deck, Slot.Variant) + 0.37 * float(sheet);
  // The wind veers with height.
  const turn = splat(numberOf(deck, Slot.Variant) * 7 + 0.13 * float(sheet));
  const sine = sinPi(turn);
  const cosine = sinPi(plus(turn, 0.5));
  const along = plus(mad(x, cosine, mul(z, sine)), variant * 91);
  const straight = sub(mul(z, cosine), mul(x, sine));
  const wound = mad(meander(along, straight, 19, variant * 5), splat(2.2), straight);
  const bank = strands(deck, along, wound, variant, 83, 37, splat(0));
  const tuft = strands(deck, along, wound, variant + 0.3, 23, 11, footprint);
  const curl = mad(meander(along, wound, 4.3, variant * 11), splat(0.2), times(tuft, 0.1));
  const across = add(wound, curl);
  const puff = strands(deck, along, across, variant + 0.9, 3.1, 2.3, footprint);
  const streak = strands(deck, along, mad(puff, splat(0.035), across), variant + 0.5, 29, 3.7, footprint);
  // Fibres trail off their streak at a slant, as ice that falls into a slower wind does.
  const slanted = mad(puff, splat(0.015), mad(along, splat(0.22), mad(streak, splat(0.06), across)));
  const fibre = strands(deck, along, slanted, variant + 0.7, 9, 0.83, footprint);
  const grain = strands(deck, along, slanted, variant + 0.2, 0.83, 0.47, footprint);
  const amount = mad(bank, splat(0.72), mad(tuft, splat(0.55), mad(streak, splat(0.42), times(fibre, 0.14))));
  // A faint veil lies round each bank.
  const veil = times(
    square(max(plus(sub(mad(bank, splat(0.8), times(tuft, 0.35)), valueOf(deck, Slot.Threshold)), 0.7), splat(0))),
    0.035,
  );
  const excess = max(sub(mad(puff, splat(0.1), amount), valueOf(deck, Slot.Threshold)), splat(0));
  const texture = exp2(mad(fibre, splat(0.25), mad(grain, splat(0.22), times(puff, 0.25))));
  return mul(mad(div(square(excess), plus(excess, 1.6)), texture, veil), valueOf(deck, Slot.Extinction));
}

/** Adds a sheet's optical depth along the rays to the `OPACITY` plane, and that times their length to `DISTANCE`. */
function crossSheet(sight: Sight, directions: Vectors, deck: Deck, sheet: i32): void {
  const cell = numberOf(deck, Slot.Cell);
  const height =
    numberOf(deck, Slot.Base) + (numberOf(deck, Slot.Thickness) * (float(sheet) + 0.5)) / float(CIRRUS_SHEETS);
  const over = numberOf(deck, Slot.Altitude) - height / cell;
  const end = planeBytes;
  let at: usize = 0;
  do {
    const up = v128.load(directions + at, Y);
    const curve = curveOf(up, cell);
    const t = crossing(up, curve, over, over > 0 ? -1 : 1, NEVER);
    const hits = f32x4.lt(t, crossing(up, curve, numberOf(deck, Slot.Altitude), -1, NEVER));
    if (!v128.any_true(hits)) continue;
    const slant = div(splat(1), plus(abs(mad(times(curve, 2), t, up)), 0.02));
    const x = mad(v128.load(directions + at, X), t, valueOf(deck, Slot.EyeX));
    const z = mad(v128.load(directions + at, Z), t, valueOf(deck, Slot.EyeZ));
    const ice = depthOfSheet(deck, sheet, x, z, mul(mul(t, valueOf(deck, Slot.Spread)), slant));
    // Ice is in clumps, so a slanting ray meets less than its length would say. A sheet thins out as the eye nears it.
    const depth = where(hits, mul(mul(ice, sqrt(slant)), saturate(times(t, 0.5))));
    v128.store(sight + at, add(v128.load(sight + at, OPACITY), depth), OPACITY);
    v128.store(sight + at, mad(depth, times(t, cell), v128.load(sight + at, DISTANCE)), DISTANCE);
  } while ((at += 16) < end);
}

export function crossCirrus(sight: Sight, directions: Vectors, deck: Deck): void {
  memory.fill(sight + OPACITY, 0, planeBytes);
  memory.fill(sight + DISTANCE, 0, planeBytes);
  for (let sheet = 0; sheet < CIRRUS_SHEETS; sheet++) crossSheet(sight, directions, deck, sheet);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const depth = v128.load(sight + at, OPACITY);
    const opacity = oneMinus(exp2(times(depth, -LOG2_E)));
    const cosine = cosineToLight(
      deck,
      v128.load(directions + at, X),
      v128.load(directions + at, Y),
      v128.load(directions + at, Z),
    );
    // Crystals throw most light forwards, and some to every side. More of it is turned aside the thicker the cloud is.
    const once = mad(lobe(cosine, 0.85), splat(0.4), mad(lobe(cosine, 0.5), splat(0.35), splat(0.03)));
    v128.store(sight + at, mad(once, plus(times(opacity, -0.6), 1), mul(opacity, valueOf(deck, Slot.Glow))), KEY);
    v128.store(sight + at, splat(0.7), SKY);
    v128.store(sight + at, splat(0.3), GROUND);
    v128.store(sight + at, opacity, OPACITY);
    v128.store(sight + at, mul(v128.load(sight + at, DISTANCE), inverseOrZero(depth)), DISTANCE);
  } while ((at += 16) < end);
}
