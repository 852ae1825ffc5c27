/** Simplex noise in three dimensions. Its gradients come from a hash of the cell, so it never repeats. */
import { add, mad, max, mul, plus, splat, splatInt, square, sub, times, toFloat, toInt, where } from '../simd';

/** Large odd numbers with no pattern in their bits, so that neighbouring cells have unrelated hashes. */
const STEP_X: i32 = 0x1b873593;
const STEP_Y: i32 = 0x3c6ef373;
const STEP_Z: i32 = 0x5bd1e995;

/** Brings the standard deviation to 1. */
const GAIN: f32 = 298.0 / 2147483648.0;

function corner(cell: v128, x: v128, y: v128, z: v128): v128 {
  let hash = i32x4.mul(v128.xor(cell, i32x4.shr_u(cell, 15)), splatInt(0x2c1b3c6d));
  hash = v128.xor(hash, i32x4.shr_u(hash, 16));
  const slope = mad(toFloat(hash), x, mad(toFloat(i32x4.shl(hash, 10)), y, mul(toFloat(i32x4.shl(hash, 20)), z)));
  const falloff = max(sub(splat(0.5), mad(x, x, mad(y, y, square(z)))), splat(0));
  return mul(square(square(falloff)), slope);
}

/** The corner that lies one step from the first along each axis whose mask is set. */
function steppedCorner(
  cell: v128,
  x: v128,
  y: v128,
  z: v128,
  alongX: v128,
  alongY: v128,
  alongZ: v128,
  unskew: f32,
): v128 {
  const step = i32x4.add(
    i32x4.add(where(alongX, splatInt(STEP_X)), where(alongY, splatInt(STEP_Y))),
    where(alongZ, splatInt(STEP_Z)),
  );
  // A mask that is set is −1.
  return corner(
    i32x4.add(cell, step),
    add(plus(x, unskew), toFloat(alongX)),
    add(plus(y, unskew), toFloat(alongY)),
    add(plus(z, unskew), toFloat(alongZ)),
  );
}

export function simplex(x: v128, y: v128, z: v128, seed: i32): v128 {
  const skew = times(add(add(x, y), z), 1.0 / 3);
  const i = f32x4.floor(add(x, skew));
  const j = f32x4.floor(add(y, skew));
  const k = f32x4.floor(add(z, skew));
  const unskew = times(add(add(i, j), k), 1.0 / 6);
  x = add(sub(x, i), unskew);
  y = add(sub(y, j), unskew);
  z = add(sub(z, k), unskew);
  const cell = i32x4.add(
    i32x4.add(i32x4.mul(toInt(i), splatInt(STEP_X)), i32x4.mul(toInt(j), splatInt(STEP_Y))),
    i32x4.add(i32x4.mul(toInt(k), splatInt(STEP_Z)), splatInt(seed)),
  );

  // The second corner lies along the largest coordinate, and the third along the two largest.
  const xy = f32x4.ge(x, y);
  const yz = f32x4.ge(y, z);
  const xz = f32x4.ge(x, z);
  const second = steppedCorner(
    cell,
    x,
    y,
    z,
    v128.and(xy, xz),
    v128.andnot(yz, xy),
    v128.not(v128.or(xz, yz)),
    1.0 / 6,
  );
  const third = steppedCorner(
    cell,
    x,
    y,
    z,
    v128.or(xy, xz),
    v128.or(v128.not(xy), yz),
    v128.not(v128.and(xz, yz)),
    1.0 / 3,
  );
  const fourth = corner(
    i32x4.add(cell, splatInt(STEP_X + STEP_Y + STEP_Z)),
    plus(x, -0.5),
    plus(y, -0.5),
    plus(z, -0.5),
  );
  return times(add(add(corner(cell, x, y, z), second), add(third, fourth)), GAIN);
}
