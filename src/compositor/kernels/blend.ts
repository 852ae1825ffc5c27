/**
 * Lays a source of straight colour s and alpha a over a premultiplied backdrop of straight colour b and alpha ab:
 *
 *     alpha          = a + ab − a·ab
 *     colour · alpha = a(1 − ab)·s + a·ab·B(b, s) + (1 − a)·ab·b
 *
 * Where a is 0 the backdrop keeps its exact bits, so culling a layer is invisible.
 */
import { Blend } from '../codes';
import { planeBytes } from './block';
import { storeColor } from './color';
import { ALPHA, BLUE, Colors, GREEN, RED } from './planes';
import { above, abs, add, below, div, inverseOrZero, mad, max, min, mul, oneMinus, plus, saturate } from './simd';
import { select, splat, sub, times, where } from './simd';

/** The smallest divisor. */
const TINY: f32 = 1.0 / 65536;
/** A colour whose channels differ by less than this has no hue. */
const GREY: f32 = 1e-5;

function safeDivide(a: v128, b: v128): v128 {
  return div(a, max(b, splat(TINY)));
}

function hardLight(b: v128, s: v128): v128 {
  return select(above(s, 0.5), oneMinus(times(mul(oneMinus(b), oneMinus(s)), 2)), times(mul(b, s), 2));
}

/** B for the modes that treat each channel alone. */
function separable(mode: Blend, b: v128, s: v128): v128 {
  switch (mode) {
    case Blend.Multiply:
      return mul(b, s);
    case Blend.Divide:
      return safeDivide(b, s);
    case Blend.Screen:
      return sub(add(b, s), mul(b, s));
    case Blend.Overlay:
      return hardLight(s, b);
    case Blend.Dodge:
      return safeDivide(b, oneMinus(s));
    case Blend.Burn:
      return oneMinus(safeDivide(oneMinus(b), s));
    case Blend.HardLight:
      return hardLight(b, s);
    case Blend.SoftLight:
      return mul(b, mad(times(s, 2), oneMinus(b), b));
    case Blend.GrainExtract:
      return plus(sub(b, s), 0.5);
    case Blend.GrainMerge:
      return plus(add(b, s), -0.5);
    case Blend.Difference:
      return abs(sub(b, s));
    case Blend.Addition:
      return add(b, s);
    case Blend.Subtract:
      return sub(b, s);
    case Blend.DarkenOnly:
      return min(b, s);
    default:
      return max(b, s);
  }
}

/** Where a channel lies between its colour's smallest and largest. The three together are the hue. */
function shape(channel: v128, low: v128, high: v128): v128 {
  return div(sub(channel, low), max(sub(high, low), splat(GREY)));
}

/** The greatest chroma that HSL allows at a colour's lightness. */
function room(low: v128, high: v128): v128 {
  return max(oneMinus(abs(plus(add(high, low), -1))), splat(0));
}

/** B for one channel of the modes that trade hue, saturation and value. */
function tonal(mode: Blend, b: v128, bLow: v128, bHigh: v128, s: v128, sLow: v128, sHigh: v128): v128 {
  const sChroma = sub(sHigh, sLow);
  switch (mode) {
    case Blend.Hue:
      return select(below(sChroma, GREY), bHigh, mad(shape(s, sLow, sHigh), sub(bHigh, bLow), bLow));
    case Blend.Saturation: {
      const amount = where(above(sHigh, TINY), safeDivide(sChroma, sHigh));
      const saturated = mul(bHigh, oneMinus(mul(amount, oneMinus(shape(b, bLow, bHigh)))));
      return select(below(sub(bHigh, bLow), GREY), b, saturated);
    }
    case Blend.Color: {
      const amount = select(below(sChroma, GREY), splat(0), min(safeDivide(sChroma, room(sLow, sHigh)), splat(1)));
      return mad(mul(amount, room(bLow, bHigh)), plus(shape(s, sLow, sHigh), -0.5), times(add(bHigh, bLow), 0.5));
    }
    default:
      return select(above(bHigh, TINY), safeDivide(mul(b, sHigh), bHigh), sHigh);
  }
}

function combine(backdrop: v128, ab: v128, s: v128, a: v128, blended: v128): v128 {
  const incoming = mad(oneMinus(ab), s, mul(ab, blended));
  return mad(oneMinus(a), backdrop, where(above(a, 0), mul(a, incoming)));
}

function blendNormal(backdrop: Colors, source: Colors, opacity: f32): void {
  const end = backdrop + planeBytes;
  let b = backdrop;
  let s = source;
  do {
    const a = saturate(times(v128.load(s, ALPHA), opacity));
    const ab = v128.load(b, ALPHA);
    const shows = above(a, 0);
    const rest = oneMinus(a);
    storeColor(
      b,
      mad(rest, v128.load(b, RED), where(shows, mul(a, v128.load(s, RED)))),
      mad(rest, v128.load(b, GREEN), where(shows, mul(a, v128.load(s, GREEN)))),
      mad(rest, v128.load(b, BLUE), where(shows, mul(a, v128.load(s, BLUE)))),
      mad(a, oneMinus(ab), ab),
    );
    s += 16;
  } while ((b += 16) < end);
}

export function blend(mode: Blend, backdrop: Colors, source: Colors, opacity: f32): void {
  if (mode == Blend.Normal) return blendNormal(backdrop, source, opacity);
  const end = backdrop + planeBytes;
  let b = backdrop;
  let s = source;
  do {
    const a = saturate(times(v128.load(s, ALPHA), opacity));
    const ab = v128.load(b, ALPHA);
    const toStraight = inverseOrZero(ab);
    const bR = mul(v128.load(b, RED), toStraight),
      sR = v128.load(s, RED);
    const bG = mul(v128.load(b, GREEN), toStraight),
      sG = v128.load(s, GREEN);
    const bB = mul(v128.load(b, BLUE), toStraight),
      sB = v128.load(s, BLUE);
    let red: v128, green: v128, blue: v128;
    if (mode < Blend.Hue) {
      red = separable(mode, bR, sR);
      green = separable(mode, bG, sG);
      blue = separable(mode, bB, sB);
    } else {
      const bLow = min(min(bR, bG), bB),
        bHigh = max(max(bR, bG), bB);
      const sLow = min(min(sR, sG), sB),
        sHigh = max(max(sR, sG), sB);
      red = tonal(mode, bR, bLow, bHigh, sR, sLow, sHigh);
      green = tonal(mode, bG, bLow, bHigh, sG, sLow, sHigh);
      blue = tonal(mode, bB, bLow, bHigh, sB, sLow, sHigh);
    }
    storeColor(
      b,
      combine(v128.load(b, RED), ab, sR, a, red),
      combine(v128.load(b, GREEN), ab, sG, a, green),
      combine(v128.load(b, BLUE), ab, sB, a, blue),
      mad(a, oneMinus(ab), ab),
    );
    s += 16;
  } while ((b += 16) < end);
}
