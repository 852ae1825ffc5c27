/** Four rays on their way through a deck. Each field is a vector, and lengths are in cells. */
import { Slot } from '../../layers/weather/codes';
import { above, below, mad, mul } from '../simd';
import { bent, Deck, heightAlong, valueOf } from './deck';

export type Packet = usize;

export const DX: usize = 0;
export const DY: usize = 16;
export const DZ: usize = 32;
/** See `heightAlong`. */
export const CURVE: usize = 48;
/** Where it comes up through the deck's floor, and where it ends. */
export const RISE: usize = 64;
export const END: usize = 80;
/** How far it has come, and the length of its last step. */
export const TRAVELLED: usize = 96;
export const STEP: usize = 112;
export const TRANSMITTANCE: usize = 128;
/** The place that is being looked at, its distance from the cloud, and that of the place before. */
export const AT_X: usize = 144;
export const AT_Y: usize = 160;
export const AT_Z: usize = 176;
export const GAP: usize = 192;
export const LAST_GAP: usize = 208;
/** What the noise has there. `DETAIL` is the sum of the octaves after the billows. */
export const RAGGED: usize = 224;
export const BILLOWS: usize = 240;
export const DETAIL: usize = 256;
/** The part of that which is finer than a step. */
export const FINE: usize = 272;
/** The opacity that has not been lit yet, and sums over it: of the distance along the ray, of `hollowAt`, and of raggedness. */
export const UNLIT: usize = 288;
export const UNLIT_DISTANCE: usize = 304;
export const UNLIT_HOLLOW: usize = 320;
export const UNLIT_RAGGED: usize = 336;
/** A mask of the rays whose unlit cloud is to be lit now, where that is, and its optical depth towards the light. */
export const DUE: usize = 352;
export const SOURCE: usize = 368;
export const SHADE: usize = 384;
/** How squarely the surface there faces the light. */
export const FACING: usize = 400;
/** The phase functions of light that is scattered once, and a few times. */
export const SHARP_PHASE: usize = 416;
export const BROAD_PHASE: usize = 432;
/** Sums for the `Sight`. */
export const KEY_SUM: usize = 448;
export const DIFFUSED_SUM: usize = 464;
export const SKY_SUM: usize = 480;
export const GROUND_SUM: usize = 496;
export const NEARNESS_SUM: usize = 512;
export const PACKET_BYTES: usize = 528;

/** A ray ends once it lets less than this through, and counts as stopped. */
export const OPAQUE: f32 = 0.012;

/** The addresses of packets, up to a 0. A stage that walks one expects at least one packet. */
export type List = usize;

/** Adds a packet to a list if any lane of `wanted` is set, without a branch. Returns the list's new end. */
export function enlist(end: List, packet: Packet, wanted: v128): List {
  store<usize>(end, packet);
  return end + 4 * <usize>v128.any_true(wanted);
}

export function endList(end: List): void {
  store<usize>(end, 0);
}

export function isGoing(packet: Packet): v128 {
  const within = f32x4.lt(v128.load(packet, TRAVELLED), v128.load(packet, END));
  return v128.and(within, above(v128.load(packet, TRANSMITTANCE), OPAQUE));
}

/** The rays that are within `reach` of a cloud, or have just left one. */
export function isWithin(packet: Packet, reach: f32): v128 {
  return v128.and(
    isGoing(packet),
    v128.or(below(v128.load(packet, GAP), reach), below(v128.load(packet, LAST_GAP), 0)),
  );
}

/** The width of a sample that is `t` along the rays. */
export function footprintAt(deck: Deck, t: v128): v128 {
  return mul(t, valueOf(deck, Slot.Spread));
}

/** Looks at the place that is `t` along the rays. */
export function moveTo(packet: Packet, deck: Deck, t: v128): void {
  const x = mad(v128.load(packet, DX), t, valueOf(deck, Slot.EyeX));
  const z = mad(v128.load(packet, DZ), t, valueOf(deck, Slot.EyeZ));
  const height = heightAlong(valueOf(deck, Slot.EyeHeight), v128.load(packet, DY), v128.load(packet, CURVE), t);
  v128.store(packet, bent(x, z), AT_X);
  v128.store(packet, mul(height, valueOf(deck, Slot.Squash)), AT_Y);
  v128.store(packet, bent(z, x), AT_Z);
}
