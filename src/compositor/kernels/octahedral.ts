/** The octahedral map, written and read. `geometry/projections/octahedral.ts` draws its layout. */
import { blockHeight, blockWidth, blockX, blockY, planeBytes } from './block';
import { Matrix, xIn, yIn, zIn } from './matrix';
import { ACROSS, DIRECTION, DOWN, Places, Rays, storePlace, storeVector, Vectors } from './planes';
import { centred } from './rays';
import { abs, add, below, counting, div, dot2, hypot, mad, mul, oneMinus, select, splat, sqrt, sub } from './simd';
import { times, where } from './simd';

/**
 * The map has a crease wherever x, y or z is 0, and rows of pixels lie exactly on them. A ray this near counts as on the
 * positive side. Otherwise rounding could write its steps on one side and read them on the other, and blur it.
 */
const ON_CREASE: f32 = 1e-6;

function isNegative(a: v128): v128 {
  return below(a, -ON_CREASE);
}

function signOf(a: v128): v128 {
  return select(isNegative(a), splat(-1), splat(1));
}

/** The arguments are those of the kernels in `rays.ts`. As on a plane, the steps are not made square to the ray. */
export function octahedralRays(out: Rays, size: f32, offsetX: f32, offsetY: f32, spacing: f32): void {
  let p = out;
  for (let row = 0; row < blockHeight; row++) {
    const v = centred(i32x4.splat(blockY + row), offsetY, size);
    const vSign = signOf(v);
    for (let column = 0; column < blockWidth; column += 4, p += 16) {
      const u = centred(counting(blockX + column), offsetX, size);
      const uSign = signOf(u);
      const y = sub(oneMinus(abs(u)), abs(v));
      const folded = isNegative(y);
      const x = select(folded, mul(uSign, oneMinus(abs(v))), u);
      const z = select(folded, mul(vSign, oneMinus(abs(u))), v);
      const toUnit = div(splat(1), sqrt(mad(z, z, dot2(x, y, x, y))));
      storeVector(p + DIRECTION, mul(x, toUnit), mul(y, toUnit), mul(z, toUnit));

      // Within the diamond u moves x and v moves z. Beyond it they change places.
      const step = times(toUnit, (2 * spacing) / size);
      const straight = v128.andnot(step, folded);
      const crossed = where(folded, f32x4.neg(mul(mul(uSign, vSign), step)));
      storeVector(p + ACROSS, straight, f32x4.neg(mul(uSign, step)), crossed);
      storeVector(p + DOWN, crossed, f32x4.neg(mul(vSign, step)), straight);
    }
  }
}

/** How much |x| + |y| + |z| grows over a step, given the signs of x, y and z. */
function growth(orientation: Matrix, step: Vectors, xSign: v128, ySign: v128, zSign: v128): v128 {
  return mad(ySign, yIn(orientation, step), dot2(xSign, zSign, xIn(orientation, step), zIn(orientation, step)));
}

export function placeOnOctahedron(out: Places, rays: Rays, orientation: Matrix): void {
  const end = planeBytes;
  let at: usize = 0;
  do {
    const direction = rays + at + DIRECTION;
    const across = rays + at + ACROSS;
    const down = rays + at + DOWN;
    const y = yIn(orientation, direction);
    const perSum = div(splat(1), add(add(abs(xIn(orientation, direction)), abs(zIn(orientation, direction))), abs(y)));
    const x = mul(xIn(orientation, direction), perSum);
    const z = mul(zIn(orientation, direction), perSum);
    const xSign = signOf(x);
    const zSign = signOf(z);

    // With s the sum, d(x / s) = (dx − (x / s)·ds) / s. A place runs from −½ to ½, so all is halved.
    const acrossGrowth = growth(orientation, across, xSign, signOf(y), zSign);
    const downGrowth = growth(orientation, down, xSign, signOf(y), zSign);
    const xSpan = hypot(
      sub(xIn(orientation, across), mul(x, acrossGrowth)),
      sub(xIn(orientation, down), mul(x, downGrowth)),
    );
    const zSpan = hypot(
      sub(zIn(orientation, across), mul(z, acrossGrowth)),
      sub(zIn(orientation, down), mul(z, downGrowth)),
    );
    const folded = isNegative(y);
    storePlace(
      out + at,
      times(select(folded, mul(xSign, oneMinus(abs(z))), x), 0.5),
      times(select(folded, mul(zSign, oneMinus(abs(x))), z), 0.5),
      mul(select(folded, zSpan, xSpan), times(perSum, 0.5)),
      mul(select(folded, xSpan, zSpan), times(perSum, 0.5)),
      splat(1),
    );
  } while ((at += 16) < end);
}
