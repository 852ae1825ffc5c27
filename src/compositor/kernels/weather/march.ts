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
import { Vectors, X, Y, Z } from '../planes';
import { abs, div, float, inverseOrZero, mad, max, min, mul, oneMinus, plus, saturate, splat, square } from '../simd';
import { times } from '../simd';
import { crossing, curveOf, Deck, DISTANCE, GROUND, KEY, levelsOf, NEVER, numberOf, OPACITY, Sight, SKY } from './deck';
import { valueOf } from './deck';
import { feelBillows, feelBuds, feelFibres, feelMood, feelShape, feelShreds, NOISE_REACH } from './feel';
import { HALF_NEARNESS, lightUp } from './light';
import { setPhases } from './phase';
import { CURVE, DIFFUSED_SUM, DX, DY, DZ, END, endList, enlist, GROUND_SUM, isGoing, KEY_SUM, LAST_GAP } from './ray';
import { List, NEARNESS_SUM, OPAQUE, Packet, PACKET_BYTES, RISE, SKY_SUM, TRANSMITTANCE, TRAVELLED } from './ray';
import { absorb, stepOn } from './step';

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
