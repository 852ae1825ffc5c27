/** The light that a place in a cloud sends along a ray. */
import { MARGIN, Slot } from '../../layers/weather/codes';
import { exp2, LOG2_E } from '../math';
import { add, clamp, div, float, inverseOrZero, mad, mul, plus, saturate, splat, square, sub, times } from '../simd';
import { where } from '../simd';
import { Deck, levelsOf, numberOf, valueOf } from './deck';
import { billowsAt, budsAt, softnessOf, withBillows } from './detail';
import { AT_X, AT_Y, AT_Z, BROAD_PHASE, DIFFUSED_SUM, DUE, FACING, footprintAt, GROUND_SUM, KEY_SUM } from './ray';
import { List, moveTo, NEARNESS_SUM, Packet, SHADE, SHARP_PHASE, SKY_SUM, SOURCE, UNLIT, UNLIT_DISTANCE } from './ray';
import { UNLIT_HOLLOW, UNLIT_RAGGED } from './ray';
import { opennessAt, shadowAt } from './shadow';
import { distanceAt } from './shape';

/**
 * A ray may see a near wisp and a far cloud. Their distances are averaged as a nearness, which is a half at this many
 * metres and falls off much as the air's transmittance does, so the haze of the mean is close to the mean haze.
 */
export const HALF_NEARNESS: f32 = 20e3;

/** Two taps, of these lengths in cells, see the shadows of the noise. The shadow grid has the rest of the way. */
const NEAR_TAP: f32 = 0.9;
const FAR_TAP: f32 = 1.7;
/**
 * Light that has been scattered often is two terms, set by eye so that a sunlit top is about as bright as white paper.
 * One stays near the lit surface, and is more where that faces the light. The other, the deck's glow, diffuses right
 * through, and falls with optical depth by the two-stream law.
 */
const SHEEN: f32 = 0.085;
const FACING_SHEEN: f32 = 0.045;
const BACKSCATTER: f32 = 0.11;
/** Light leaks out of a base, which keeps this share of it, and is back to full so many cells up. */
const BASE_GLOW: f32 = 0.6;
const LEAKY_CELLS: f32 = 5;
/** The share of the ground's radiance that a base sends back. It is gone so many cells up. */
const GROUND_SHARE: f32 = 0.35;
const GROUND_CELLS: f32 = 30;

/** The place that is so many `cells` towards the light. */
function xTowards(packet: Packet, deck: Deck, cells: f32): v128 {
  return plus(v128.load(packet, AT_X), numberOf(deck, Slot.LightX) * cells);
}
function yTowards(packet: Packet, deck: Deck, cells: f32): v128 {
  return plus(v128.load(packet, AT_Y), numberOf(deck, Slot.LightY) * numberOf(deck, Slot.Squash) * cells);
}
function zTowards(packet: Packet, deck: Deck, cells: f32): v128 {
  return plus(v128.load(packet, AT_Z), numberOf(deck, Slot.LightZ) * cells);
}

/** The mean of a sum over the unlit cloud. */
function meanOf(packet: Packet, sum: usize): v128 {
  return mul(v128.load(packet + sum), inverseOrZero(v128.load(packet, UNLIT)));
}

/** Moves to the middle of the unlit cloud, and reads the shadow grid for the way from the last tap to the light. */
function readShadow(list: List, deck: Deck): void {
  let packet = load<usize>(list);
  do {
    const source = meanOf(packet, UNLIT_DISTANCE);
    v128.store(packet, source, SOURCE);
    v128.store(packet, splat(0), FACING);
    moveTo(packet, deck, source);
    const cells = NEAR_TAP + FAR_TAP;
    const x = xTowards(packet, deck, cells);
    v128.store(
      packet,
      shadowAt(
        valueOf(deck, Slot.Shadow),
        levelsOf(deck),
        x,
        yTowards(packet, deck, cells),
        zTowards(packet, deck, cells),
      ),
      SHADE,
    );
  } while ((packet = load<usize>((list += 4))));
}

