/**
 * Projections: each fills the block with the directions of its samples. A value depends on the pixel's place in the
 * view and never on the block's, which is why no schedule can change a byte.
 */
import { BLOCK_HEIGHT, BLOCK_WIDTH, Lens, PLANE_BYTES } from '../codes';
import {
  ACROSS,
  ALPHA,
  blockHeight,
  blockWidth,
  blockX,
  blockY,
  BLUE,
  CARRY,
  DOWN,
  GREEN,
  planeLength,
  planes,
  planesEnd,
  pop,
  push,
  RAY,
  RED,
  rowStep,
} from './block';
import { forwardX, forwardY, forwardZ, rightX, rightY, rightZ, upX, upY, upZ } from './frame';
import { cosPi, PI, sinPi } from './math';
import {
  above,
  all,
  below,
  counting,
  div,
  dot2,
  hypot,
  least,
  mad,
  oneMinus,
  most,
  mul,
  plus,
  root,
  square,
  sub,
  times,
  toFloat,
  where,
} from './simd';

function storeVector(at: usize, x: v128, y: v128, z: v128): void {
  v128.store(at, x);
  v128.store(at, y, PLANE_BYTES);
  v128.store(at, z, 2 * PLANE_BYTES);
}

/** From −1 to 1 across `size` pixels, at `offset` into each. */
function centred(pixels: v128, offset: f32, size: f32): v128 {
  return times(plus(toFloat(pixels), offset - size / 2), 2 / size);
}

/** Fills the planes of a `vector` with (x, y, z) times the carry. */
function scaleCarry(vector: usize, x: f32, y: f32, z: f32): void {
  const end = planesEnd;
  let p = planes;
  do {
    const carry = v128.load(p, CARRY);
    storeVector(p + vector, times(carry, x), times(carry, y), times(carry, z));
  } while ((p += 16) < end);
}

/**
 * A cube face or a camera, whose axes are the frame's: forward + u·right + v·up.
 * The steps keep a part along the ray, which no user of them is sensitive to.
 */
export function planeRays(width: f32, height: f32, offsetX: f32, offsetY: f32, spacing: f32, withSteps: bool): void {
  const rx = all(rightX),
    ry = all(rightY),
    rz = all(rightZ);
  const step = rowStep();
  const end = planesEnd;
  const heights = push(16 * BLOCK_HEIGHT);
  for (let row = 0; row < blockHeight; row++)
    v128.store(heights + 16 * row, centred(i32x4.splat(blockY + row), offsetY, height));
  const ux = all(upX),
    uy = all(upY),
    uz = all(upZ);
  for (let column = 0; column < blockWidth; column += 4) {
    const u = centred(counting(blockX + column), offsetX, width);
    const startX = mad(u, rx, all(forwardX));
    const startY = mad(u, ry, all(forwardY));
    const startZ = mad(u, rz, all(forwardZ));
    let p = planes + 4 * column;
    let at = heights;
    do {
      const v = v128.load(at);
      const x = mad(v, ux, startX);
      const y = mad(v, uy, startY);
      const z = mad(v, uz, startZ);
      const toUnit = div(all(1), root(mad(z, z, dot2(x, y, x, y))));
      storeVector(p + RAY, mul(x, toUnit), mul(y, toUnit), mul(z, toUnit));
      v128.store(p, toUnit, CARRY);
      at += 16;
    } while ((p += step) < end);
  }
  pop(heights);
  if (!withSteps) return;
  const du: f32 = (2 * spacing) / width;
  const dv: f32 = (2 * spacing) / height;
  scaleCarry(ACROSS, du * rightX, du * rightY, du * rightZ);
  scaleCarry(DOWN, dv * upX, dv * upY, dv * upZ);
}

/**
 * Longitude by column and latitude by row. `columns` holds the block's sines, then its cosines; `rows` holds a sine,
 * a cosine and a step for each. They are worked out in double precision, so a map lands exactly on its own texels.
 */
