/** Reads GZDoom's dome: turns a place on the sphere into one on the dome's texture, and adds the caps. */
import { ALPHA, BLUE, CARRY, GREEN, planes, planesEnd, RED, U, U_SPAN, V, V_SPAN } from './block';
import { storeColor } from './color';
import { sinPi } from './math';
import { add, all, div, fraction, mix, pick, plus, saturate, sub, times } from './simd';

const BANDS: f32 = 8;

/**
 * Leaves the position, in bands from the top ring, of each sample at or below the upper ring of `band`.
 * A ring is given by its V on the sphere and its distance from the eye. A ray cuts the straight band between two
 * rings in the ratio of the two triangles that it makes with them.
 */
export function findBand(band: i32, upperV: f32, upperDistance: f32, lowerV: f32, lowerDistance: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const v = v128.load(p, V);
    const upper = times(sinPi(saturate(plus(v, -upperV))), upperDistance);
    const lower = times(sinPi(saturate(sub(all(lowerV), v))), lowerDistance);
    const position = plus(div(upper, add(upper, lower)), <f32>band);
    v128.store(p, band == 0 ? position : pick(f32x4.ge(v, all(upperV)), position, v128.load(p, CARRY)), CARRY);
  } while ((p += 16) < end);
}

/** `bandHeight` is a share of the texture's height, and `slope` the mean change of its V with the sphere's. */
export function placeOnDome(repeats: f32, bandHeight: f32, slope: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    v128.store(p, plus(fraction(times(sub(all(0.5), v128.load(p, U)), repeats)), -0.5), U);
    v128.store(p, plus(fraction(times(v128.load(p, CARRY), bandHeight * 0.999999)), -0.5), V);
    v128.store(p, times(v128.load(p, U_SPAN), repeats), U_SPAN);
    v128.store(p, times(v128.load(p, V_SPAN), slope), V_SPAN);
  } while ((p += 16) < end);
}

/** As in the engine, the texture fades into a cap across the outermost band. */
export function fadeToCap(color: usize, top: bool, red: f32, green: f32, blue: f32, alpha: f32): void {
  const end = planesEnd;
  let p = planes;
  let c = color;
  do {
    const position = v128.load(p, CARRY);
    const t = saturate(top ? position : sub(all(BANDS), position));
    storeColor(
      c,
      mix(all(red), v128.load(c, RED), t),
      mix(all(green), v128.load(c, GREEN), t),
      mix(all(blue), v128.load(c, BLUE), t),
      mix(all(alpha), v128.load(c, ALPHA), t),
    );
    c += 16;
  } while ((p += 16) < end);
}
