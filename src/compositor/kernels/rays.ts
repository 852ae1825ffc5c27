/**
 * Projections: each writes the rays of one sample of every pixel in the block. The sample lies (`offsetX`, `offsetY`)
 * into its pixel, and `spacing` pixels from the next. A ray depends on the pixel's place in the view and never on the
 * block's, which is why no schedule can change a byte.
 */
import { BLOCK_HEIGHT, BLOCK_WIDTH, Lens, PLANE_BYTES } from '../codes';
import { blockHeight, blockWidth, blockX, blockY, planeBytes, pop, push, rowStep } from './block';
import { cosPi, PI, sinPi } from './math';
import { elementOf, Matrix } from './matrix';
import { ACROSS, Address, ALPHA, BLUE, Colors, DIRECTION, DOWN, GREEN, Plane, Rays, RED, storeVector } from './planes';
import { Vectors } from './planes';
import { above, below, counting, div, dot2, hypot, mad, max, min, mul, oneMinus, plus, splat, sqrt } from './simd';
import { square, sub, times, toFloat, where } from './simd';

/** From −1 to 1 across `size` pixels, at `offset` into each. */
export function centred(pixels: v128, offset: f32, size: f32): v128 {
  return times(plus(toFloat(pixels), offset - size / 2), 2 / size);
}

/** Writes one row of `axes`, times `factor`, times each float of `lengths`. */
function storeMultiples(out: Vectors, lengths: Plane, axes: Matrix, row: i32, factor: f32): void {
  const x = factor * elementOf(axes, row, 0);
  const y = factor * elementOf(axes, row, 1);
  const z = factor * elementOf(axes, row, 2);
  const end = planeBytes;
  let at: usize = 0;
  do {
    const length = v128.load(lengths + at);
    storeVector(out + at, times(length, x), times(length, y), times(length, z));
  } while ((at += 16) < end);
}

/**
 * A cube face or a camera. The rows of `axes` are right, down and centre, and a ray is centre + u·right + v·down.
 * The steps are not made square to the ray, because a part along it moves no place on any texture.
 */
export function planeRays(
  out: Rays,
  axes: Matrix,
  width: f32,
  height: f32,
  offsetX: f32,
  offsetY: f32,
  spacing: f32,
  withSteps: bool,
): void {
  const toUnits = push(PLANE_BYTES);
  const heights = push(16 * BLOCK_HEIGHT);
  for (let row = 0; row < blockHeight; row++)
    v128.store(heights + 16 * row, centred(i32x4.splat(blockY + row), offsetY, height));
  const downX = splat(elementOf(axes, 1, 0));
  const downY = splat(elementOf(axes, 1, 1));
  const downZ = splat(elementOf(axes, 1, 2));
  const step = rowStep();
  const end = planeBytes;
  for (let column = 0; column < blockWidth; column += 4) {
    const u = centred(counting(blockX + column), offsetX, width);
    const startX = plus(times(u, elementOf(axes, 0, 0)), elementOf(axes, 2, 0));
    const startY = plus(times(u, elementOf(axes, 0, 1)), elementOf(axes, 2, 1));
    const startZ = plus(times(u, elementOf(axes, 0, 2)), elementOf(axes, 2, 2));
    let at: usize = 4 * column;
    let row = heights;
    do {
      const v = v128.load(row);
      const x = mad(v, downX, startX);
      const y = mad(v, downY, startY);
      const z = mad(v, downZ, startZ);
      const toUnit = div(splat(1), sqrt(mad(z, z, dot2(x, y, x, y))));
      storeVector(out + at + DIRECTION, mul(x, toUnit), mul(y, toUnit), mul(z, toUnit));
      v128.store(toUnits + at, toUnit);
      row += 16;
    } while ((at += step) < end);
  }
  if (withSteps) {
    storeMultiples(out + ACROSS, toUnits, axes, 0, (2 * spacing) / width);
    storeMultiples(out + DOWN, toUnits, axes, 1, (2 * spacing) / height);
  }
  pop(toUnits);
}