export function globeRays(columns: usize, rows: usize, longitudeStep: f32, withSteps: bool): void {
  let p = planes;
  for (let row = 0; row < blockHeight; row++, rows += 12) {
    const sinLat = v128.load32_splat(rows);
    const cosLat = v128.load32_splat(rows, 4);
    const latitudeStep = v128.load32_splat(rows, 8);
    const east = times(cosLat, longitudeStep);
    const inward = f32x4.neg(mul(sinLat, latitudeStep));
    for (let column = 0; column < blockWidth; column += 4, p += 16) {
      const sinLon = v128.load(columns + column * 4);
      const cosLon = v128.load(columns + column * 4, BLOCK_WIDTH * 4);
      storeVector(p + RAY, mul(cosLat, sinLon), sinLat, mul(cosLat, cosLon));
      if (!withSteps) continue;
      storeVector(p + ACROSS, mul(east, cosLon), all(0), f32x4.neg(mul(east, sinLon)));
      storeVector(p + DOWN, mul(inward, sinLon), mul(cosLat, latitudeStep), mul(inward, cosLon));
    }
  }
}

/**
 * A light probe, fisheye or mirror ball, whose field of view is `turns` of a circle. Its steps run along the radius
 * and around it, which span the same patch as across and down.
 */
export function discRays(lens: Lens, turns: f32, size: f32, offsetX: f32, offsetY: f32, spacing: f32): void {
  const step: f32 = (2 * spacing) / size;
  const rimSine = sinPi(all(turns / 2));
  let p = planes;
  for (let row = 0; row < blockHeight; row++) {
    const v = centred(i32x4.splat(blockY + row), offsetY, size);
    for (let column = 0; column < blockWidth; column += 4, p += 16) {
      const u = centred(counting(blockX + column), offsetX, size);
      const radius = most(hypot(u, v), all(1e-9));
      let outX = div(sub(u, where(below(radius, 2e-9), radius)), radius);
      const outY = f32x4.neg(div(v, radius));
      let sin: v128, cos: v128, angleStep: v128;
      if (lens == Lens.MirrorBall) {
        // The ball's normal leans half as far as the ray that it reflects, and the radius is the sine of that lean.
        const halfSin = least(mul(radius, rimSine), all(1));
        const halfCos = root(oneMinus(square(halfSin)));
        sin = times(mul(halfSin, halfCos), 2);
        cos = oneMinus(times(square(halfSin), 2));
        // The slope is infinite on the rim of a whole ball, but a step there turns the ray by about 2√step.
        angleStep = div(times(rimSine, 2 * step), most(halfCos, all(sqrt(step))));
        outX = f32x4.neg(outX);
      } else {
        sin = sinPi(times(radius, turns));
        cos = cosPi(times(radius, turns));
        angleStep = all(PI * step * turns);
      }
      const radial = mul(cos, angleStep);
      const around = times(div(sin, radius), step);
      storeVector(p + RAY, mul(outX, sin), mul(outY, sin), cos);
      storeVector(p + ACROSS, mul(outX, radial), mul(outY, radial), f32x4.neg(mul(sin, angleStep)));
      storeVector(p + DOWN, mul(outY, around), f32x4.neg(mul(outX, around)), all(0));
    }
  }
}

/** Clears the corners of a light probe. Pixels that touch the disc stay whole, so a filtered rim shows no dark edge. */
export function clearOutsideDisc(color: usize, size: f32): void {
  const limit = square(all(1 + <f32>1.5 / size));
  const end = color + planeLength();
  for (let row = 0, c = color; c < end; row++) {
    const v = centred(i32x4.splat(blockY + row), 0.5, size);
    for (let column = 0; column < blockWidth; column += 4, c += 16) {
      const u = centred(counting(blockX + column), 0.5, size);
      const inside = above(sub(limit, dot2(u, v, u, v)), 0);
      v128.store(c, where(inside, v128.load(c, RED)), RED);
      v128.store(c, where(inside, v128.load(c, GREEN)), GREEN);
      v128.store(c, where(inside, v128.load(c, BLUE)), BLUE);
      v128.store(c, where(inside, v128.load(c, ALPHA)), ALPHA);
    }
  }
}
