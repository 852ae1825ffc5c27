/**
 * Projections read backwards: where each sample falls on a texture, and how much of it the sample spans.
 * A span is the length of the coordinate's gradient over the steps across and down.
 */
import { Lens, PLANE_BYTES } from '../codes';
import { planeBytes, pop, push } from './block';
import { overlap, shareBeyond } from './cover';
import { cosPi, PI, sinPi, TAU, turnsOf } from './math';
import { isIdentity, Matrix, xIn, yIn, zIn } from './matrix';
import { ACROSS, COVER, DIRECTION, DOWN, Places, Plane, Rays, storePlace, storeVector, U, U_SPAN } from './planes';
import { V, V_SPAN, Vectors, X, Y, Z } from './planes';
import { above, abs, add, below, div, dot2, hypot, max, min, mul, plus, saturate, select, splat, sqrt } from './simd';
import { sub, times, where } from './simd';
import { Texture } from './texture/texture';

/** A ray exactly along an axis is moved this far off it, so that it has a bearing. */
const NUDGE: f32 = 1e-7;

/** Writes atan2(y, x) in turns, times `scale`, plus `shift`. */
function storeTurns(out: Plane, y: Plane, x: Plane, scale: f32, shift: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  do v128.store(out + at, plus(times(turnsOf(v128.load(y + at), v128.load(x + at)), scale), shift));
  while ((at += 16) < end);
}

/** `spanSphere` writes four planes: a direction's x, y and z, and then here the radius of its circle of latitude. */
const RING: usize = 3 * PLANE_BYTES;

/** One coordinate of four vectors in the layer's axes. `axis` is `X`, `Y` or `Z`. */
function along(axis: usize, vectors: Vectors, orientation: Matrix, isTurned: bool): v128 {
  if (!isTurned) return v128.load(vectors + axis);
  return axis == X ? xIn(orientation, vectors) : axis == Y ? yIn(orientation, vectors) : zIn(orientation, vectors);
}

/** Writes the spans and the cover of four samples, and each direction in the layer's axes with its `RING` to `local`. */
function spanFour(p: Places, local: Vectors, ray: Rays, orientation: Matrix, isTurned: bool, vScale: f32): void {
  const x = along(X, ray + DIRECTION, orientation, isTurned);
  const y = along(Y, ray + DIRECTION, orientation, isTurned);
  // The tiny offset gives a ray at a pole a longitude.
  const z = plus(along(Z, ray + DIRECTION, orientation, isTurned), 1e-12);
  const ring2 = dot2(x, z, x, z);
  const ring = sqrt(ring2);
  const perRing2 = div(splat(1 / TAU), max(ring2, splat(1e-30)));
  storeVector(local, x, y, z);
  v128.store(local, ring, RING);

  // With r the ring's radius: d(lon) = (z·dx − x·dz) / r², and d(lat) = (r²·dy − y(x·dx + z·dz)) / r.
  const ax = along(X, ray + ACROSS, orientation, isTurned),
    az = along(Z, ray + ACROSS, orientation, isTurned);
  const dx = along(X, ray + DOWN, orientation, isTurned),
    dz = along(Z, ray + DOWN, orientation, isTurned);
  v128.store(p, mul(hypot(sub(mul(z, ax), mul(x, az)), sub(mul(z, dx), mul(x, dz))), perRing2), U_SPAN);
  const north = hypot(
    sub(mul(ring2, along(Y, ray + ACROSS, orientation, isTurned)), mul(y, dot2(x, z, ax, az))),
    sub(mul(ring2, along(Y, ray + DOWN, orientation, isTurned)), mul(y, dot2(x, z, dx, dz))),
  );
  v128.store(p, mul(north, mul(times(ring, vScale), perRing2)), V_SPAN);
  v128.store(p, splat(1), COVER);
}

