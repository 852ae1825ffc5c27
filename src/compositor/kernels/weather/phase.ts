/** Which way droplets and crystals scatter light. */
import { Slot } from '../../layers/weather/codes';
import { PI } from '../math';
import { div, mad, mul, plus, splat, sqrt, times } from '../simd';
import { Deck, valueOf } from './deck';
import { BROAD_PHASE, DX, DY, DZ, Packet, SHARP_PHASE } from './ray';

/** Henyey and Greenstein's phase function. */
export function lobe(cosine: v128, asymmetry: f32): v128 {
  const spread = plus(times(cosine, -2 * asymmetry), 1 + asymmetry * asymmetry);
  return div(splat((1 - asymmetry * asymmetry) / (4 * PI)), mul(spread, sqrt(spread)));
}

export function cosineToLight(deck: Deck, x: v128, y: v128, z: v128): v128 {
  return mad(x, valueOf(deck, Slot.LightX), mad(y, valueOf(deck, Slot.LightY), mul(z, valueOf(deck, Slot.LightZ))));
}

/** Droplets throw most light just onwards, which is the silver lining, and a little straight back. */
export function setPhases(packet: Packet, deck: Deck): void {
  const cosine = cosineToLight(deck, v128.load(packet, DX), v128.load(packet, DY), v128.load(packet, DZ));
  v128.store(packet, mad(lobe(cosine, 0.87), splat(0.8), times(lobe(cosine, -0.3), 0.2)), SHARP_PHASE);
  v128.store(packet, times(lobe(cosine, 0.55), 0.75), BROAD_PHASE);
}
