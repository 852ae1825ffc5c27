/** Stars as round spots of light. Their `directions` are in the layer's own axes. */
import { BLOCK_HEIGHT, BLOCK_WIDTH, PLANE_BYTES, STAR_FLOATS } from '../../codes';
import { blockHeight, planeBytes, rowStep } from '../block';
import { storeColor } from '../color';
import { PI } from '../math';
import { Address, BLUE, Colors, GREEN, Plane, RED, Vectors } from '../planes';
import { above, add, below, highHalves, inverseOrZero, max, min, mul, oneMinus, plus, saturate, splat } from '../simd';
import { square, sub, times, where } from '../simd';
import { addLight, distanceSquared } from './horizon';

/** A block is cut into patches of 4 × 4 samples. In a coarse view it holds thousands of stars, each on only a few. */
const PATCH_COLUMNS = BLOCK_WIDTH / 4;
/** The bytes of one float for each patch. The boxes are six such runs: the least x, the greatest x, and so on. */
const RUN_BYTES = PATCH_COLUMNS * BLOCK_HEIGHT;

function leastLane(a: v128): f32 {
  const pair = min(a, highHalves(a, a));
  return min(f32x4.extract_lane(pair, 0), f32x4.extract_lane(pair, 1));
}

/** Finds the box round each patch's directions. That of a patch outside the block is empty. */
export function boxPatches(boxes: Plane, directions: Vectors): void {
  for (let axis = 0; axis < 3; axis++, boxes += 2 * RUN_BYTES, directions += PLANE_BYTES) {
    for (let patch = 0; patch < RUN_BYTES / 4; patch++) {
      const across = <usize>(16 * (patch % PATCH_COLUMNS));
      const top = 4 * (patch / PATCH_COLUMNS);
      let least = splat(9);
      let greatest = splat(-9);
      for (let row = top; row < min(top + 4, blockHeight) && across < rowStep(); row++) {
        const values = v128.load(directions + rowStep() * row + across);
        least = min(least, values);
        greatest = max(greatest, values);
      }
      store<f32>(boxes + 4 * patch, leastLane(least));
      store<f32>(boxes + 4 * patch, -leastLane(f32x4.neg(greatest)), RUN_BYTES);
    }
  }
}

/** The squared distance from a coordinate to four boxes, along one axis. */
function gapSquared(boxes: usize, coordinate: f32): v128 {
  const gap = max(plus(v128.load(boxes), -coordinate), sub(splat(coordinate), v128.load(boxes, RUN_BYTES)));
  return square(max(gap, splat(0)));
}

/** A bit for each patch whose box a spot may touch. */
function patchesNear(boxes: Plane, x: f32, y: f32, z: f32, radius2: f32): u32 {
  let patches: u32 = 0;
  for (let at = 0; at < RUN_BYTES; at += 16) {
    const level = add(gapSquared(boxes + at, x), gapSquared(boxes + at + 4 * RUN_BYTES, z));
    const near = below(add(level, gapSquared(boxes + at + 2 * RUN_BYTES, y)), 1.001 * radius2);
    patches |= i32x4.bitmask(near) << (at / 4);
  }
  return patches;
}

/**
 * Adds the stars from `first` up to `end` that come within `blockRad` of the direction (x, y, z).
 * A spot is (1 − r²/R²)³, which holds πR²/4 of light. R takes in `blur`, so that samples cannot miss or overweigh it.
 */
export function addStars(
  color: Colors,
  directions: Vectors,
  boxes: Plane,
  first: Address,
  end: Address,
  blur: f32,
  x: f32,
  y: f32,
  z: f32,
  blockRad: f32,
): void {
  for (let star = first; star < end; star += STAR_FLOATS * 4) {
    const starX = load<f32>(star);
    const starY = load<f32>(star, 4);
    const starZ = load<f32>(star, 8);
    const radius2 = load<f32>(star, 12) * load<f32>(star, 12) + blur * blur;
    const reach = blockRad + sqrt(radius2);
    if ((starX - x) * (starX - x) + (starY - y) * (starY - y) + (starZ - z) * (starZ - z) > reach * reach) continue;

    const peak: f32 = 4 / (PI * radius2);
    const perRadius2: f32 = 1 / radius2;
    for (let patches = patchesNear(boxes, starX, starY, starZ, radius2); patches; patches &= patches - 1) {
      const patch = <i32>ctz(patches);
      const start = rowStep() * 4 * (patch / PATCH_COLUMNS) + 16 * (patch % PATCH_COLUMNS);
      const last = min<usize>(start + rowStep() * 4, planeBytes);
      for (let at: usize = start; at < last; at += rowStep()) {
        const inside = oneMinus(times(distanceSquared(directions + at, starX, starY, starZ), perRadius2));
        const light = where(above(inside, 0), times(mul(square(inside), inside), peak));
        addLight(color + at, light, load<f32>(star, 16), load<f32>(star, 20), load<f32>(star, 24));
      }
    }
  }
}

/** Turns light into a colour and an alpha that give that light over black, and hide no more than they must. */
export function lightToColor(color: Colors, gain: f32): void {
  const end = color + planeBytes;
  do {
    const red = times(v128.load(color, RED), gain);
    const green = times(v128.load(color, GREEN), gain);
    const blue = times(v128.load(color, BLUE), gain);
    const alpha = saturate(max(max(red, green), blue));
    const toStraight = inverseOrZero(alpha);
    storeColor(color, mul(red, toStraight), mul(green, toStraight), mul(blue, toStraight), alpha);
  } while ((color += 16) < end);
}