/** Most maps are not turned, and their loop is spared nine products with the matrix. */
function spanSphere(out: Places, local: Vectors, rays: Rays, orientation: Matrix, vScale: f32): void {
  const end = planeBytes;
  let at: usize = 0;
  if (isIdentity(orientation)) {
    do spanFour(out + at, local + at, rays + at, orientation, false, vScale);
    while ((at += 16) < end);
  } else {
    do spanFour(out + at, local + at, rays + at, orientation, true, vScale);
    while ((at += 16) < end);
  }
}

/** Longitude and latitude. A `folded` map runs from the zenith to the horizon, and is mirrored below. */
export function placeOnSphere(out: Places, rays: Rays, orientation: Matrix, uShift: f32, folded: bool): void {
  const local = push(4 * PLANE_BYTES);
  spanSphere(out, local, rays, orientation, folded ? 4 : 2);
  storeTurns(out + U, local + X, local + Z, 1, uShift);
  storeTurns(out + V, local + Y, local + RING, -2, 0);
  pop(local);
  if (!folded) return;
  for (let p = out; p < out + planeBytes; p += 16) v128.store(p, sub(splat(0.5), times(abs(v128.load(p, V)), 2)), V);
}

/**
 * Narrows a place on the whole sphere to a map that spans `turns` of longitude about forward, and runs from `topV` to
 * `bottomV`. The map has no edge where it reaches a pole, or goes all the way round.
 */
export function cropSphere(places: Places, turns: f32, topV: f32, bottomV: f32): void {
  const topEdge: f32 = topV > -0.5 ? topV : -Infinity;
  const bottomEdge: f32 = bottomV < 0.5 ? bottomV : Infinity;
  const end = places + planeBytes;
  let p = places;
  do {
    const u = times(v128.load(p, U), 1 / turns);
    const uSpan = times(v128.load(p, U_SPAN), 1 / turns);
    const v = v128.load(p, V);
    const vSpan = v128.load(p, V_SPAN);
    let cover = sub(shareBeyond(plus(v, -topEdge), vSpan), shareBeyond(plus(v, -bottomEdge), vSpan));
    if (turns < 1) {
      // A sample behind the eye may reach both ends of the map, and one at a pole spans no more than a turn.
      const arc = min(uSpan, splat(1 / turns));
      cover = mul(cover, saturate(add(overlap(u, arc), overlap(plus(abs(u), -1 / turns), arc))));
    }
    const perHeight: f32 = 1 / (bottomV - topV);
    storePlace(p, u, times(plus(v, -(topV + bottomV) / 2), perHeight), uSpan, times(vSpan, perHeight), cover);
  } while ((p += 16) < end);
}

/**
 * Places four samples on a picture that is `width` × `height` and centred on forward, and returns their angles θ from
 * forward. They lie θ from its centre, or 2 sin(θ/2) on a mirror ball. The picture stretches the circles around
 * forward, without bound towards the back, and the spans count that stretch up to `maxStretch`.
 */
function placeAzimuthal(
  p: Places,
  ray: Rays,
  orientation: Matrix,
  lens: Lens,
  width: f32,
  height: f32,
  maxStretch: f32,
): v128 {
  let x = xIn(orientation, ray + DIRECTION);
  const y = yIn(orientation, ray + DIRECTION);
  const z = zIn(orientation, ray + DIRECTION);
  x = select(below(dot2(x, y, x, y), NUDGE * NUDGE), splat(NUDGE), x);
  const side = hypot(x, y);
  const perSide = div(splat(1), side);
  const outX = mul(x, perSide);
  const outY = mul(y, perSide);
  const turns = turnsOf(side, z);
  const angle = times(turns, TAU);
  const radius = lens == Lens.MirrorBall ? times(sinPi(turns), 2) : angle;
  const stretch = min(mul(radius, perSide), splat(maxStretch));

  // Each step has a part along the radius, and a stretched part around it.
  const ax = xIn(orientation, ray + ACROSS),
    ay = yIn(orientation, ray + ACROSS);
  const dx = xIn(orientation, ray + DOWN),
    dy = yIn(orientation, ray + DOWN);
  let aOut = sub(mul(z, dot2(outX, outY, ax, ay)), mul(side, zIn(orientation, ray + ACROSS)));
  let dOut = sub(mul(z, dot2(outX, outY, dx, dy)), mul(side, zIn(orientation, ray + DOWN)));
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
export function placeOnSprite(
  out: Places,
  rays: Rays,
  orientation: Matrix,
  widthRad: f32,
  heightRad: f32,
  reachRad: f32,
): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const p = out + at;
    const angle = placeAzimuthal(p, rays + at, orientation, Lens.Equidistant, widthRad, heightRad, 1e6);
    const cover = mul(overlap(v128.load(p, U), v128.load(p, U_SPAN)), overlap(v128.load(p, V), v128.load(p, V_SPAN)));
    v128.store(p, where(below(angle, reachRad), cover), COVER);
  } while ((at += 16) < end);
}

