/** The stages of the march that find the distance to the cloud, an octave at a time. Each walks a list of packets. */
import { MARGIN, Slot } from '../../layers/weather/codes';
import { abs, add, below, float, mad, min, mul, oneMinus, plus, saturate, select, splat, sub, times } from '../simd';
import { Deck, levelsOf, numberOf, valueOf } from './deck';
import { billowsAt, boilAt, budsAt, byRaggedness, FIBRE_CELLS, FIBRES, FIRM_SHREDS, FLORETS, FRAYS_AT } from './detail';
import { iceAt, MOOD_CELLS, MOODINESS, RAGGED_CELLS, RAGGED_SHREDS, shown, SHRED_CELLS, turnedNoise } from './detail';
import { withBillows } from './detail';
import { noiseAt } from './noise';
import { AT_X, AT_Y, AT_Z, BILLOWS, DETAIL, endList, enlist, FINE, footprintAt, GAP, isWithin, List } from './ray';
import { moveTo, Packet, RAGGED, TRAVELLED } from './ray';
import { distanceAt } from './shape';

/** No noise reaches further than this from the coarse shape, nor the later octaves further than these from the earlier. */
export const NOISE_REACH: f32 = 2.8;
const BUDS_REACH: f32 = 1.3;
const SHREDS_REACH: f32 = 0.8;

/** The share by which the surface outshines its surroundings. A crease is darker, but a hollow in the base glows. */
export function hollowAt(packet: Packet): v128 {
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
