/**
 * Projections read backwards: where each sample falls on a texture, and how much of it the sample spans.
 * A span is the length of the coordinate's gradient over the steps across and down.
 */
import { ACROSS, CARRY, COVER, DOWN, planes, planesEnd, RAY, U, U_SPAN, V, V_SPAN } from './block';
import { localX, localY, localZ } from './frame';
import { PI, TAU, turnsOf } from './math';
import { above, add, all, below, div, dot2, hypot, least, magnitude, most, mul, pick, plus } from './simd';
import { root, saturate, sub, times, where } from './simd';

/** A ray exactly along an axis is moved this far off it, so that it has a bearing. */
const NUDGE: f32 = 1e-7;

function storePlace(p: usize, u: v128, v: v128, uSpan: v128, vSpan: v128, cover: v128): void {
  v128.store(p, u, U);
  v128.store(p, v, V);
  v128.store(p, uSpan, U_SPAN);
  v128.store(p, vSpan, V_SPAN);
  v128.store(p, cover, COVER);
}

/** Leaves x in U, z in COVER, y in V and the radius of the ring of latitude in CARRY, for `toTurns`. */
function spanSphere(vScale: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const x = localX(p + RAY);
    const y = localY(p + RAY);
    const z = plus(localZ(p + RAY), 1e-12);
    const ring2 = dot2(x, z, x, z);
    const ring = root(ring2);
    const perRing2 = div(all(1 / TAU), most(ring2, all(1e-30)));
    v128.store(p, x, U);
    v128.store(p, z, COVER);
    v128.store(p, y, V);
    v128.store(p, ring, CARRY);

    // With r the ring's radius: d(lon) = (z·dx − x·dz) / r², and d(lat) = (r²·dy − y(x·dx + z·dz)) / r.
    const ax = localX(p + ACROSS),
      az = localZ(p + ACROSS);
    const dx = localX(p + DOWN),
      dz = localZ(p + DOWN);
    v128.store(p, mul(hypot(sub(mul(z, ax), mul(x, az)), sub(mul(z, dx), mul(x, dz))), perRing2), U_SPAN);
    const north = hypot(
      sub(mul(ring2, localY(p + ACROSS)), mul(y, dot2(x, z, ax, az))),
      sub(mul(ring2, localY(p + DOWN)), mul(y, dot2(x, z, dx, dz))),
    );
    v128.store(p, mul(north, mul(times(ring, vScale), perRing2)), V_SPAN);
  } while ((p += 16) < end);
}

/** Replaces the plane `y` with atan2(y, x) in turns, times `scale`, plus `shift`, and the plane `x` with 1. */
function toTurns(y: usize, x: usize, scale: f32, shift: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    v128.store(p + y, plus(times(turnsOf(v128.load(p + y), v128.load(p + x)), scale), shift));
    v128.store(p + x, all(1));
  } while ((p += 16) < end);
}

/** Longitude and latitude. A `folded` map runs from the zenith to the horizon, and is mirrored below. */
export function placeOnSphere(uShift: f32, folded: bool): void {
  spanSphere(folded ? 4 : 2);
  toTurns(U, COVER, 1, uShift);
  toTurns(V, CARRY, -2, 0);
  if (!folded) return;
  for (let p = planes; p < planesEnd; p += 16) v128.store(p, sub(all(0.5), times(magnitude(v128.load(p, V)), 2)), V);
}

/** The share of a box `span` wide at `position` that lies between −½ and ½. */
function overlap(position: v128, span: v128): v128 {
  const perSpan = div(all(1), most(span, all(1e-12)));
  const outward = magnitude(position);
  const nearEdge = saturate(plus(mul(sub(all(0.5), outward), perSpan), 0.5));
  const farEdge = saturate(plus(mul(sub(all(-0.5), outward), perSpan), 0.5));
  return sub(nearEdge, farEdge);
}

/**
 * Azimuthal equidistant: a sprite of the given angular size that reaches no further than `reachRad`, or a light
 * probe. Circles are stretched without bound towards the back. A probe holds no more detail there than anywhere,
 * so its spans leave that stretch out, and it has no edge.
 */
export function placeOnDisc(widthRad: f32, heightRad: f32, reachRad: f32, probe: bool): void {
  const end = planesEnd;
  let p = planes;
  do {
    let x = localX(p + RAY);
    const y = localY(p + RAY);
    const z = localZ(p + RAY);
    x = pick(below(dot2(x, y, x, y), NUDGE * NUDGE), all(NUDGE), x);
    const side = hypot(x, y);
    const perSide = div(all(1), side);
    const outX = mul(x, perSide);
    const outY = mul(y, perSide);
    const angle = times(turnsOf(side, z), TAU);
    const stretch = least(mul(angle, perSide), all(probe ? PI / 2 : 1e6));

    // Each step has a part along the radius, and a stretched part around it.
    const ax = localX(p + ACROSS),
      ay = localY(p + ACROSS);
    const dx = localX(p + DOWN),
      dy = localY(p + DOWN);
    const aOut = sub(mul(z, dot2(outX, outY, ax, ay)), mul(side, localZ(p + ACROSS)));
    const dOut = sub(mul(z, dot2(outX, outY, dx, dy)), mul(side, localZ(p + DOWN)));
    const aRound = mul(stretch, sub(mul(outX, ay), mul(outY, ax)));
    const dRound = mul(stretch, sub(mul(outX, dy), mul(outY, dx)));
    const xSpan = hypot(sub(mul(outX, aOut), mul(outY, aRound)), sub(mul(outX, dOut), mul(outY, dRound)));
    const ySpan = hypot(add(mul(outY, aOut), mul(outX, aRound)), add(mul(outY, dOut), mul(outX, dRound)));

    const u = times(mul(outX, angle), 1 / widthRad);
    const v = times(mul(outY, angle), -1 / heightRad);
    const uSpan = times(xSpan, 1 / widthRad);
    const vSpan = times(ySpan, 1 / heightRad);
    const cover = probe ? all(1) : where(below(angle, reachRad), mul(overlap(u, uSpan), overlap(v, vSpan)));
    storePlace(p, u, v, uSpan, vSpan, cover);
  } while ((p += 16) < end);
}

/** One face of a cube. A ray along an edge is covered by both faces, never by neither. Says whether any is covered. */
export function placeOnFace(): bool {
  let any = all(0);
  const end = planesEnd;
  let p = planes;
  do {
    const x = localX(p + RAY);
    const y = localY(p + RAY);
    const z = localZ(p + RAY);
    const inside = v128.and(f32x4.ge(z, most(magnitude(x), magnitude(y))), above(z, 0));
    const perZ = div(all(1), most(z, all(0.5)));
    const u = mul(x, perZ);
    const v = mul(y, perZ);
    const az = localZ(p + ACROSS),
      dz = localZ(p + DOWN);
    const uSpan = mul(hypot(sub(localX(p + ACROSS), mul(u, az)), sub(localX(p + DOWN), mul(u, dz))), perZ);
    const vSpan = mul(hypot(sub(localY(p + ACROSS), mul(v, az)), sub(localY(p + DOWN), mul(v, dz))), perZ);
    storePlace(p, times(u, 0.5), times(v, -0.5), times(uSpan, 0.5), times(vSpan, 0.5), where(inside, all(1)));
    any = v128.or(any, inside);
  } while ((p += 16) < end);
  return v128.any_true(any);
}
