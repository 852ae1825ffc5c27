/** Samples a texture at the places that a kernel of `place.ts` has left. */
import { Edges, Filter, Texel } from '../../codes';
import { ALPHA, BLUE, COVER, FILTERED, GREEN, planes, planesEnd, pop, push, RED } from '../block';
import { storeColor } from '../color';
import {
  above,
  add,
  all,
  highHalves,
  inverseOrZero,
  lowHalves,
  mul,
  pick,
  times,
  where,
  zipHigh,
  zipLow,
  float,
} from '../simd';
import { filterBytes } from './bytes';
import { filterColumns, looksUpright } from './columns';
import { readRun } from './pyramid';
import { findTaps } from './taps';
import { Texture } from './texture';

/** Writes straight colour. Samples that are not covered become clear, except that a cube face leaves them to another. */
export function sample(address: usize, filter: Filter, color: usize): void {
  const texture = changetype<Texture>(address);
  findTaps(texture, filter);
  const format = texture.format;
  const mindsSuns = filter == Filter.Lanczos && format != Texel.Rgb8;
  if (format == Texel.Rgb8 && !looksUpright()) filterBytes(texture);
  else filterColumns(texture, mindsSuns ? texture.typical : 0);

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