/** How much the angle from forward changes over one of the steps, times the angle's sine. */
function stepOutwards(ray: Rays, step: Vectors, orientation: Matrix): v128 {
  const x = xIn(orientation, ray + DIRECTION);
  const y = yIn(orientation, ray + DIRECTION);
  const sideways = dot2(x, y, xIn(orientation, step), yIn(orientation, step));
  return sub(mul(zIn(orientation, ray + DIRECTION), sideways), mul(dot2(x, y, x, y), zIn(orientation, step)));
}

/**
 * A light probe, fisheye or mirror ball, whose rim is `rimRad` from forward and `diameter` across in the units of
 * `placeAzimuthal`. Its back half holds no more detail than its front, so the stretch counts only up to the π/2 that
 * it has half way. One that sees the whole sphere has no edge.
 */
export function placeOnDisc(
  out: Places,
  rays: Rays,
  orientation: Matrix,
  lens: Lens,
  diameter: f32,
  rimRad: f32,
): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const ray = rays + at;
    const angle = placeAzimuthal(out + at, ray, orientation, lens, diameter, diameter, PI / 2);
    let cover = splat(1);
    if (rimRad < PI) {
      const side = max(hypot(xIn(orientation, ray + DIRECTION), yIn(orientation, ray + DIRECTION)), splat(NUDGE));
      const span = div(
        hypot(stepOutwards(ray, ray + ACROSS, orientation), stepOutwards(ray, ray + DOWN, orientation)),
        side,
      );
      cover = shareBeyond(sub(splat(rimRad), angle), span);
    }
    v128.store(out + at, cover, COVER);
  } while ((at += 16) < end);
}

/** One face of a cube. A ray along an edge is covered by both faces, never by neither. Returns whether any ray is covered. */
export function placeOnFace(out: Places, rays: Rays, orientation: Matrix, face: Texture): bool {
  const half: f32 = face.faceSpan / 2;
  let any = splat(0);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const ray = rays + at;
    const x = xIn(orientation, ray + DIRECTION);
    const y = yIn(orientation, ray + DIRECTION);
    const z = zIn(orientation, ray + DIRECTION);
    const inside = v128.and(f32x4.ge(z, max(abs(x), abs(y))), above(z, 0));
    // On the face z is at least 1/√3. The floor only keeps the other rays finite.
    const perZ = div(splat(1), max(z, splat(0.5)));
    const u = mul(x, perZ);
    const v = mul(y, perZ);
    const az = zIn(orientation, ray + ACROSS),
      dz = zIn(orientation, ray + DOWN);
    const uSpan = mul(
      hypot(sub(xIn(orientation, ray + ACROSS), mul(u, az)), sub(xIn(orientation, ray + DOWN), mul(u, dz))),
      perZ,
    );
    const vSpan = mul(
      hypot(sub(yIn(orientation, ray + ACROSS), mul(v, az)), sub(yIn(orientation, ray + DOWN), mul(v, dz))),
      perZ,
    );
    storePlace(
      out + at,
      times(u, half),
      times(v, -half),
      times(uSpan, half),
      times(vSpan, half),
      where(inside, splat(1)),
    );
    any = v128.or(any, inside);
  } while ((at += 16) < end);
  return v128.any_true(any);
}
