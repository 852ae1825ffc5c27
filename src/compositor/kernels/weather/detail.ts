/**
 * The noise that turns a deck's coarse shape into cloud. Each octave moves the surface inwards or outwards. Where the
 * cloud is firm they are domes upon domes, and where it is ragged they are shreds.
 */
import { Slot } from '../../layers/weather/codes';
import { add, mad, max, mul, plus, saturate, splat, sub, times } from '../simd';
import { Deck, valueOf } from './deck';
import { noiseAt } from './noise';

/** The repeats of the octaves. They have no common measure, and each is turned another way, so no pattern shows. */
export const MOOD_CELLS: f32 = 61;
const BILLOW_CELLS: f32 = 23;
const BUD_CELLS: f32 = 5.9;
export const SHRED_CELLS: f32 = 3.4;
export const FIBRE_CELLS: f32 = 1.6;

/** How many cells a deviation of each octave moves the surface. These and the rest were set by eye, at 2048. */
const BUDS: f32 = 0.34;
export const FIRM_SHREDS: f32 = 0.07;
export const RAGGED_SHREDS: f32 = 0.59;
export const FLORETS: f32 = 0.1;
export const FIBRES: f32 = 0.14;
/** The depths over which cloud thickens from nothing to solid: about 18 m on a turret, and 170 m under the base. */
const FIRM_EDGE: f32 = 0.35;
const RAGGED_EDGE: f32 = 3.45;
/** A cloud is ragged for this many cells over its base, and by this much more or less from place to place. */
export const RAGGED_CELLS: f32 = 7;
export const MOODINESS: f32 = 0.3;
/** The distance from the floor counts this many times over, which presses all noise there flat. */
const FLOOR_STEEPNESS: f32 = 1.8;
/** Under this raggedness the finest octave is florets, and over it fibres. */
export const FRAYS_AT: f32 = 0.35;

export function turnedNoise(table: v128, x: v128, y: v128, z: v128, period: f32): v128 {
  const aside = sub(times(z, 0.8 / period), times(x, 0.6 / period));
  const u = mad(x, splat(0.8 / period), times(z, 0.6 / period));
  return noiseAt(
    table,
    u,
    mad(y, splat(0.96 / period), times(aside, 0.28)),
    sub(times(aside, 0.96), times(y, 0.28 / period)),
  );
}

export function byRaggedness(ragged: v128, firm: f32, torn: f32): v128 {
  return plus(times(ragged, torn - firm), firm);
}

/** An octave shows in full until a sample is a twelfth of its repeat, and not at all once it is a quarter. */
export function shown(footprint: v128, period: f32): v128 {
  return saturate(plus(times(footprint, -6 / period), 1.5));
}

/** From 0 to 1: how much of the cloud is ice at a level. Ice is smooth and soft, where water boils. */
export function iceAt(deck: Deck, y: v128): v128 {
  return saturate(times(sub(y, valueOf(deck, Slot.Frost)), 0.15));
}

export function boilAt(deck: Deck, y: v128): v128 {
  return plus(times(iceAt(deck, y), -0.65), 1);
}

export function billowsAt(deck: Deck, x: v128, y: v128, z: v128): v128 {
  return mul(
    turnedNoise(valueOf(deck, Slot.Billows), x, y, z, BILLOW_CELLS),
    mul(valueOf(deck, Slot.Relief), boilAt(deck, y)),
  );
}

export function budsAt(deck: Deck, x: v128, y: v128, z: v128, footprint: v128): v128 {
  return mul(
    turnedNoise(valueOf(deck, Slot.Billows), z, y, x, BUD_CELLS),
    mul(shown(footprint, BUD_CELLS), times(boilAt(deck, y), BUDS)),
  );
}

/** Vapour condenses at one level, so billows move the base much less than the sides. */
export function withBillows(deck: Deck, gap: v128, y: v128, billows: v128): v128 {
  return max(add(gap, billows), mad(billows, splat(0.8), times(sub(valueOf(deck, Slot.Floor), y), FLOOR_STEEPNESS)));
}

/** The depth over which the cloud thickens from nothing to solid. */
export function softnessOf(deck: Deck, ragged: v128): v128 {
  return mul(byRaggedness(ragged, FIRM_EDGE, RAGGED_EDGE), valueOf(deck, Slot.Softness));
}
