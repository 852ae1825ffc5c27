/** Curves that bring any amount of light into 0..1. */
import { Tonemap } from '../../codes';
import { planeBytes } from '../block';
import { log2, power } from '../math';
import { BLUE, Colors, GREEN, RED, storeVector } from '../planes';
import { above, add, below, clamp, div, mad, max, min, mix, mul, oneMinus, plus, saturate, select } from '../simd';
import { splat, square, sub, times } from '../simd';

/** Every curve is flat long before this, and its square is still a float. */
const BRIGHTEST: f32 = 1e15;

function lightAt(address: usize): v128 {
  return clamp(v128.load(address), 0, BRIGHTEST);
}

/** Krzysztof Narkowicz's fit of the ACES film curve. */
function aces(x: v128): v128 {
  return saturate(div(mul(x, plus(times(x, 2.51), 0.03)), plus(mul(x, plus(times(x, 2.43), 0.59)), 0.14)));
}

function weigh(red: v128, green: v128, blue: v128, ofRed: f32, ofGreen: f32, ofBlue: f32): v128 {
  return add(add(times(red, ofRed), times(green, ofGreen)), times(blue, ofBlue));
}

/** AgX spans from 10 stops under middle grey to 6.5 over. Its sigmoid on that scale is Benjamin Wrensch's fit. */
function agxSigmoid(light: v128): v128 {
  const x = saturate(times(plus(log2(max(light, splat(1e-10))), 12.47393), 1 / 16.5));
  let p = mad(x, splat(15.5), splat(-40.14));
  p = mad(p, x, splat(31.96));
  p = mad(p, x, splat(-6.868));
  p = mad(p, x, splat(0.4298));
  p = mad(p, x, splat(0.1191));
  return mad(p, x, splat(-0.00232));
}

/**
 * Troy Sobotka's AgX, with the constants that three.js and Filament use. The curve acts on primaries that are drawn in
 * towards white, so a bright colour fades to white and keeps its hue.
 */
function agx(color: Colors): void {
  const end = color + planeBytes;
  for (let c = color; c < end; c += 16) {
    const red = lightAt(c + RED);
    const green = lightAt(c + GREEN);
    const blue = lightAt(c + BLUE);
    // From Rec. 709 to Rec. 2020, and inwards, as one matrix.
    v128.store(c, agxSigmoid(weigh(red, green, blue, 0.54481208, 0.37379744, 0.08138096)), RED);
    v128.store(c, agxSigmoid(weigh(red, green, blue, 0.14041935, 0.75410778, 0.10539675)), GREEN);
    v128.store(c, agxSigmoid(weigh(red, green, blue, 0.08881714, 0.17885976, 0.73231543)), BLUE);
  }
  for (let c = color; c < end; c += 16) {
    const r = v128.load(c, RED);
    const g = v128.load(c, GREEN);
    const b = v128.load(c, BLUE);
    // Outwards again, from display values to light, and back to Rec. 709.
    const red = power(weigh(r, g, b, 1.12710058, -0.11060664, -0.01649394), 2.2);
    const green = power(weigh(r, g, b, -0.14132976, 1.1578237, -0.01649394), 2.2);
    const blue = power(weigh(r, g, b, -0.14132976, -0.11060664, 1.25193641), 2.2);
    v128.store(c, saturate(weigh(red, green, blue, 1.6605, -0.5876, -0.0728)), RED);
    v128.store(c, saturate(weigh(red, green, blue, -0.1246, 1.1329, -0.0083)), GREEN);
    v128.store(c, saturate(weigh(red, green, blue, -0.0182, -0.1006, 1.1187)), BLUE);
  }
}

/** Khronos PBR Neutral takes off the 4% that a dielectric reflects, and leaves colours alone up to this peak. */
const NEUTRAL_KNEE: f32 = 0.76;
const NEUTRAL_DESATURATION: f32 = 0.15;

function neutral(color: Colors): void {
  const room: f32 = 1 - NEUTRAL_KNEE;
  for (let c = color, end = color + planeBytes; c < end; c += 16) {
    const least = min(min(lightAt(c + RED), lightAt(c + GREEN)), lightAt(c + BLUE));
    const offset = select(below(least, 0.08), sub(least, times(square(least), 6.25)), splat(0.04));
    const red = sub(lightAt(c + RED), offset);
    const green = sub(lightAt(c + GREEN), offset);
    const blue = sub(lightAt(c + BLUE), offset);
    const peak = max(max(red, green), blue);
    const isBright = above(peak, NEUTRAL_KNEE);
    const top = select(isBright, oneMinus(div(splat(room * room), plus(peak, room - NEUTRAL_KNEE))), peak);
    const scale = select(isBright, div(top, peak), splat(1));
    const white = oneMinus(div(splat(1), plus(times(sub(peak, top), NEUTRAL_DESATURATION), 1)));
    storeVector(
      c,
      mix(mul(red, scale), top, white),
      mix(mul(green, scale), top, white),
      mix(mul(blue, scale), top, white),
    );
  }
}

export function applyTonemap(color: Colors, tonemap: Tonemap): void {
  if (tonemap == Tonemap.Agx) return agx(color);
  if (tonemap == Tonemap.Neutral) return neutral(color);
  for (let channel = RED; channel <= BLUE; channel += GREEN) {
    for (let c = color + channel, end = c + planeBytes; c < end; c += 16) {
      const x = lightAt(c);
      v128.store(c, tonemap == Tonemap.Reinhard ? div(x, plus(x, 1)) : aces(x));
    }
  }
}
