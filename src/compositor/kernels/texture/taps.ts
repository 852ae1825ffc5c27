/** From a place and a span to a level, a 6×6 window and its weights, for four samples at a time. */
import { Edges, Filter } from '../../codes';
import { COVER, planes, planesEnd, TAP_LEVEL, TAP_ROWS, TAP_X, TAP_X_WEIGHTS, TAP_Y, TAP_Y_WEIGHTS } from '../block';
import { U, U_SPAN, V, V_SPAN } from '../block';
import { NULL_ROWS } from '../heap';
import {
  above,
  all,
  allInt,
  exponentOf,
  mul,
  pick,
  plus,
  times,
  toFloat,
  toInt,
  twoTo,
  where,
  within,
  float,
} from '../simd';
import { Texture } from './texture';
import { ENTRY_BYTES, PHASE_BITS, PHASES, tableOf, WIDENING_STEPS_PER_TEXEL, WIDENINGS } from './weights';

/** The level at which `texels` of the full bitmap become 0.75 to 1.5, or as near as there is. */
function levelFor(texels: v128, lastLevel: i32): v128 {
  return i32x4.min_s(exponentOf(within(times(texels, 4.0 / 3), 1, 1e9)), allInt(lastLevel));
}

function halved(size: v128, level: v128): v128 {
  return mul(size, twoTo(i32x4.neg(level)));
}

/** The distance from the first texel's centre, in phases. The sum is taken in integers, where it loses nothing. */
function phasesAt(place: v128, size: v128): v128 {
  const fromMiddle = i32x4.trunc_sat_f32x4_s(f32x4.nearest(mul(within(place, -0.6, 0.6), times(size, <f32>PHASES))));
  return i32x4.add(fromMiddle, i32x4.shl(toInt(plus(size, -1)), PHASE_BITS - 1));
}

function firstTexel(phases: v128): v128 {
  return i32x4.sub(i32x4.shr_s(phases, PHASE_BITS), allInt(2));
}

function weightsAt(table: usize, phases: v128, texels: v128): v128 {
  const widening = toInt(within(times(plus(texels, -1), WIDENING_STEPS_PER_TEXEL), 0, float(WIDENINGS - 1)));
  const index = v128.or(i32x4.shl(widening, PHASE_BITS), v128.and(phases, allInt(PHASES - 1)));
  return i32x4.add(allInt(<i32>table), i32x4.mul(index, allInt(ENTRY_BYTES)));
}

function windowFits(first: v128, size: v128): v128 {
  return v128.andnot(i32x4.gt_s(toInt(plus(size, -5)), first), i32x4.shr_s(first, 31));
}

/** `TAP_ROWS` is 0 for a sample that is not covered, and points at empty slots for one whose window crosses an edge. */
export function findTaps(texture: Texture, filter: Filter): void {
  const table = tableOf(filter);
  const fullWidth = all(<f32>texture.width);
  const fullHeight = all(<f32>texture.height);
  const slotsPerLevelX = all(<f32>texture.slotsPerLevelX);
  const slots = allInt(<i32>texture.slots);
  const lastLevelX = filter == Filter.Nearest ? 0 : texture.lastLevelX;
  const lastLevelY = filter == Filter.Nearest ? 0 : texture.lastLevelY;
  // The axes of neighbouring cube faces do not line up, so they are halved together.
  const together = texture.edges == Edges.Cube;

  for (let p = planes, end = planesEnd; p < end; p += 16) {
    const covered = above(v128.load(p, COVER), 0);
    if (!v128.any_true(covered)) {
      v128.store(p, covered, TAP_ROWS);
      continue;
    }
    const uSpan = v128.load(p, U_SPAN);
    const vSpan = v128.load(p, V_SPAN);
    let levelX = levelFor(mul(uSpan, fullWidth), lastLevelX);
    let levelY = levelFor(mul(vSpan, fullHeight), lastLevelY);
    if (together) levelX = levelY = i32x4.min_s(i32x4.max_s(levelX, levelY), allInt(min(lastLevelX, lastLevelY)));
    const width = f32x4.ceil(halved(fullWidth, levelX));
    const height = f32x4.ceil(halved(fullHeight, levelY));
    const xPhases = phasesAt(v128.load(p, U), width);
    const yPhases = phasesAt(v128.load(p, V), height);
    const x = firstTexel(xPhases);
    const y = firstTexel(yPhases);

    // `Texture.slot` on four lanes. SIMD has no shift by a different count in each, so floats do the halving.
    const levelStart = toInt(f32x4.sub(mul(plus(toFloat(levelX), 1), slotsPerLevelX), halved(slotsPerLevelX, levelY)));
    const slot = i32x4.add(slots, i32x4.shl(i32x4.add(levelStart, y), 2));
    const fits = v128.and(windowFits(x, width), windowFits(y, height));

    v128.store(p, x, TAP_X);
    v128.store(p, y, TAP_Y);
    v128.store(p, v128.or(levelX, i32x4.shl(levelY, 8)), TAP_LEVEL);
    v128.store(p, where(covered, pick(fits, slot, allInt(<i32>NULL_ROWS))), TAP_ROWS);
    v128.store(p, weightsAt(table, xPhases, mul(uSpan, width)), TAP_X_WEIGHTS);
    v128.store(p, weightsAt(table, yPhases, mul(vSpan, height)), TAP_Y_WEIGHTS);
  }
}

export function tapLevelX(p: usize): i32 {
  return load<u8>(p, TAP_LEVEL);
}

export function tapLevelY(p: usize): i32 {
  return load<u8>(p, TAP_LEVEL + 1);
}
