/** From the sum of a pixel's samples to the colour that its file will hold. */
import { blockHeight, blockWidth, planeBytes } from './block';
import { scaleRgb, storeColor } from './color';
import { LARGEST } from './grade/adjust';
import { linearToSrgb, srgbToLinear } from './math';
import { ALPHA, BLUE, Colors, GREEN, RED } from './planes';
import { abs, add, clamp, counting, inverseOrZero, max, mul, plus, select, splat, sub, times, where } from './simd';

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

/** Unlike `brighten`, it keeps finite colours finite. */
export function expose(color: Colors, gain: f32): void {
  for (let channel = RED; channel <= BLUE; channel += GREEN) {
    for (let c = color + channel, end = c + planeBytes; c < end; c += 16)
      v128.store(c, clamp(times(v128.load(c), gain), -LARGEST, LARGEST));
  }
}

export function encodeSrgb(color: Colors): void {
  for (let channel = RED; channel <= BLUE; channel += GREEN) {
    for (let c = color + channel, end = c + planeBytes; c < end; c += 16) v128.store(c, linearToSrgb(v128.load(c)));
  }
}

export function decodeSrgb(color: Colors): void {
  for (let channel = RED; channel <= BLUE; channel += GREEN) {
    for (let c = color + channel, end = c + planeBytes; c < end; c += 16) v128.store(c, srgbToLinear(v128.load(c)));
  }
}

export function premultiply(color: Colors): void {
  for (let c = color, end = color + planeBytes; c < end; c += 16) scaleRgb(c, v128.load(c, ALPHA));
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
