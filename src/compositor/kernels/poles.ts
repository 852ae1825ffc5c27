/**
 * The rows of a sphere map shrink towards its poles, so whatever averages rows as equals gives the polar ones too much.
 * These keep a blur's light right where it averages: as its map is shaded, summed, and read back.
 */
import { blockHeight, blockY, planeBytes, rowStep } from './block';
import { sinPi } from './math';
import { ALPHA, Colors, GREEN, Places, RED, U_SPAN, V, V_SPAN } from './planes';
import { abs, add, clamp, div, float, max, mul, oneMinus, splat, splatInt, sqrt, square, sub, times } from './simd';

/** A span is made this share as wide as it is tall. At 1, the tiny first ring would be averaged away, and drawn inwards. */
const ROUNDNESS: f32 = 0.8;

export function ringRadius(row: i32, height: i32): f32 {
  return f32x4.extract_lane(sinPi(splat((float(row) + 0.5) / float(height))), 0);
}

/** The weight of a ring of samples. For a smooth sky the midpoint rule gives a polar ring a twelfth too much. */
function sampleRingArea(ring: i32, rings: i32): f32 {
  return ringRadius(ring, rings) * (ring == 0 || ring == rings - 1 ? <f32>11 / 12 : 1);
}

/** The weight of a row of texels, each of which is the mean of `samples` rings. */
export function ringArea(row: i32, height: i32, samples: i32): f32 {
  let sum: f32 = 0;
  for (let i = 0; i < samples; i++) sum += sampleRingArea(row * samples + i, height * samples);
  return sum / float(samples);
}

/** Scales the premultiplied samples of ring `index` in each pixel, so that a pixel's plain mean becomes its mean by area. */
export function weighByArea(color: Colors, height: i32, samples: i32, index: i32): void {
  for (let y = 0; y < blockHeight; y++) {
    const row = blockY + y;
    const weight = sampleRingArea(row * samples + index, height * samples) / ringArea(row, height, samples);
    for (let channel = RED; channel <= ALPHA; channel += GREEN) {
      for (let c = color + channel + y * rowStep(), end = c + rowStep(); c < end; c += 16)
        v128.store(c, times(v128.load(c), weight));
    }
  }
}

/**
 * Makes the smooth filter, which blurs along meridians and parallels, act as a round blur near the poles.
 *
 * At an angle θ from a pole and a longitude φ, a round blur of variance v adds v/2·(∂²f/∂θ² + ∂²f/∂φ²/θ² + ∂f/∂θ/θ) to
 * the sky f. That keeps its light and moves nothing. The filter adds the first term, and the second once its span is about as
 * wide as it is tall. Reading at √(θ² + v) supplies the third. A pixel that is a thin wedge of height h, as in another
 * sphere map, has its own centre of area further out, which adds h²/12 to v.
 *
 * Lengths here are shares of the map's height.
 */
export function keepPolarLight(places: Places, height: i32): void {
  const texel: f32 = 1 / float(height);
  for (let p = places, end = places + planeBytes; p < end; p += 16) {
    const tall = v128.load(p, V_SPAN);
    const fromEquator = abs(v128.load(p, V));
    const fromPole = sub(splat(0.5), fromEquator);
    const girth = max(times(sinPi(fromPole), 2), splat(1e-6));
    const wide = mul(v128.load(p, U_SPAN), girth);
    v128.store(p, max(v128.load(p, U_SPAN), div(times(max(tall, splat(texel)), ROUNDNESS), girth)), U_SPAN);
    // The texel of the level that `taps.ts` will choose. The halvings down to it and the filter each add a quarter.
    const level = times(v128.and(clamp(times(tall, 4 / (3 * texel)), 1, float(height)), splatInt(0x7f800000)), texel);
    const filtered = times(add(square(max(tall, level)), sub(square(level), splat(texel * texel))), 0.25);
    const variance = add(filtered, times(max(sub(square(tall), square(wide)), splat(0)), 1 / 12));
    // On a sphere 1/θ is cot θ, which this fades to 0 at the equator.
    const moved = sqrt(add(square(fromPole), mul(variance, oneMinus(square(times(fromPole, 2))))));
    const sign = v128.and(v128.load(p, V), splat(-0));
    v128.store(p, v128.or(max(sub(splat(0.5), moved), splat(0)), sign), V);
  }
}
