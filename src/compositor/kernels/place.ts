/**
 * Projections read backwards: where each sample falls on a texture, and how much of it the sample spans.
 * A span is the length of the coordinate's gradient over the steps across and down.
 */
import { Lens } from '../codes';
import { ACROSS, CARRY, COVER, DOWN, planes, planesEnd, RAY, U, U_SPAN, V, V_SPAN } from './block';
import { localX, localY, localZ } from './frame';
import { cosPi, PI, sinPi, TAU, turnsOf } from './math';
import { above, add, all, below, div, dot2, hypot, least, magnitude, most, mul, pick, plus } from './simd';
import { root, saturate, sub, times, where } from './simd';
import { Texture } from './texture/texture';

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

/** The share of a box `span` wide that lies beyond an edge, when its middle is `distance` beyond it. */
function shareBeyond(distance: v128, span: v128): v128 {
  return saturate(plus(div(distance, most(span, all(1e-12))), 0.5));
}

/**
 * Narrows a place on the whole sphere to a map that spans `turns` of longitude about forward, and runs from `topV` to
 * `bottomV`. The map has no edge where it reaches a pole, or goes all the way round.
 */
export function cropSphere(turns: f32, topV: f32, bottomV: f32): void {
  const topEdge: f32 = topV > -0.5 ? topV : -Infinity;
  const bottomEdge: f32 = bottomV < 0.5 ? bottomV : Infinity;
  const end = planesEnd;
  let p = planes;
  do {
    const u = times(v128.load(p, U), 1 / turns);
    const uSpan = times(v128.load(p, U_SPAN), 1 / turns);
    const v = v128.load(p, V);
    const vSpan = v128.load(p, V_SPAN);
    let cover = sub(shareBeyond(plus(v, -topEdge), vSpan), shareBeyond(plus(v, -bottomEdge), vSpan));
    if (turns < 1) {
      // A sample behind the eye may reach both ends of the map, and one at a pole spans no more than a turn.
      const arc = least(uSpan, all(1 / turns));
      cover = mul(cover, saturate(add(overlap(u, arc), overlap(plus(magnitude(u), -1 / turns), arc))));
    }
    const perHeight: f32 = 1 / (bottomV - topV);
    storePlace(p, u, times(plus(v, -(topV + bottomV) / 2), perHeight), uSpan, times(vSpan, perHeight), cover);
  } while ((p += 16) < end);
}

/**
 * Places four samples on a picture that is `width` × `height` and centred on forward, and returns their angles θ from
 * forward. They lie θ from its centre, or 2 sin(θ/2) on a mirror ball. The picture stretches the circles around
 * forward, without bound towards the back, and the spans count that stretch up to `mostStretch`.
 */
function placeAzimuthal(p: usize, lens: Lens, width: f32, height: f32, mostStretch: f32): v128 {
  let x = localX(p + RAY);
  const y = localY(p + RAY);
  const z = localZ(p + RAY);
  x = pick(below(dot2(x, y, x, y), NUDGE * NUDGE), all(NUDGE), x);
  const side = hypot(x, y);
  const perSide = div(all(1), side);
  const outX = mul(x, perSide);
  const outY = mul(y, perSide);
  const turns = turnsOf(side, z);
  const angle = times(turns, TAU);
  const radius = lens == Lens.MirrorBall ? times(sinPi(turns), 2) : angle;
  const stretch = least(mul(radius, perSide), all(mostStretch));

  // Each step has a part along the radius, and a stretched part around it.
  const ax = localX(p + ACROSS),
    ay = localY(p + ACROSS);
  const dx = localX(p + DOWN),
    dy = localY(p + DOWN);
  let aOut = sub(mul(z, dot2(outX, outY, ax, ay)), mul(side, localZ(p + ACROSS)));
  let dOut = sub(mul(z, dot2(outX, outY, dx, dy)), mul(side, localZ(p + DOWN)));
  if (lens == Lens.MirrorBall) {
    aOut = mul(aOut, cosPi(turns));
    dOut = mul(dOut, cosPi(turns));
  }
  const aRound = mul(stretch, sub(mul(outX, ay), mul(outY, ax)));
  const dRound = mul(stretch, sub(mul(outX, dy), mul(outY, dx)));
  const xSpan = hypot(sub(mul(outX, aOut), mul(outY, aRound)), sub(mul(outX, dOut), mul(outY, dRound)));
  const ySpan = hypot(add(mul(outY, aOut), mul(outX, aRound)), add(mul(outY, dOut), mul(outX, dRound)));

  v128.store(p, times(mul(outX, radius), 1 / width), U);
  v128.store(p, times(mul(outY, radius), -1 / height), V);
  v128.store(p, times(xSpan, 1 / width), U_SPAN);
  v128.store(p, times(ySpan, 1 / height), V_SPAN);
  return angle;
}

/** A sprite of the given angular size, which is clear further than `reachRad` from forward. */
export function placeOnSprite(widthRad: f32, heightRad: f32, reachRad: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const angle = placeAzimuthal(p, Lens.Equidistant, widthRad, heightRad, 1e6);
    const cover = mul(overlap(v128.load(p, U), v128.load(p, U_SPAN)), overlap(v128.load(p, V), v128.load(p, V_SPAN)));
    v128.store(p, where(below(angle, reachRad), cover), COVER);
  } while ((p += 16) < end);
}

/** How much the angle from forward changes over one of the steps, times the angle's sine. */
function stepOutwards(p: usize, step: usize): v128 {
  const x = localX(p + RAY);
  const y = localY(p + RAY);
  const sideways = dot2(x, y, localX(p + step), localY(p + step));
  return sub(mul(localZ(p + RAY), sideways), mul(dot2(x, y, x, y), localZ(p + step)));
}

/**
 * A light probe, fisheye or mirror ball, whose rim is `rimRad` from forward and `diameter` across in the units of
 * `placeAzimuthal`. Its back half holds no more detail than its front, so the stretch counts only up to the π/2 that
 * it has half way. One that sees the whole sphere has no edge.
 */
export function placeOnDisc(lens: Lens, diameter: f32, rimRad: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const angle = placeAzimuthal(p, lens, diameter, diameter, PI / 2);
    let cover = all(1);
    if (rimRad < PI) {
      const side = most(hypot(localX(p + RAY), localY(p + RAY)), all(NUDGE));
      const span = div(hypot(stepOutwards(p, ACROSS), stepOutwards(p, DOWN)), side);
      cover = shareBeyond(sub(all(rimRad), angle), span);
    }
    v128.store(p, cover, COVER);
  } while ((p += 16) < end);
}

/** One face of a cube. A ray along an edge is covered by both faces, never by neither. Says whether any is covered. */
export function placeOnFace(face: usize): bool {
  const half: f32 = changetype<Texture>(face).faceSpan / 2;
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
    storePlace(p, times(u, half), times(v, -half), times(uSpan, half), times(vSpan, half), where(inside, all(1)));
    any = v128.or(any, inside);
  } while ((p += 16) < end);
  return v128.any_true(any);
}
