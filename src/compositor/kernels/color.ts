/** Whole-block operations on colour planes. */
import { planeBytes } from './block';
import { ALPHA, BLUE, Colors, GREEN, Plane, RED } from './planes';
import { add, inverseOrZero, mul, splat } from './simd';

export function storeColor(c: Colors, red: v128, green: v128, blue: v128, alpha: v128): void {
  v128.store(c, red, RED);
  v128.store(c, green, GREEN);
  v128.store(c, blue, BLUE);
  v128.store(c, alpha, ALPHA);
}

export function scaleRgb(c: Colors, factor: v128): void {
  v128.store(c, mul(v128.load(c, RED), factor), RED);
  v128.store(c, mul(v128.load(c, GREEN), factor), GREEN);
  v128.store(c, mul(v128.load(c, BLUE), factor), BLUE);
}

export function fill(color: Colors, red: f32, green: f32, blue: f32, alpha: f32): void {
  const end = color + planeBytes;
  let c = color;
  do {
    storeColor(c, splat(red), splat(green), splat(blue), splat(alpha));
  } while ((c += 16) < end);
}

export function brighten(color: Colors, gain: f32): void {
  for (let c = color, end = color + planeBytes; c < end; c += 16) scaleRgb(c, splat(gain));
}

export function unpremultiply(color: Colors): void {
  for (let c = color, end = color + planeBytes; c < end; c += 16) scaleRgb(c, inverseOrZero(v128.load(c, ALPHA)));
}

export function accumulate(sum: Colors, color: Colors): void {
  const end = sum + planeBytes;
  let s = sum;
  let c = color;
  do {
    v128.store(s, add(v128.load(s, RED), v128.load(c, RED)), RED);
    v128.store(s, add(v128.load(s, GREEN), v128.load(c, GREEN)), GREEN);
    v128.store(s, add(v128.load(s, BLUE), v128.load(c, BLUE)), BLUE);
    v128.store(s, add(v128.load(s, ALPHA), v128.load(c, ALPHA)), ALPHA);
    c += 16;
  } while ((s += 16) < end);
}

export function clear(out: Plane): void {
  const end = out + planeBytes;
  do v128.store(out, splat(0));
  while ((out += 16) < end);
}
