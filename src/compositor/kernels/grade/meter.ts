/**
 * The light meter. Its reading is (Σ L^½ / Σ L^¼)⁴ over the sphere, a mean of the luminance L with these virtues:
 * it doubles when the light does, it has no threshold to jump across between frames, and black, such as an empty
 * lower half, adds nothing to either sum. A logarithmic mean would follow that black down without limit.
 */
import { sinPi } from '../math';
import { Address } from '../planes';
import { add, clamp, div, float, highHalves, lowHalves, mul, plus, splat, sqrt, square, sumOfLanes } from '../simd';
import { zipHigh, zipLow } from '../simd';
import { LARGEST, luminance } from './adjust';

/** Of four RGBA texels. */
function luminanceAt(texels: usize): v128 {
  const front = zipLow(v128.load(texels), v128.load(texels, 16));
  const back = zipLow(v128.load(texels, 32), v128.load(texels, 48));
  const blue = lowHalves(
    zipHigh(v128.load(texels), v128.load(texels, 16)),
    zipHigh(v128.load(texels, 32), v128.load(texels, 48)),
  );
  return clamp(luminance(lowHalves(front, back), highHalves(front, back), blue), 0, LARGEST);
}

/**
 * Meters a sphere map of RGBA floats, whose width is a multiple of 4. A texel as bright as `glare` counts half, and
 * brighter ones soon count for nothing. A map with no light reads 0.
 */
export function meterLight(map: Address, width: i32, height: i32, glare: f32): f32 {
  let squareRoots: f64 = 0;
  let fourthRoots: f64 = 0;
  for (let row = 0, at = map; row < height; row++) {
    let upper = splat(0);
    let lower = splat(0);
    for (const end = at + width * 16; at < end; at += 64) {
      const light = luminanceAt(at);
      const root = sqrt(sqrt(light));
      const weighted = div(root, plus(square(div(light, splat(glare))), 1));
      upper = add(upper, mul(weighted, root));
      lower = add(lower, weighted);
    }
    const area = sinPi(splat((float(row) + 0.5) / float(height)));
    squareRoots += sumOfLanes(mul(upper, area));
    fourthRoots += sumOfLanes(mul(lower, area));
  }
  const mean = fourthRoots > 0 ? squareRoots / fourthRoots : 0;
  return <f32>(mean * mean * mean * mean);
}
