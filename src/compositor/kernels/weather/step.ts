/** The stages of the march that take in the cloud which a step has passed through, and choose the next step. */
import { Slot } from '../../layers/weather/codes';
import { exp2, LOG2_E } from '../math';
import { above, abs, add, below, div, mad, max, min, mul, oneMinus, plus, saturate, select, splat } from '../simd';
import { square, sub, times, where } from '../simd';
import { Deck, valueOf } from './deck';
import { softnessOf } from './detail';
import { hollowAt } from './feel';
import { AT_Y, DUE, endList, enlist, FINE, footprintAt, GAP, isGoing, LAST_GAP, List, RAGGED, RISE, STEP } from './ray';
import { TRANSMITTANCE, TRAVELLED, UNLIT, UNLIT_DISTANCE, UNLIT_HOLLOW, UNLIT_RAGGED } from './ray';

/** The finest step is this many cells, and a share of the distance. That share is larger far off, where haze hides all. */
const FINEST_STEP: f32 = 0.11;
const NEAR_GROWTH: f32 = 0.0008;
const FAR_GROWTH: f32 = 0.012;
const FAR_CELLS: f32 = 2400;
/** A step is longer by these shares of the distance from the surface, which keeps the shreds outside it from rippling. */
const OUTSIDE_STRIDE: f32 = 0.28;
const INSIDE_STRIDE: f32 = 0.22;
/** Further out, a ray leaps to within this of the surface. */
const LANDING: f32 = 1.2;
/** The opacity that is lit as one. Less looks no different, and a ray is lit about four times. */
const LIT_AT_ONCE: f32 = 0.21;
/** A ray that is this far outside a cloud has left it. */
const LEFT_AT: f32 = 0.6;

/** The integral of the density, which rises as the square of the depth to 1 at a depth of 1. */
function massTo(depth: v128): v128 {
  const ramp = saturate(depth);
  return mad(square(ramp), times(ramp, 1.0 / 3), max(plus(depth, -1), splat(0)));
}

/** Takes the last step's share of the rays' light, as if the depth in the cloud ran straight from end to end. */
export function absorb(list: List, deck: Deck): void {
  let packet = load<usize>(list);
  do {
    const travelled = v128.load(packet, TRAVELLED);
    // An edge is a sample deep, so that far clouds do not alias, but never so deep that they melt away.
    const blur = min(times(footprintAt(deck, travelled), 1.2), times(valueOf(deck, Slot.Softness), 2));
    const softness = add(blur, softnessOf(deck, v128.load(packet, RAGGED)));
    const sharpness = div(splat(-1), softness);
    const before = mul(v128.load(packet, LAST_GAP), sharpness);
    const after = mul(v128.load(packet, GAP), sharpness);
    const deeper = max(before, after);
    const range = max(abs(sub(after, before)), splat(0.01));
    const step = div(v128.load(packet, STEP), range);
    const mass = mul(sub(massTo(deeper), massTo(sub(deeper, range))), step);
    const opticalDepth = where(isGoing(packet), mul(mass, valueOf(deck, Slot.Extinction)));
    const transmittance = v128.load(packet, TRANSMITTANCE);
    const weight = mul(transmittance, oneMinus(exp2(times(opticalDepth, -LOG2_E))));
    // The part of the step that is in cloud is its end on the way in, and its start on the way out.
    const inCloud = mul(min(deeper, range), step);
    const entry = sub(travelled, select(f32x4.gt(after, before), inCloud, v128.load(packet, STEP)));
    // Light comes from about the middle of a thin stretch, and from near the front of a thick one.
    const centre = add(entry, div(inCloud, plus(times(opticalDepth, 0.4), 1.8)));
    v128.store(packet, add(v128.load(packet, UNLIT), weight), UNLIT);
    v128.store(packet, mad(weight, centre, v128.load(packet, UNLIT_DISTANCE)), UNLIT_DISTANCE);
    v128.store(packet, mad(weight, hollowAt(packet), v128.load(packet, UNLIT_HOLLOW)), UNLIT_HOLLOW);
    v128.store(packet, mad(weight, v128.load(packet, RAGGED), v128.load(packet, UNLIT_RAGGED)), UNLIT_RAGGED);
    v128.store(packet, sub(transmittance, weight), TRANSMITTANCE);
  } while ((packet = load<usize>((list += 4))));
}

/** Steps as far as is safe. It keeps in the list the packets that go on, and lists those that are `due` to be lit. */
export function stepOn(due: List, list: List, deck: Deck): void {
  let going = list;
  let packet = load<usize>(list);
  do {
    const travelled = v128.load(packet, TRAVELLED);
    // Were steps to follow the finest noise, neighbouring rays would take quite different ones, which shows as grain.
    const gap = sub(v128.load(packet, GAP), v128.load(packet, FINE));
    const growth = mad(
      valueOf(deck, Slot.Spread),
      splat(0.6),
      min(plus(times(travelled, FAR_GROWTH / FAR_CELLS), NEAR_GROWTH), splat(FAR_GROWTH)),
    );
    const finest = mad(travelled, growth, times(valueOf(deck, Slot.Softness), FINEST_STEP));
    const step = max(add(finest, max(times(gap, OUTSIDE_STRIDE), times(gap, -INSIDE_STRIDE))), plus(gap, -LANDING));
    const underFloor = below(v128.load(packet, AT_Y), -0.5);
    v128.store(packet, max(add(travelled, step), where(underFloor, v128.load(packet, RISE))), TRAVELLED);
    v128.store(packet, step, STEP);
    v128.store(packet, v128.load(packet, GAP), LAST_GAP);
    v128.store(packet, splat(0), FINE);
    // Light is dear, so it waits until there is enough cloud to light, or the ray has left the cloud.
    const unlit = v128.load(packet, UNLIT);
    const goes = isGoing(packet);
    const isDue = v128.or(above(unlit, LIT_AT_ONCE), v128.andnot(above(unlit, 0), v128.and(goes, below(gap, LEFT_AT))));
    v128.store(packet, isDue, DUE);
    due = enlist(due, packet, isDue);
    going = enlist(going, packet, goes);
  } while ((packet = load<usize>((list += 4))));
  endList(due);
  endList(going);
}
