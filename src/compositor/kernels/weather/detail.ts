/**
 * The noise that turns a deck's coarse shape into cloud. Each octave moves the surface inwards or outwards. Where the
 * cloud is firm they are domes upon domes, and where it is ragged they are shreds.
 */
import { MARGIN, Slot } from '../../layers/weather/codes';
import {
  abs,
  add,
  below,
  float,
  mad,
  max,
  min,
  mul,
  oneMinus,
  plus,
  saturate,
  select,
  splat,
  sub,
  times,
} from '../simd';
import { Deck, levelsOf, numberOf, valueOf } from './deck';
import { noiseAt } from './noise';
import {
  AT_X,
  AT_Y,
  AT_Z,
  BILLOWS,
  DETAIL,
  endList,
  enlist,
  FINE,
  footprintAt,
  GAP,
  isWithin,
  List,
  moveTo,
  Packet,
} from './ray';
import { RAGGED, TRAVELLED } from './ray';
import { distanceAt } from './shape';

/** No noise reaches further than this from the coarse shape, nor the later octaves further than these from the earlier. */
export const NOISE_REACH: f32 = 2.8;
const BUDS_REACH: f32 = 1.3;
const SHREDS_REACH: f32 = 0.8;

/** The repeats of the octaves. They have no common measure, and each is turned another way, so no pattern shows. */
const MOOD_CELLS: f32 = 61;
const BILLOW_CELLS: f32 = 23;
const BUD_CELLS: f32 = 5.9;
const SHRED_CELLS: f32 = 3.4;
const FIBRE_CELLS: f32 = 1.6;

/** How many cells a deviation of each octave moves the surface. These and the rest were set by eye, at 2048. */
const BUDS: f32 = 0.34;
const FIRM_SHREDS: f32 = 0.07;
const RAGGED_SHREDS: f32 = 0.59;
const FLORETS: f32 = 0.1;
const FIBRES: f32 = 0.14;
/** The depths over which cloud thickens from nothing to solid: about 18 m on a turret, and 170 m under the base. */
const FIRM_EDGE: f32 = 0.35;
const RAGGED_EDGE: f32 = 3.45;
/** A cloud is ragged for this many cells over its base, and by this much more or less from place to place. */
const RAGGED_CELLS: f32 = 7;
const MOODINESS: f32 = 0.3;
/** The distance from the floor counts this many times over, which presses all noise there flat. */
const FLOOR_STEEPNESS: f32 = 1.8;
/** Under this raggedness the finest octave is florets, and over it fibres. */
const FRAYS_AT: f32 = 0.35;

function turnedNoise(table: v128, x: v128, y: v128, z: v128, period: f32): v128 {
  const aside = sub(times(z, 0.8 / period), times(x, 0.6 / period));
  const u = mad(x, splat(0.8 / period), times(z, 0.6 / period));
  return noiseAt(
    table,
    u,
    mad(y, splat(0.96 / period), times(aside, 0.28)),
    sub(times(aside, 0.96), times(y, 0.28 / period)),
  );
}

function byRaggedness(ragged: v128, firm: f32, torn: f32): v128 {
  return plus(times(ragged, torn - firm), firm);
}

/** An octave shows in full until a sample is a twelfth of its repeat, and not at all once it is a quarter. */
function shown(footprint: v128, period: f32): v128 {
  return saturate(plus(times(footprint, -6 / period), 1.5));
}

/** From 0 to 1: how much of the cloud is ice at a level. Ice is smooth and soft, where water boils. */
function iceAt(deck: Deck, y: v128): v128 {
  return saturate(times(sub(y, valueOf(deck, Slot.Frost)), 0.15));
}

