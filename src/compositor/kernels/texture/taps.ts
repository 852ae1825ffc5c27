/** From a place and a span to a level, a 6×6 window and its weights, for four samples at a time. */
import { Edges, Filter, MAX_TEXTURE_SIDE } from '../../codes';
import { COVER, planes, planesEnd, TAP_ROWS, TAP_X, TAP_X_SCALE, TAP_X_WEIGHTS, TAP_Y } from '../block';
import { TAP_HEIGHT, TAP_WIDTH, TAP_Y_SCALE, U, U_SPAN, V, V_SPAN } from '../block';
import { NULL_ROWS } from '../heap';
import {
  above,
  all,
  allInt,
  exponentOf,
  float,
  least,
  most,
  mul,
  pick,
  plus,
  times,
  toInt,
  where,
  within,
} from '../simd';
import { Texture } from './texture';
import { ENTRY_BITS, firstEntryOf, PHASE_BITS, PHASES, WIDENING_STEPS_PER_TEXEL, WIDENINGS } from './weights';

/** 2⁻ⁿ for the level n at which `span` is 0.75 to 1.5 texels, or the nearest level there is. */
function levelScale(span: v128, size: f32, lastLevel: i32): v128 {
  const bounded = within(times(span, (size * 4) / 3), 1, float(1 << lastLevel));
  // Keeps the exponent alone, and negates it.
  return i32x4.sub(allInt(0x7f000000), v128.and(bounded, allInt(0x7f800000)));
}

function findLevels(texture: Texture, filter: Filter): void {
  const width = float(texture.width);
  const height = float(texture.height);
  const lastLevelX = filter == Filter.Nearest ? 0 : texture.lastLevelX;
  const lastLevelY = filter == Filter.Nearest ? 0 : texture.lastLevelY;
  // The axes of neighbouring cube faces do not line up, so they are halved together.
  const together = texture.edges == Edges.Cube;
  const smallest = all(1 / float(1 << min(lastLevelX, lastLevelY)));
  const end = planesEnd;
  let p = planes;
  do {
    let xScale = levelScale(v128.load(p, U_SPAN), width, lastLevelX);
    let yScale = levelScale(v128.load(p, V_SPAN), height, lastLevelY);
    if (together) xScale = yScale = most(least(xScale, yScale), smallest);
    v128.store(p, xScale, TAP_X_SCALE);
    v128.store(p, yScale, TAP_Y_SCALE);
    v128.store(p, f32x4.ceil(times(xScale, width)), TAP_WIDTH);
    v128.store(p, f32x4.ceil(times(yScale, height)), TAP_HEIGHT);
  } while ((p += 16) < end);
}

/** The planes of each pair for x and y are neighbours, so `axis` is 0 or the size of a plane. */
function findWeights(axis: usize, filter: Filter): void {
  const firstEntry = allInt(<i32>firstEntryOf(filter));
  const reach = float((MAX_TEXTURE_SIDE * PHASES) / 2);
  const end = planesEnd + axis;
  let p = planes + axis;
  do {
    const size = v128.load(p, TAP_WIDTH);
    // From the middle of the texture, where a float is most precise, and then in integers, which lose nothing.
    const fromMiddle = toInt(within(mul(v128.load(p, U), times(size, float(PHASES))), -reach, reach));
    const phases = i32x4.add(fromMiddle, i32x4.shl(toInt(plus(size, -5)), PHASE_BITS - 1));
    const steps = times(plus(mul(v128.load(p, U_SPAN), size), -1), WIDENING_STEPS_PER_TEXEL);
    const widening = toInt(within(steps, 0, float(WIDENINGS - 1)));
    const entry = v128.or(i32x4.shl(widening, PHASE_BITS), v128.and(phases, allInt(PHASES - 1)));
    v128.store(p, i32x4.shr_s(phases, PHASE_BITS), TAP_X);
    v128.store(p, i32x4.add(firstEntry, i32x4.shl(entry, ENTRY_BITS)), TAP_X_WEIGHTS);
  } while ((p += 16) < end);
}

function windowFits(first: v128, size: v128): v128 {
  return v128.andnot(i32x4.gt_s(toInt(plus(size, -5)), first), i32x4.shr_s(first, 31));
}

/** `Texture.slot` on four lanes. */
function findRows(texture: Texture): void {
  const perLevelX = float(texture.slotsPerLevelX);
  const perLevelXBits = ctz(texture.slotsPerLevelX);
  const slots = allInt(<i32>texture.slots);
  const end = planesEnd;
  let p = planes;
  do {
    const y = v128.load(p, TAP_Y);
    const levelEnd = i32x4.shl(i32x4.sub(allInt(1), exponentOf(v128.load(p, TAP_X_SCALE))), perLevelXBits);
    const index = i32x4.add(i32x4.sub(levelEnd, toInt(times(v128.load(p, TAP_Y_SCALE), perLevelX))), y);
    const fits = v128.and(
      windowFits(v128.load(p, TAP_X), v128.load(p, TAP_WIDTH)),
      windowFits(y, v128.load(p, TAP_HEIGHT)),
    );
    const slot = pick(fits, i32x4.add(slots, i32x4.shl(index, 2)), allInt(<i32>NULL_ROWS));
    v128.store(p, where(above(v128.load(p, COVER), 0), slot), TAP_ROWS);
  } while ((p += 16) < end);
}

/** `TAP_ROWS` is 0 for a sample that is not covered, and points at empty slots for one whose window crosses an edge. */
export function findTaps(texture: Texture, filter: Filter): void {
  findLevels(texture, filter);
  findWeights(0, filter);
  findWeights(V - U, filter);
  findRows(texture);
}

export function tapLevelX(p: usize): i32 {
  return 127 - (load<i32>(p, TAP_X_SCALE) >> 23);
}

export function tapLevelY(p: usize): i32 {
  return 127 - (load<i32>(p, TAP_Y_SCALE) >> 23);
}
