/**
 * Marches a block's rays through a deck. Packets of four take one step in turn, in short loops over ever shorter lists:
 * all look at the coarse shape, those near a cloud at its noise, and those that have gathered enough cloud at its light.
 * A stage changes nothing for a lane that has no need of it, so a ray's result never depends on its neighbours.
 *
 * There is no jitter, and so no grain. The density is integrated exactly between two samples instead, and the light is
 * taken where the scattering is centred, so no slices show either.
 */
import { Slot } from '../../layers/weather/codes';
import { planeBytes, pop, push } from '../block';
import { exp2, LOG2_E } from '../math';
import { Vectors, X, Y, Z } from '../planes';
import {
  above,
  abs,
  add,
  below,
  div,
  float,
  inverseOrZero,
  mad,
  max,
  min,
  mul,
  oneMinus,
  plus,
  saturate,
} from '../simd';
import { select, splat, square, sub, times, where } from '../simd';
import {
  crossing,
  curveOf,
  Deck,
  DISTANCE,
  GROUND,
  KEY,
  levelsOf,
  NEVER,
  numberOf,
  OPACITY,
  Sight,
  SKY,
  valueOf,
} from './deck';
import {
  feelBillows,
  feelBuds,
  feelFibres,
  feelMood,
  feelShape,
  feelShreds,
  hollowAt,
  NOISE_REACH,
  softnessOf,
} from './detail';
import { HALF_NEARNESS, lightUp, setPhases } from './light';
import {
  AT_Y,
  CURVE,
  DUE,
  DX,
  DY,
  DZ,
  END,
  endList,
  enlist,
  DIFFUSED_SUM,
  FINE,
  footprintAt,
  GAP,
  GROUND_SUM,
  isGoing,
  KEY_SUM,
  LAST_GAP,
} from './ray';
import {
  List,
  NEARNESS_SUM,
  OPAQUE,
  Packet,
  PACKET_BYTES,
  RAGGED,
  RISE,
  SKY_SUM,
  STEP,
  TRANSMITTANCE,
  TRAVELLED,
} from './ray';
import { UNLIT, UNLIT_DISTANCE, UNLIT_HOLLOW, UNLIT_RAGGED } from './ray';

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
/** The share of a body's diffused light that the thinnest wisp has. */
const WISP_GLOW: f32 = 0.45;

function launch(packet: Packet, deck: Deck, direction: Vectors): void {
  const up = v128.load(direction, Y);
  const curve = curveOf(up, numberOf(deck, Slot.Cell));
  const overFloor = numberOf(deck, Slot.EyeHeight);
  const overTop = overFloor - float(levelsOf(deck) - 1) / numberOf(deck, Slot.Squash);
  const rise = crossing(up, curve, overFloor, 1, 0);
  v128.store(packet, v128.load(direction, X), DX);
  v128.store(packet, up, DY);
  v128.store(packet, v128.load(direction, Z), DZ);
  v128.store(packet, curve, CURVE);
  v128.store(packet, rise, RISE);
  v128.store(
    packet,
    min(crossing(up, curve, overTop, 1, 0), crossing(up, curve, numberOf(deck, Slot.Altitude), -1, NEVER)),
    END,
  );
  v128.store(
    packet,
    overFloor < 0 ? rise : overTop > 0 ? crossing(up, curve, overTop, -1, NEVER) : splat(0),
    TRAVELLED,
  );
  v128.store(packet, splat(NOISE_REACH), LAST_GAP);
  v128.store(packet, splat(1), TRANSMITTANCE);
  setPhases(packet, deck);
}

/** The integral of the density, which rises as the square of the depth to 1 at a depth of 1. */
function massTo(depth: v128): v128 {
  const ramp = saturate(depth);
  return mad(square(ramp), times(ramp, 1.0 / 3), max(plus(depth, -1), splat(0)));
}

/** Takes the last step's share of the rays' light, as if the depth in the cloud ran straight from end to end. */
function absorb(list: List, deck: Deck): void {
  let packet = load<usize>(list);
  do {
    const travelled = v128.load(packet, TRAVELLED);
    // An edge is at least a sample deep, so that far clouds do not alias.
    const softness = mad(footprintAt(deck, travelled), splat(1.2), softnessOf(deck, v128.load(packet, RAGGED)));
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
    v128.store(packet, mad(weight, hollowAt(packet, deck), v128.load(packet, UNLIT_HOLLOW)), UNLIT_HOLLOW);
    v128.store(packet, mad(weight, v128.load(packet, RAGGED), v128.load(packet, UNLIT_RAGGED)), UNLIT_RAGGED);
    v128.store(packet, sub(transmittance, weight), TRANSMITTANCE);
  } while ((packet = load<usize>((list += 4))));
}

/** Steps as far as is safe. It keeps in the list the packets that go on, and lists those that are `due` to be lit. */
function stepOn(due: List, list: List, deck: Deck): void {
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

function report(sight: Sight, packet: Packet, deck: Deck): void {
  const stopped = oneMinus(v128.load(packet, TRANSMITTANCE));
  const mean = inverseOrZero(stopped);
  const nearness = max(mul(v128.load(packet, NEARNESS_SUM), mean), splat(0.01));
  // Light cannot build up in a thin wisp as it does in the body of a cloud.
  const edgeOn = mul(oneMinus(abs(v128.load(packet, DY))), valueOf(deck, Slot.Limb));
  const body = mul(plus(times(square(stopped), 1 - WISP_GLOW), WISP_GLOW), oneMinus(edgeOn));
  v128.store(sight, mul(mad(v128.load(packet, DIFFUSED_SUM), body, v128.load(packet, KEY_SUM)), mean), KEY);
  v128.store(sight, mul(v128.load(packet, SKY_SUM), mean), SKY);
  v128.store(sight, mul(v128.load(packet, GROUND_SUM), mean), GROUND);
  v128.store(sight, saturate(times(stopped, 1 / (1 - OPAQUE))), OPACITY);
  v128.store(sight, max(plus(div(splat(HALF_NEARNESS), nearness), -HALF_NEARNESS), splat(0)), DISTANCE);
}

function any(list: List): bool {
  return load<usize>(list) !== 0;
}

export function marchDeck(sight: Sight, directions: Vectors, deck: Deck): void {
  const count = planeBytes / 16;
  const packets = push(count * PACKET_BYTES);
  const going = push(4 * count + 4);
  const near = push(4 * count + 4);
  const close = push(4 * count + 4);
  memory.fill(packets, 0, count * PACKET_BYTES);
  let end = going;
  for (let i: usize = 0; i < count; i++) {
    const packet = packets + i * PACKET_BYTES;
    launch(packet, deck, directions + 16 * i);
    end = enlist(end, packet, isGoing(packet));
  }
  endList(end);
  while (any(going)) {
    feelShape(near, going, deck);
    if (any(near)) feelBillows(near, deck);
    if (any(near)) feelBuds(near, deck);
    if (any(near)) {
      feelMood(close, near, deck);
      if (any(close)) feelShreds(close, deck);
      if (any(close)) feelFibres(close, deck);
      absorb(near, deck);
    }
    stepOn(near, going, deck);
    if (any(near)) lightUp(near, deck);
  }
  for (let i: usize = 0; i < count; i++) report(sight + 16 * i, packets + i * PACKET_BYTES, deck);
  pop(packets);
}
