/** Reads GZDoom's dome: turns a place on the sphere into one on the dome's texture, and adds the caps. */
import { planeBytes } from './block';
import { storeColor } from './color';
import { sinPi } from './math';
import { ALPHA, BLUE, Colors, GREEN, Places, Plane, RED, U, U_SPAN, V, V_SPAN } from './planes';
import { add, div, fract, mix, plus, saturate, select, splat, sub, times } from './simd';

/** The dome has nine rings. */
const BANDS: f32 = 8;

/**
 * Writes to `bands` how many bands below the top ring each sample lies, if it is at or below the upper ring of `band`.
 * It is called for each band from the top down. A ring is given by its V on the sphere and its distance from the eye.
 * A ray cuts the straight band between two rings in the ratio of the two triangles that it makes with them.
 */
export function findBand(
  bands: Plane,
  onSphere: Places,
  band: i32,
  upperV: f32,
  upperDistance: f32,
  lowerV: f32,
  lowerDistance: f32,
): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const v = v128.load(onSphere + at, V);
    const upper = times(sinPi(saturate(plus(v, -upperV))), upperDistance);
    const lower = times(sinPi(saturate(sub(splat(lowerV), v))), lowerDistance);
    const position = plus(div(upper, add(upper, lower)), <f32>band);
    v128.store(bands + at, band == 0 ? position : select(f32x4.ge(v, splat(upperV)), position, v128.load(bands + at)));
  } while ((at += 16) < end);
}

/** Keeps the dome's last ring on the last row of a texture that ends there, where it would wrap to the first. */
const JUST_UNDER_ONE: f32 = 0.999999;

/**
 * Moves places from the sphere to the dome's texture. `bandHeight` is a share of the texture's height, and `slope` is
 * how fast the texture's V changes with the sphere's.
 */
export function placeOnDome(places: Places, bands: Plane, repeats: f32, bandHeight: f32, slope: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const p = places + at;
    v128.store(p, plus(fract(times(sub(splat(0.5), v128.load(p, U)), repeats)), -0.5), U);
    v128.store(p, plus(fract(times(v128.load(bands + at), bandHeight * JUST_UNDER_ONE)), -0.5), V);
    v128.store(p, times(v128.load(p, U_SPAN), repeats), U_SPAN);
    v128.store(p, times(v128.load(p, V_SPAN), slope), V_SPAN);
  } while ((at += 16) < end);
}

/** As in the engine, the texture fades into a cap across the outermost band. */
export function fadeToCap(color: Colors, bands: Plane, top: bool, red: f32, green: f32, blue: f32, alpha: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const position = v128.load(bands + at);
    const t = saturate(top ? position : sub(splat(BANDS), position));
    const c = color + at;
    storeColor(
      c,
      mix(splat(red), v128.load(c, RED), t),
      mix(splat(green), v128.load(c, GREEN), t),
      mix(splat(blue), v128.load(c, BLUE), t),
      mix(splat(alpha), v128.load(c, ALPHA), t),
    );
  } while ((at += 16) < end);
}