/**
 * Longitude by column and latitude by row. `columns` holds the block's sines, then its cosines; `rows` holds a sine,
 * a cosine and a step for each. They are worked out in double precision, so a map lands exactly on its own texels.
 */
export function globeRays(out: Rays, columns: Address, rows: Address, longitudeStep: f32, withSteps: bool): void {
  let p = out;
  for (let row = 0; row < blockHeight; row++, rows += 12) {
    const sinLat = v128.load32_splat(rows);
    const cosLat = v128.load32_splat(rows, 4);
    const latitudeStep = v128.load32_splat(rows, 8);
    const east = times(cosLat, longitudeStep);
    const inward = f32x4.neg(mul(sinLat, latitudeStep));
    for (let column = 0; column < blockWidth; column += 4, p += 16) {
      const sinLon = v128.load(columns + column * 4);
      const cosLon = v128.load(columns + column * 4, BLOCK_WIDTH * 4);
      storeVector(p + DIRECTION, mul(cosLat, sinLon), sinLat, mul(cosLat, cosLon));
      if (!withSteps) continue;
      storeVector(p + ACROSS, mul(east, cosLon), splat(0), f32x4.neg(mul(east, sinLon)));
      storeVector(p + DOWN, mul(inward, sinLon), mul(cosLat, latitudeStep), mul(inward, cosLon));
    }
  }
}

/**
 * A light probe, fisheye or mirror ball, whose field of view is `turns` of a circle. Its steps run along the radius
 * and around it, which span the same patch as across and down.
 */
export function discRays(out: Rays, lens: Lens, turns: f32, size: f32, offsetX: f32, offsetY: f32, spacing: f32): void {
  const step: f32 = (2 * spacing) / size;
  const rimSine = sinPi(splat(turns / 2));
  let p = out;
  for (let row = 0; row < blockHeight; row++) {
    const v = centred(i32x4.splat(blockY + row), offsetY, size);
    for (let column = 0; column < blockWidth; column += 4, p += 16) {
      const u = centred(counting(blockX + column), offsetX, size);
      const radius = max(hypot(u, v), splat(1e-9));
      // The very centre has no bearing, so it is given one: to the left.
      let outX = div(sub(u, where(below(radius, 2e-9), radius)), radius);
      const outY = f32x4.neg(div(v, radius));
      let sin: v128, cos: v128, angleStep: v128;
      if (lens == Lens.MirrorBall) {
        // The ball's normal leans half as far as the ray that it reflects, and the radius is the sine of that lean.
        const halfSin = min(mul(radius, rimSine), splat(1));
        const halfCos = sqrt(oneMinus(square(halfSin)));
        sin = times(mul(halfSin, halfCos), 2);
        cos = oneMinus(times(square(halfSin), 2));
        // The slope is infinite on the rim of a whole ball, but a step there turns the ray by about 2√step.
        angleStep = div(times(rimSine, 2 * step), max(halfCos, splat(f32.sqrt(step))));
        outX = f32x4.neg(outX);
      } else {
        sin = sinPi(times(radius, turns));
        cos = cosPi(times(radius, turns));
        angleStep = splat(PI * step * turns);
      }
      const radial = mul(cos, angleStep);
      const around = times(div(sin, radius), step);
      storeVector(p + DIRECTION, mul(outX, sin), mul(outY, sin), cos);
      storeVector(p + ACROSS, mul(outX, radial), mul(outY, radial), f32x4.neg(mul(sin, angleStep)));
      storeVector(p + DOWN, mul(outY, around), f32x4.neg(mul(outX, around)), splat(0));
    }
  }
}

/** Clears the corners of a light probe. Pixels that touch the disc stay whole, so a filtered rim shows no dark edge. */
export function clearOutsideDisc(color: Colors, size: f32): void {
  // A pixel touches the disc if its middle is within half a diagonal of the rim: √2 / size, rounded up.
  const limit = square(splat(1 + <f32>1.5 / size));
  const end = color + planeBytes;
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