function boilAt(deck: Deck, y: v128): v128 {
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

/** The share by which the surface outshines its surroundings. A crease is darker, but a hollow in the base glows. */
export function hollowAt(packet: Packet, deck: Deck): v128 {
  const ragged = v128.load(packet, RAGGED);
  const large = mul(v128.load(packet, BILLOWS), byRaggedness(ragged, -0.12, 0.18));
  return mad(v128.load(packet, DETAIL), byRaggedness(ragged, -0.35, -0.08), large);
}

/** Noise fades out towards its `reach`, beyond which it is not looked up. */
function fadeOut(packet: Packet, reach: f32): v128 {
  return saturate(times(sub(splat(reach), v128.load(packet, GAP)), 2.5 / reach));
}

function addDetail(packet: Packet, detail: v128): void {
  v128.store(packet, add(v128.load(packet, FINE), detail), FINE);
  v128.store(packet, add(v128.load(packet, DETAIL), detail), DETAIL);
  v128.store(packet, add(v128.load(packet, GAP), detail), GAP);
}

/** Finds each packet's distance from the coarse shape, and lists those that are `near` it. */
export function feelShape(near: List, list: List, deck: Deck): void {
  let packet = load<usize>(list);
  do {
    moveTo(packet, deck, v128.load(packet, TRAVELLED));
    const x = v128.load(packet, AT_X);
    v128.store(
      packet,
      distanceAt(valueOf(deck, Slot.Shape), levelsOf(deck), x, v128.load(packet, AT_Y), v128.load(packet, AT_Z)),
      GAP,
    );
    near = enlist(near, packet, isWithin(packet, NOISE_REACH));
  } while ((packet = load<usize>((list += 4))));
  endList(near);
}

/** Keeps in the list those that are still near. */
export function feelBillows(list: List, deck: Deck): void {
  let near = list;
  let packet = load<usize>(list);
  do {
    const y = v128.load(packet, AT_Y);
    const gap = v128.load(packet, GAP);
    const billows = mul(
      billowsAt(deck, v128.load(packet, AT_X), y, v128.load(packet, AT_Z)),
      fadeOut(packet, NOISE_REACH),
    );
    v128.store(packet, billows, BILLOWS);
    v128.store(packet, select(below(gap, NOISE_REACH), withBillows(deck, gap, y, billows), gap), GAP);
    near = enlist(near, packet, isWithin(packet, BUDS_REACH));
  } while ((packet = load<usize>((list += 4))));
  endList(near);
}

/** Keeps in the list those that are still near. */
export function feelBuds(list: List, deck: Deck): void {
  let near = list;
  let packet = load<usize>(list);
  do {
    const footprint = footprintAt(deck, v128.load(packet, TRAVELLED));
    const buds = budsAt(deck, v128.load(packet, AT_X), v128.load(packet, AT_Y), v128.load(packet, AT_Z), footprint);
    const faded = mul(buds, fadeOut(packet, BUDS_REACH));
    v128.store(packet, faded, DETAIL);
    v128.store(packet, add(v128.load(packet, GAP), faded), GAP);
    near = enlist(near, packet, isWithin(packet, SHREDS_REACH));
  } while ((packet = load<usize>((list += 4))));
  endList(near);
}

/**
 * Raggedness is 0 where the cloud is growing, and 1 where it is evaporating, as it always is near its base.
 * It lists the packets that are `close` enough to the eye for the finest octaves to show.
 */
export function feelMood(close: List, list: List, deck: Deck): void {
  let packet = load<usize>(list);
  do {
    const y = v128.load(packet, AT_Y);
    const low = saturate(oneMinus(times(plus(y, -float(MARGIN)), 1 / (RAGGED_CELLS * numberOf(deck, Slot.Softness)))));
    const u = times(v128.load(packet, AT_X), 1 / MOOD_CELLS);
    const mood = noiseAt(
      valueOf(deck, Slot.Wisps),
      u,
      times(y, 1 / MOOD_CELLS),
      times(v128.load(packet, AT_Z), 1 / MOOD_CELLS),
    );
    v128.store(
      packet,
      saturate(add(mad(mood, splat(MOODINESS), add(low, iceAt(deck, y))), valueOf(deck, Slot.Raggedness))),
      RAGGED,
    );
    close = enlist(close, packet, below(footprintAt(deck, v128.load(packet, TRAVELLED)), SHRED_CELLS / 4));
  } while ((packet = load<usize>((list += 4))));
  endList(close);
}

/** The octaves above push this one aside, which curls it around them. Keeps in the list those that are closer still. */
export function feelShreds(list: List, deck: Deck): void {
  let close = list;
  let packet = load<usize>(list);
  do {
    const footprint = footprintAt(deck, v128.load(packet, TRAVELLED));
    const x = mad(v128.load(packet, BILLOWS), splat(0.6), v128.load(packet, AT_X));
    const z = mad(v128.load(packet, DETAIL), splat(0.5), v128.load(packet, AT_Z));
    const noise = turnedNoise(valueOf(deck, Slot.Wisps), v128.load(packet, AT_Y), z, x, SHRED_CELLS);
    const amplitude = mul(
      byRaggedness(v128.load(packet, RAGGED), FIRM_SHREDS, RAGGED_SHREDS),
      shown(footprint, SHRED_CELLS),
    );
    addDetail(
      packet,
      mul(mul(noise, amplitude), mul(fadeOut(packet, SHREDS_REACH), boilAt(deck, v128.load(packet, AT_Y)))),
    );
    close = enlist(close, packet, v128.and(below(footprint, FIBRE_CELLS / 4), isWithin(packet, SHREDS_REACH / 2)));
  } while ((packet = load<usize>((list += 4))));
  endList(close);
}

/** One look-up serves for the florets of firm cloud and the fibres of ragged cloud. It fades out where they change over. */
export function feelFibres(list: List, deck: Deck): void {
  let packet = load<usize>(list);
  do {
    const ragged = plus(v128.load(packet, RAGGED), -FRAYS_AT);
    const firm = below(ragged, 0);
    const table = select(firm, valueOf(deck, Slot.Billows), valueOf(deck, Slot.Wisps));
    const z = mad(v128.load(packet, DETAIL), splat(0.15), v128.load(packet, AT_Z));
    const noise = turnedNoise(table, z, v128.load(packet, AT_X), v128.load(packet, AT_Y), FIBRE_CELLS);
    const amplitude = min(times(abs(ragged), 0.7), select(firm, splat(FLORETS), splat(FIBRES)));
    const visible = shown(footprintAt(deck, v128.load(packet, TRAVELLED)), FIBRE_CELLS);
    addDetail(packet, mul(mul(noise, amplitude), mul(visible, fadeOut(packet, SHREDS_REACH / 2))));
  } while ((packet = load<usize>((list += 4))));
}
