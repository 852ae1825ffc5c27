/** The coarse shape of cumulus: balls that bud smaller balls. */
import { PATCH, PUFF_FLOATS, SHAPE_SIDE } from '../../layers/weather/codes';
import { pop, push } from '../block';
import { Address } from '../planes';
import { abs, add, below, div, float, mad, max, min, mix, mul, plus, splat, sqrt, square, sub, times } from '../simd';
import { where } from '../simd';
import { columnOf, levelsFrom, PATCH_SIDE, patchBytes } from './grid';
import { FARTHEST, packDistances } from './shape';

/** Distances are exact up to this. Beyond it they only serve to skip empty air, and may be too short. */
const EXACT: f32 = 3;
/** Puffs melt into each other where their surfaces are closer than this. */
const FILLET: f32 = 0.8;
/** A bud smaller than this is left to the noise. */
const SMALLEST_BUD: f32 = 1;
/** No bud, nor a bud of a bud, reaches further than this many radii from the middle of a puff. */
const BUDS_REACH: f32 = 1.7;
/** Further off, a puff counts as one ball of so many radii, which is measured at every few columns. */
const HULL: f32 = 1.4;
const HULL_STRIDE = 4;

/** The patch that is being filled. */
let patch: usize = 0;
let patchLevels: i32 = 0;
let randomState: u32 = 0;

function random(): f32 {
  randomState = randomState * 747796405 + 2891336453;
  const mixed = ((randomState >> ((randomState >> 28) + 4)) ^ randomState) * 277803737;
  return <f32>(((mixed >> 22) ^ mixed) >> 8) / 16777216;
}

/** The distance of four cells of a column from a ball, given the squares of their offsets `aside` and in `rise`. */
function toBall(aside: v128, rise: v128, radius: f32, flat: f32): v128 {
  const scaled = times(rise, flat * flat);
  const span = sqrt(add(aside, scaled));
  if (flat === 1) return plus(span, -radius);
  // Dividing by the gradient turns the flattened measure back into a distance.
  return div(mul(plus(span, -radius), span), sqrt(mad(scaled, splat(flat * flat), aside)));
}

/** Adds a ball that is `flat` times as wide as it is tall, and cut off under `base`. A `hull` touches few columns. */
function addBall(x: f32, y: f32, z: f32, radius: f32, flat: f32, base: f32, hull: bool): void {
  const band = hull ? FARTHEST : EXACT;
  const stride = hull ? HULL_STRIDE : 1;
  const reach = radius + band;
  const lowest = max(0, <i32>(y - radius / flat - band)) & ~3;
  const highest = min(patchLevels - 1, <i32>(y + radius / flat + band));
  const lastRow = min(PATCH, <i32>f32.floor(z + reach));
  for (let row = max(0, <i32>f32.ceil(z - reach)) & -stride; row <= lastRow; row += stride) {
    const ahead = (float(row) - z) * (float(row) - z);
    const half = f32.sqrt(max<f32>(0, reach * reach - ahead));
    const lastColumn = min(PATCH, <i32>f32.floor(x + half));
    for (let column = max(0, <i32>f32.ceil(x - half)) & -stride; column <= lastColumn; column += stride) {
      const aside = splat(ahead + (float(column) - x) * (float(column) - x) + 1e-6);
      const cells = columnOf(patch, patchLevels, column, row);
      for (let level = lowest; level <= highest; level += 4) {
        const levels = levelsFrom(level);
        const distance = max(toBall(aside, square(plus(levels, -y)), radius, flat), sub(splat(base), levels));
        const before = v128.load(cells + level * 4);
        const overlap = max(sub(splat(FILLET), abs(sub(distance, before))), splat(0));
        const melt = where(below(distance, EXACT - FILLET), times(square(overlap), 0.2 / FILLET));
        v128.store(cells + level * 4, sub(min(before, distance), melt));
      }
    }
  }
}

