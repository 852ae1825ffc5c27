/** Changes to a block of straight colour, in place. */
import { planeBytes } from '../block';
import { power } from '../math';
import { Matrix, xIn, yIn, zIn } from '../matrix';
import { ALPHA, BLUE, Colors, GREEN, RED, storeVector } from '../planes';
import { add, clamp, mul, oneMinus, saturate, sub, times } from '../simd';

export const LARGEST: f32 = 3.4e38;

/** Rec. 709. In this form a grey gives exactly its own value, so a white mask changes nothing. */
export function luminance(red: v128, green: v128, blue: v128): v128 {
  return add(green, add(times(sub(red, green), 0.2126), times(sub(blue, green), 0.0722)));
}

/** Multiplies each colour by a matrix. A channel that would be negative is 0, as no light has that colour. */
export function mixChannels(color: Colors, matrix: Matrix): void {
  const end = color + planeBytes;
  let c = color;
  do {
    const red = clamp(xIn(matrix, c), 0, LARGEST);
    const green = clamp(yIn(matrix, c), 0, LARGEST);
    storeVector(c, red, green, clamp(zIn(matrix, c), 0, LARGEST));
  } while ((c += 16) < end);
}

/** Scales the distance in stops from `grey`. Black counts as very dark, so that a contrast of 0 leaves only grey. */
export function applyContrast(color: Colors, contrast: f32, grey: f32): void {
  for (let channel = RED; channel <= BLUE; channel += GREEN) {
    for (let c = color + channel, end = c + planeBytes; c < end; c += 16) {
      const ratio = clamp(times(v128.load(c), 1 / grey), 1e-36, 1e38);
      v128.store(c, times(power(ratio, contrast), grey));
    }
  }
}

/** Multiplies alpha by the luminance of `mask` times its alpha and `opacity`, or by 1 less that to `invert` it. */
export function applyMask(color: Colors, mask: Colors, opacity: f32, invert: bool): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const m = mask + at;
    const light = luminance(v128.load(m, RED), v128.load(m, GREEN), v128.load(m, BLUE));
    const share = saturate(mul(light, saturate(times(v128.load(m, ALPHA), opacity))));
    v128.store(color + at, mul(v128.load(color + at, ALPHA), invert ? oneMinus(share) : share), ALPHA);
  } while ((at += 16) < end);
}
