/** From a place and a span to a level, a 6×6 window and its weights, for four samples at a time. */
import { Edges, Filter, MAX_TEXTURE_SIDE, PLANE_BYTES } from '../../codes';
import { planeBytes } from '../block';
import { NULL_ROWS } from '../heap';
import { COVER, Places, U, U_SPAN, V, V_SPAN } from '../planes';
import { above, clamp, exponentOf, float, max, min, mul, plus, select, splat, splatInt, times, toInt } from '../simd';
import { where } from '../simd';
import { Texture } from './texture';
import { ENTRY_BITS, firstEntryOf, PHASE_BITS, PHASES, WIDENING_STEPS_PER_TEXEL, WIDENINGS } from './weights';

/** The filter's own planes, which follow those of `Places`. The level that a sample reads: 2⁻ⁿ on each axis, and its size. */
const TAP_X_SCALE: usize = 5 * PLANE_BYTES;
const TAP_Y_SCALE: usize = 6 * PLANE_BYTES;
const TAP_WIDTH: usize = 7 * PLANE_BYTES;
const TAP_HEIGHT: usize = 8 * PLANE_BYTES;

/** The first texel of its 6×6 window, and its entry in the weights on each axis. */
export const TAP_X: usize = 9 * PLANE_BYTES;
export const TAP_Y: usize = 10 * PLANE_BYTES;
export const TAP_X_WEIGHTS: usize = 11 * PLANE_BYTES;
export const TAP_Y_WEIGHTS: usize = 12 * PLANE_BYTES;

/** The slot of the window's first row: 0 if the sample is not covered, and `NULL_ROWS` if the window crosses an edge. */
export const TAP_ROWS: usize = 13 * PLANE_BYTES;

/** Whether the sample below belongs to the same run; see `columns.ts`. */
export const RUN_CONTINUES: usize = 14 * PLANE_BYTES;

/** The filtered colours, one vector a sample, which take four planes' room. */
export const FILTERED: usize = 15 * PLANE_BYTES;

/** Where the filtered colour of the sample at `p` goes. */
export function resultOf(places: Places, p: usize): usize {
  return places + FILTERED + ((p - places) << 2);
}

/** 2⁻ⁿ for the level n at which `span` is 0.75 to 1.5 texels, or the nearest level there is. */
function levelScale(span: v128, size: f32, lastLevel: i32): v128 {
  const bounded = clamp(times(span, (size * 4) / 3), 1, float(1 << lastLevel));
  // Masking the mantissa rounds down to a power of two, and subtracting the exponent inverts that.
  return i32x4.sub(splatInt(0x7f000000), v128.and(bounded, splatInt(0x7f800000)));
}

function findLevels(places: Places, texture: Texture, filter: Filter): void {
  const width = float(texture.width);
  const height = float(texture.height);
  const lastLevelX = filter == Filter.Nearest ? 0 : texture.lastLevelX;
  const lastLevelY = filter == Filter.Nearest ? 0 : texture.lastLevelY;
  // The axes of neighbouring cube faces do not line up, so they are halved together.
  const together = texture.edges == Edges.Cube;
  const smallest = splat(1 / float(1 << min(lastLevelX, lastLevelY)));
  const end = places + planeBytes;
  let p = places;
  do {
    let xScale = levelScale(v128.load(p, U_SPAN), width, lastLevelX);
    let yScale = levelScale(v128.load(p, V_SPAN), height, lastLevelY);
    if (together) xScale = yScale = max(min(xScale, yScale), smallest);
    v128.store(p, xScale, TAP_X_SCALE);
    v128.store(p, yScale, TAP_Y_SCALE);
    v128.store(p, f32x4.ceil(times(xScale, width)), TAP_WIDTH);
    v128.store(p, f32x4.ceil(times(yScale, height)), TAP_HEIGHT);
  } while ((p += 16) < end);
}