/** Adds the cloud that is so many `cells` towards the light, for a `length` of the way. */
function tap(list: List, deck: Deck, cells: f32, length: f32, withBuds: bool): void {
  let packet = load<usize>(list);
  do {
    const x = xTowards(packet, deck, cells);
    const y = yTowards(packet, deck, cells);
    const z = zTowards(packet, deck, cells);
    let gap = withBillows(
      deck,
      distanceAt(valueOf(deck, Slot.Shape), levelsOf(deck), x, y, z),
      y,
      billowsAt(deck, x, y, z),
    );
    if (withBuds) gap = add(gap, budsAt(deck, x, y, z, footprintAt(deck, v128.load(packet, SOURCE))));
    v128.store(packet, mad(clamp(times(gap, 1 / cells), -1, 1), splat(0.5), v128.load(packet, FACING)), FACING);
    const softness = plus(softnessOf(deck, meanOf(packet, UNLIT_RAGGED)), cells * 0.3);
    v128.store(packet, mad(saturate(div(times(gap, -1), softness)), splat(length), v128.load(packet, SHADE)), SHADE);
  } while ((packet = load<usize>((list += 4))));
}

function addTo(packet: Packet, sum: usize, value: v128, weight: v128): void {
  v128.store(packet + sum, mad(value, weight, v128.load(packet + sum)));
}

function clearIfDue(packet: Packet, sum: usize): void {
  v128.store(packet + sum, v128.andnot(v128.load(packet + sum), v128.load(packet, DUE)));
}

function gather(list: List, deck: Deck): void {
  let packet = load<usize>(list);
  do {
    const shade = mul(v128.load(packet, SHADE), valueOf(deck, Slot.Extinction));
    const y = v128.load(packet, AT_Y);
    const openness = opennessAt(
      valueOf(deck, Slot.Openness),
      levelsOf(deck),
      v128.load(packet, AT_X),
      y,
      v128.load(packet, AT_Z),
    );
    const hollow = clamp(meanOf(packet, UNLIT_HOLLOW), -0.6, 0.6);
    // Light that is scattered once falls off with the optical depth, and a few times with a quarter of it.
    const eighth = exp2(times(shade, -LOG2_E / 8));
    const quarter = where(f32x4.gt(eighth, splat(1e-4)), square(eighth));
    const direct = mad(
      square(square(quarter)),
      v128.load(packet, SHARP_PHASE),
      mul(quarter, v128.load(packet, BROAD_PHASE)),
    );
    const diffused = mad(
      eighth,
      plus(times(v128.load(packet, FACING), FACING_SHEEN), SHEEN),
      div(valueOf(deck, Slot.Glow), plus(times(shade, BACKSCATTER), 1)),
    );
    const weight = where(v128.load(packet, DUE), v128.load(packet, UNLIT));
    const metres = mul(v128.load(packet, SOURCE), valueOf(deck, Slot.Cell));
    const raised = saturate(times(sub(y, valueOf(deck, Slot.Floor)), 1 / LEAKY_CELLS));
    addTo(packet, KEY_SUM, direct, weight);
    addTo(
      packet,
      DIFFUSED_SUM,
      mul(mul(diffused, plus(hollow, 1)), plus(times(raised, 1 - BASE_GLOW), BASE_GLOW)),
      weight,
    );
    addTo(packet, SKY_SUM, openness, mul(weight, plus(hollow, 1)));
    addTo(
      packet,
      GROUND_SUM,
      times(saturate(plus(times(y, -1 / GROUND_CELLS), 1 + float(MARGIN) / GROUND_CELLS)), GROUND_SHARE),
      mul(weight, plus(hollow, 1)),
    );
    addTo(packet, NEARNESS_SUM, div(splat(HALF_NEARNESS), plus(metres, HALF_NEARNESS)), weight);
    clearIfDue(packet, UNLIT);
    clearIfDue(packet, UNLIT_DISTANCE);
    clearIfDue(packet, UNLIT_HOLLOW);
    clearIfDue(packet, UNLIT_RAGGED);
  } while ((packet = load<usize>((list += 4))));
}

/** Lights the cloud that the packets have gathered, in the lanes that are due. */
export function lightUp(list: List, deck: Deck): void {
  readShadow(list, deck);
  tap(list, deck, NEAR_TAP / 2, NEAR_TAP, true);
  tap(list, deck, NEAR_TAP + FAR_TAP / 2, FAR_TAP, false);
  gather(list, deck);
}