/** Fills in the columns between those that the hulls touched. A hull is no cloud, so it comes no nearer than `EXACT`. */
function spreadHulls(): void {
  const across = HULL_STRIDE * patchLevels * 4;
  for (let z = PATCH; z >= 0; z--) {
    for (let x = PATCH; x >= 0; x--) {
      const right = splat(float(x % HULL_STRIDE) / float(HULL_STRIDE));
      const ahead = splat(float(z % HULL_STRIDE) / float(HULL_STRIDE));
      const dx = x % HULL_STRIDE ? across : 0;
      const dz = z % HULL_STRIDE ? PATCH_SIDE * across : 0;
      let from = columnOf(patch, patchLevels, x & -HULL_STRIDE, z & -HULL_STRIDE);
      for (let to = columnOf(patch, patchLevels, x, z), end = to + patchLevels * 4; to < end; to += 16, from += 16) {
        const near = mix(v128.load(from), v128.load(from + dx), right);
        v128.store(
          to,
          max(mix(near, mix(v128.load(from + dz), v128.load(from + dz + dx), right), ahead), splat(EXACT)),
        );
      }
    }
  }
}

/** A ball, with smaller ones budding from it, mostly upwards, for so many `generations`. */
function addPuff(x: f32, y: f32, z: f32, radius: f32, flat: f32, base: f32, generations: i32): void {
  addBall(x, y, z, radius, flat, base, false);
  if (generations === 0) return;
  for (let bud = 0; bud < 5; bud++) {
    const dx: f32 = 2 * random() - 1;
    const dy: f32 = 1.2 * random() - 0.25;
    const dz: f32 = 2 * random() - 1;
    const out: f32 = (0.85 * radius) / f32.sqrt(dx * dx + dy * dy + dz * dz + 1e-6);
    const size = radius * (0.28 + 0.28 * random());
    // Every bud draws its numbers, shown or not, so a cloud keeps its form as it grows.
    const state = randomState;
    randomState ^= 0x9e3779b9;
    if (size > SMALLEST_BUD)
      addPuff(x + dx * out, y + (dy * out) / flat, z + dz * out, size, flat, base, generations - 1);
    randomState = state;
  }
}

/** How far `place` is from the start of a patch, by the shorter way round. */
function fromPatch(place: f32, start: i32): f32 {
  const offset = place - float(start);
  return offset - float(SHAPE_SIDE) * f32.nearest((offset - float(PATCH_SIDE) / 2) / float(SHAPE_SIDE));
}

function addPuffs(puffs: usize, left: i32, top: i32, hulls: bool): void {
  const middle = float(PATCH) / 2;
  const end = puffs + 4 + <i32>load<f32>(puffs) * PUFF_FLOATS * 4;
  for (let puff = puffs + 4; puff < end; puff += PUFF_FLOATS * 4) {
    const x = fromPatch(load<f32>(puff), left);
    const z = fromPatch(load<f32>(puff, 8), top);
    const radius = load<f32>(puff, 12);
    if (max(f32.abs(x - middle), f32.abs(z - middle)) > middle + BUDS_REACH * radius + (hulls ? FARTHEST : EXACT))
      continue;
    randomState = <u32>load<f32>(puff, 24);
    if (hulls) addBall(x, load<f32>(puff, 4), z, HULL * radius, load<f32>(puff, 16), load<f32>(puff, 20), true);
    else
      addPuff(
        x,
        load<f32>(puff, 4),
        z,
        radius,
        load<f32>(puff, 16),
        load<f32>(puff, 20),
        load<f32>(puff, 16) > 2.5 ? 1 : 2,
      );
  }
}

/** Heaped clouds, from a list of puffs that starts with their number. */
export function fillHeaps(out: Address, rowStep: i32, left: i32, top: i32, levels: i32, puffs: Address): void {
  patch = push(patchBytes(levels));
  patchLevels = levels;
  for (let at = patch, end = patch + patchBytes(levels); at < end; at += 16) v128.store(at, splat(FARTHEST));
  addPuffs(puffs, left, top, true);
  spreadHulls();
  addPuffs(puffs, left, top, false);
  packDistances(out, rowStep, patch, levels);
  pop(patch);
}