/** Each plane for y follows the one for x, so `axis` is 0 for x, and the size of a plane for y. */
function findWeights(places: Places, axis: usize, filter: Filter): void {
  const firstEntry = splatInt(<i32>firstEntryOf(filter));
  const reach = float((MAX_TEXTURE_SIDE * PHASES) / 2);
  const end = places + axis + planeBytes;
  let p = places + axis;
  // A window's first texel is 2½ texels before the sample, which is (size − 5) / 2 from the edge for one in the middle.
  do {
    const size = v128.load(p, TAP_WIDTH);
    // The place is measured from the texture's middle, where a float is most precise, and moved to its edge in integers.
    const fromMiddle = toInt(clamp(mul(v128.load(p, U), times(size, float(PHASES))), -reach, reach));
    const phases = i32x4.add(fromMiddle, i32x4.shl(toInt(plus(size, -5)), PHASE_BITS - 1));
    const steps = times(plus(mul(v128.load(p, U_SPAN), size), -1), WIDENING_STEPS_PER_TEXEL);
    const widening = toInt(clamp(steps, 0, float(WIDENINGS - 1)));
    const entry = v128.or(i32x4.shl(widening, PHASE_BITS), v128.and(phases, splatInt(PHASES - 1)));
    v128.store(p, i32x4.shr_s(phases, PHASE_BITS), TAP_X);
    v128.store(p, i32x4.add(firstEntry, i32x4.shl(entry, ENTRY_BITS)), TAP_X_WEIGHTS);
  } while ((p += 16) < end);
}

/** Whether `first` is not negative, and all six texels from it lie within `size`. */
function windowFits(first: v128, size: v128): v128 {
  return v128.andnot(i32x4.gt_s(toInt(plus(size, -5)), first), i32x4.shr_s(first, 31));
}

/** `Texture.slot` on four lanes. */
function findRows(places: Places, texture: Texture): void {
  const perLevelX = float(texture.slotsPerLevelX);
  const perLevelXBits = ctz(texture.slotsPerLevelX);
  const slots = splatInt(<i32>texture.slots);
  const end = places + planeBytes;
  let p = places;
  do {
    const y = v128.load(p, TAP_Y);
    const levelEnd = i32x4.shl(i32x4.sub(splatInt(1), exponentOf(v128.load(p, TAP_X_SCALE))), perLevelXBits);
    const index = i32x4.add(i32x4.sub(levelEnd, toInt(times(v128.load(p, TAP_Y_SCALE), perLevelX))), y);
    const fits = v128.and(
      windowFits(v128.load(p, TAP_X), v128.load(p, TAP_WIDTH)),
      windowFits(y, v128.load(p, TAP_HEIGHT)),
    );
    const slot = select(fits, i32x4.add(slots, i32x4.shl(index, 2)), splatInt(<i32>NULL_ROWS));
    v128.store(p, where(above(v128.load(p, COVER), 0), slot), TAP_ROWS);
  } while ((p += 16) < end);
}

export function findTaps(places: Places, texture: Texture, filter: Filter): void {
  findLevels(places, texture, filter);
  findWeights(places, 0, filter);
  findWeights(places, V - U, filter);
  findRows(places, texture);
}

export function hasOneLevel(places: Places): bool {
  const xScale = v128.load32_splat(places, TAP_X_SCALE);
  const yScale = v128.load32_splat(places, TAP_Y_SCALE);
  const end = places + planeBytes;
  let differences = splat(0);
  let p = places;
  do {
    const here = v128.or(v128.xor(v128.load(p, TAP_X_SCALE), xScale), v128.xor(v128.load(p, TAP_Y_SCALE), yScale));
    differences = v128.or(differences, here);
  } while ((p += 16) < end);
  return !v128.any_true(differences);
}

/** Whether any sample reads a level that has been halved `level` times on both axes. */
export function reachesLevel(places: Places, level: i32): bool {
  const end = places + planeBytes;
  let smallest = splat(1);
  let p = places;
  do smallest = min(smallest, max(v128.load(p, TAP_X_SCALE), v128.load(p, TAP_Y_SCALE)));
  while ((p += 16) < end);
  return !i32x4.all_true(above(smallest, 1 / float(1 << level)));
}

/** A level is stored as the float 2⁻ⁿ, so n is its exponent, negated. */
export function tapLevelX(p: usize): i32 {
  return 127 - (load<i32>(p, TAP_X_SCALE) >> 23);
}

export function tapLevelY(p: usize): i32 {
  return 127 - (load<i32>(p, TAP_Y_SCALE) >> 23);
}
