/** Samples a texture at the places that a kernel of `place.ts` has left. */
import { Edges, Filter, Texel } from '../../codes';
import { ALPHA, BLUE, COVER, FILTERED, GREEN, planes, planesEnd, pop, push, RED } from '../block';
import { TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y, TAP_Y_WEIGHTS, U_SPAN, V_SPAN } from '../block';
import { storeColor } from '../color';
import { NULL_ROWS } from '../heap';
import {
  above,
  add,
  all,
  highHalves,
  inverseOrZero,
  lowHalves,
  mix,
  mul,
  pick,
  times,
  where,
  zipHigh,
  zipLow,
  float,
} from '../simd';
import { ensureRows, readRun } from './pyramid';
import { filterSmoothly } from './smooth';
import { findTaps, tapLevelX, tapLevelY } from './taps';
import { texelBytes } from './texel';
import { Texture } from './texture';
import { firstEntryOf } from './weights';
import { filterFloats, resultOf, runFloats, runRgb8, runRgba16 } from './window';
import { runRgbe } from './window-rgbe';

/** Whether the sample is one texel of the bitmap, in place and in size. It then comes back unchanged, sun or not. */
function isOneTexel(texture: Texture, p: usize): bool {
  const centred = firstEntryOf(Filter.Lanczos);
  if (tapLevelX(p) != 0 || tapLevelY(p) != 0) return false;
  if (load<usize>(p, TAP_X_WEIGHTS) != centred || load<usize>(p, TAP_Y_WEIGHTS) != centred) return false;
  return load<f32>(p, U_SPAN) * <f32>texture.width > 0.97 && load<f32>(p, V_SPAN) * <f32>texture.height > 0.97;
}

/** The general case: gathers the window texel by texel, across edges, and minds suns. */
function filterCarefully(texture: Texture, p: usize, typical: f32): void {
  const slots = push(32 + 36 * 16);
  for (let row = 0; row < 6; row++) {
    const line = slots + 32 + row * 6 * 16;
    store<usize>(slots + row * 4, line);
    readRun(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_X), load<i32>(p, TAP_Y) + row, 6, line);
  }
  const share = filterFloats(p, slots, 0, 16, typical);
  pop(slots);
  if (share == 0 || isOneTexel(texture, p)) return;
  v128.store(resultOf(p), mix(v128.load(resultOf(p)), filterSmoothly(texture, p), all(share)));
}

function run(format: Texel, p: usize, typical: f32): usize {
  if (format == Texel.Rgb8) return runRgb8(p);
  if (format == Texel.Rgba16) return runRgba16(p);
  return format == Texel.Rgbe ? runRgbe(p, typical) : runFloats(p, texelBytes(format), typical);
}

/** Which loop takes a sample must not depend on which strips happen to exist, as they round differently. */
function filterAll(texture: Texture, typical: f32): void {
  let retried: usize = 0;
  for (let p = run(texture.format, planes, typical); p != planesEnd; p = run(texture.format, p, typical)) {
    if (load<usize>(p, TAP_ROWS) != NULL_ROWS && p != retried) {
      ensureRows(texture, tapLevelX(p), tapLevelY(p), load<i32>(p, TAP_Y), load<i32>(p, TAP_Y) + 5);
      retried = p;
    } else {
      filterCarefully(texture, p, typical);
      p += 4;
    }
  }
}

/** Writes straight colour. Samples that are not covered become clear, except that a cube face leaves them to another. */
export function sample(address: usize, filter: Filter, color: usize): void {
  const texture = changetype<Texture>(address);
  findTaps(texture, filter);
  filterAll(texture, filter == Filter.Lanczos ? texture.typical : 0);

  const opaque = texture.opaque;
  const isFace = texture.edges == Edges.Cube;
  const end = planesEnd;
  let p = planes;
  let c = color;
  let from = planes + FILTERED;
  do {
    const cover = v128.load(p, COVER);
    const covered = above(cover, 0);
    const low01 = zipLow(v128.load(from), v128.load(from, 16)),
      high01 = zipHigh(v128.load(from), v128.load(from, 16));
    const low23 = zipLow(v128.load(from, 32), v128.load(from, 48)),
      high23 = zipHigh(v128.load(from, 32), v128.load(from, 48));
    let red = lowHalves(low01, low23);
    let green = highHalves(low01, low23);
    let blue = lowHalves(high01, high23);
    let alpha = cover;
    if (!opaque) {
      const filteredAlpha = where(covered, highHalves(high01, high23));
      const toStraight = inverseOrZero(filteredAlpha);
      red = mul(red, toStraight);
      green = mul(green, toStraight);
      blue = mul(blue, toStraight);
      alpha = mul(filteredAlpha, cover);
    }
    if (isFace) {
      red = pick(covered, red, v128.load(c, RED));
      green = pick(covered, green, v128.load(c, GREEN));
      blue = pick(covered, blue, v128.load(c, BLUE));
      alpha = pick(covered, alpha, v128.load(c, ALPHA));
    }
    storeColor(c, red, green, blue, alpha);
    c += 16;
    from += 64;
  } while ((p += 16) < end);
}

/** Writes the mean premultiplied colour of `count` rows from `top` to `out`, as four floats. */
export function averageRows(address: usize, top: i32, count: i32, out: usize): void {
  const texture = changetype<Texture>(address);
  const line = push(texture.width * 16);
  let sum = all(0);
  for (let y = top; y < top + count; y++) {
    readRun(texture, 0, 0, 0, y, texture.width, line);
    let row = all(0);
    for (let x = 0; x < texture.width; x++) row = add(row, v128.load(line + x * 16));
    sum = add(sum, row);
  }
  pop(line);
  v128.store(out, times(sum, 1 / float(count * texture.width)));
}
