/** Stars as round spots of light. Their `directions` are in the layer's own frame. */
import { STAR_FLOATS } from '../../codes';
import { planeBytes } from '../block';
import { storeColor } from '../color';
import { PI } from '../math';
import { Address, BLUE, Colors, GREEN, RED, Vectors } from '../planes';
import { above, inverseOrZero, max, mul, oneMinus, saturate, square, times, where } from '../simd';
import { addLight, distanceSquared } from './horizon';

/**
 * Adds the stars from `first` up to `end` that come within `blockRad` of the direction (x, y, z).
 * A spot is (1 − r²/R²)³, which holds πR²/4 of light. R takes in `blur`, so that samples cannot miss or overweigh it.
 */
export function addStars(
  color: Colors,
  directions: Vectors,
  first: Address,
  end: Address,
  blur: f32,
  x: f32,
  y: f32,
  z: f32,
  blockRad: f32,
): void {
  for (let star = first; star < end; star += STAR_FLOATS * 4) {
    const starX = load<f32>(star);
    const starY = load<f32>(star, 4);
    const starZ = load<f32>(star, 8);
    const radius2 = load<f32>(star, 12) * load<f32>(star, 12) + blur * blur;
    const reach = blockRad + sqrt(radius2);
    if ((starX - x) * (starX - x) + (starY - y) * (starY - y) + (starZ - z) * (starZ - z) > reach * reach) continue;

    const peak: f32 = 4 / (PI * radius2);
    const perRadius2: f32 = 1 / radius2;
    const last = directions + planeBytes;
    let p = directions;
    do {
      const inside = oneMinus(times(distanceSquared(p, starX, starY, starZ), perRadius2));
      if (!v128.any_true(above(inside, 0))) continue;
      const light = where(above(inside, 0), times(mul(square(inside), inside), peak));
      addLight(color + (p - directions), light, load<f32>(star, 16), load<f32>(star, 20), load<f32>(star, 24));
    } while ((p += 16) < last);
  }
}

/** Turns light into a colour and an alpha that give that light over black, and hide no more than they must. */
export function lightToColor(color: Colors, gain: f32): void {
  const end = color + planeBytes;
  do {
    const red = times(v128.load(color, RED), gain);
    const green = times(v128.load(color, GREEN), gain);
    const blue = times(v128.load(color, BLUE), gain);
    const alpha = saturate(max(max(red, green), blue));
    const toStraight = inverseOrZero(alpha);
    storeColor(color, mul(red, toStraight), mul(green, toStraight), mul(blue, toStraight), alpha);
  } while ((color += 16) < end);
}
