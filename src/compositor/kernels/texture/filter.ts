/** Filters a texture at the places that a kernel of `place.ts` has found. */
import { Edges, Filter, Ringing, Texel } from '../../codes';
import { planeBytes, pop, push } from '../block';
import { storeColor } from '../color';
import { NULL_ROWS } from '../heap';
import { Address, ALPHA, BLUE, Colors, COVER, GREEN, Places, RED } from '../planes';
import {
  above,
  add,
  float,
  highHalves,
  inverseOrZero,
  lowHalves,
  mul,
  select,
  splat,
  splatInt,
  times,
  where,
} from '../simd';
import { zipHigh, zipLow } from '../simd';
import { filterBytes } from './bytes';
import { filterCalmSamples, isCalm } from './calm';
import { filterColumns, looksUpright } from './columns';
import { readRun } from './pyramid';
import { FILTERED, findTaps, reachesLevel, TAP_ROWS } from './taps';
import { hasAlpha } from './texel';
import { FIRST_WORD_LEVEL, Texture } from './texture';

/** Writes straight colour. Samples that are not covered become clear, except that a cube face leaves them to another. */
export function filterTexture(color: Colors, places: Places, texture: Texture, filter: Filter): void {
  findTaps(places, texture, filter);
  const isBytes = texture.format == Texel.Rgb8;
  // The other filters have no negative lobes.
  const suppressRinging = texture.ringing == Ringing.Suppress && filter == Filter.Lanczos && !isBytes;
  const calm = suppressRinging && isCalm(places, texture);
  const isUpright = looksUpright(places);
  if (isBytes && !isUpright && !reachesLevel(places, FIRST_WORD_LEVEL)) filterBytes(places, texture);
  else if (!calm || isUpright) filterColumns(places, texture, suppressRinging, calm);
  else if (texture.format == Texel.RgbHalf) filterCalmSamples<u16>(places);
  else filterCalmSamples<f32>(places);

  // Each result is one vector, so four at a time are transposed into the colour planes.
  const opaque = texture.opaque;
  // A face with no alpha may be in a cube that has some. Only a window that crosses its edge has then filtered one.
  const lacksAlpha = splatInt(hasAlpha(texture.format) ? 0 : -1);
  const isFace = texture.edges == Edges.Cube;
  const end = places + planeBytes;
  let p = places;
  let c = color;
  let from = places + FILTERED;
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
      const isOwn = where(lacksAlpha, i32x4.ne(v128.load(p, TAP_ROWS), splatInt(<i32>NULL_ROWS)));
      const filteredAlpha = where(covered, select(isOwn, splat(1), highHalves(high01, high23)));
      const toStraight = inverseOrZero(filteredAlpha);
      red = mul(red, toStraight);
      green = mul(green, toStraight);
      blue = mul(blue, toStraight);
      alpha = mul(filteredAlpha, cover);
    }
    if (isFace) {
      red = select(covered, red, v128.load(c, RED));
      green = select(covered, green, v128.load(c, GREEN));
      blue = select(covered, blue, v128.load(c, BLUE));
      alpha = select(covered, alpha, v128.load(c, ALPHA));
    }
    storeColor(c, red, green, blue, alpha);
    c += 16;
    from += 64;
  } while ((p += 16) < end);
}

/** Writes the mean premultiplied colour of `count` rows from `top` to `out`, as four floats. */
export function averageRows(out: Address, texture: Texture, top: i32, count: i32): void {
  const line = push(texture.width * 16);
  let sum = splat(0);
  for (let y = top; y < top + count; y++) {
    readRun(texture, 0, 0, 0, y, texture.width, line);
    let row = splat(0);
    for (let x = 0; x < texture.width; x++) row = add(row, v128.load(line + x * 16));
    sum = add(sum, row);
  }
  pop(line);
  v128.store(out, times(sum, 1 / float(count * texture.width)));
}
