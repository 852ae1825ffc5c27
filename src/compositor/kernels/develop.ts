/** From the sum of a pixel's samples to the colour that its file will hold. */
import { Tonemap } from '../codes';
import { blockHeight, blockWidth, planeBytes } from './block';
import { storeColor } from './color';
import { linearToSrgb } from './math';
import { ALPHA, BLUE, Colors, GREEN, RED } from './planes';
import {
  abs,
  add,
  clamp,
  counting,
  div,
  inverseOrZero,
  max,
  mul,
  plus,
  select,
  splat,
  sub,
  times,
  where,
} from './simd';

const LARGEST: f32 = 3.4e38;

/** Counts the lanes of `mask` that are set, leaving out those that only pad the row. */
function countInBlock(mask: v128, column: i32): i32 {
  return popcnt(i32x4.bitmask(where(mask, i32x4.lt_s(counting(column), i32x4.splat(blockWidth)))));
}

/**
 * Scales premultiplied colour by `weight`, then makes it straight if it is to `keepAlpha`, or else lays it over black.
 * A pixel that is not finite becomes 0, or magenta to `debug`. Returns how many those were.
 */
export function resolve(color: Colors, weight: f32, keepAlpha: bool, debug: bool): i32 {
  const mark = splat(debug ? 1 : 0);
  let faults = 0;
  for (let row = 0, c = color; row < blockHeight; row++) {
    for (let column = 0; column < blockWidth; column += 4, c += 16) {
      let alpha = v128.load(c, ALPHA);
      const scale = keepAlpha ? inverseOrZero(alpha) : splat(weight);
      // Adding 0 turns −0 into 0, whichever way the layers came by it.
      let red = plus(mul(v128.load(c, RED), scale), 0);
      let green = plus(mul(v128.load(c, GREEN), scale), 0);
      let blue = plus(mul(v128.load(c, BLUE), scale), 0);
      alpha = times(alpha, weight);

      // x − x is 0 for every finite x, and NaN otherwise.
      const residue = add(add(sub(red, red), sub(green, green)), add(sub(blue, blue), sub(alpha, alpha)));
      const faulty = f32x4.ne(residue, splat(0));
      if (v128.any_true(faulty)) {
        faults += countInBlock(faulty, column);
        red = select(faulty, mark, red);
        green = v128.andnot(green, faulty);
        blue = select(faulty, mark, blue);
        alpha = select(faulty, mark, alpha);
      }
      storeColor(c, red, green, blue, keepAlpha ? alpha : splat(1));
    }
  }
  return faults;
}

function tone(linear: v128, tonemap: Tonemap): v128 {
  if (tonemap == Tonemap.None) return linear;
  const x = clamp(linear, 0, 1e15);
  if (tonemap == Tonemap.Reinhard) return div(x, plus(x, 1));
  // Krzysztof Narkowicz's fit of the ACES film curve.
  return clamp(div(mul(x, plus(times(x, 2.51), 0.03)), plus(mul(x, plus(times(x, 2.43), 0.59)), 0.14)), 0, 1);
}

/** Exposure, tone curve and sRGB encoding of straight colour, and premultiplication for the formats that want it. */
export function grade(color: Colors, gain: f32, tonemap: Tonemap, toSrgb: bool, premultiply: bool): void {
  for (let channel = RED; channel <= BLUE; channel += GREEN) {
    for (let c = color, end = color + planeBytes; c < end; c += 16) {
      let value = tone(clamp(times(v128.load(c + channel), gain), -LARGEST, LARGEST), tonemap);
      if (toSrgb) value = linearToSrgb(value);
      v128.store(c + channel, premultiply ? mul(value, v128.load(c, ALPHA)) : value);
    }
  }
}

/** Returns how many pixels have a channel whose size is over `ceiling`. */
export function countAbove(color: Colors, ceiling: f32): i32 {
  let count = 0;
  for (let row = 0, c = color; row < blockHeight; row++) {
    for (let column = 0; column < blockWidth; column += 4, c += 16) {
      const largest = max(max(abs(v128.load(c, RED)), abs(v128.load(c, GREEN))), abs(v128.load(c, BLUE)));
      const over = f32x4.gt(largest, splat(ceiling));
      if (v128.any_true(over)) count += countInBlock(over, column);
    }
  }
  return count;
}
