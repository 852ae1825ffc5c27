/**
 * A Gaussian on the sphere, over a sphere map of premultiplied RGBA floats. Between two rows the weight depends only on
 * the difference in longitude, so each pair is one convolution, exact across the poles and around the back.
 */
import { pop, push, resetStack } from './block';
import { exp2, LOG2_E, PI, sinPi, turnsOf } from './math';
import { Address } from './planes';
import { ringArea, ringRadius } from './poles';
import { add, counting, float, mad, max, oneMinus, plus, splat, sqrt, square, times, toFloat } from './simd';

/** In deviations. Any nearer, and the rim of a blurred sun would show. */
const RADIUS: f32 = 5;

function first(lanes: v128): f32 {
  return f32x4.extract_lane(lanes, 0);
}

/** Writes the weight at each step of longitude from a texel of `row` to one of `other`, and returns how many count. */
function weigh(weights: usize, row: i32, other: i32, width: i32, height: i32, sigmaRad: f32, area: f32): i32 {
  const rise = square(sinPi(splat(float(other - row) / float(2 * height))));
  const rings = ringRadius(row, height) * ringRadius(other, height);
  const rim = first(exp2(splat((-RADIUS * RADIUS * LOG2_E) / 2)));
  let count = 0;
  while (count <= width / 2) {
    // The haversine formula, which keeps small angles.
    const haversine = mad(square(sinPi(times(toFloat(counting(count)), 1 / float(width)))), splat(rings), rise);
    const sigmas = times(turnsOf(sqrt(haversine), sqrt(max(oneMinus(haversine), splat(0)))), (4 * PI) / sigmaRad);
    const gaussian = max(plus(exp2(times(square(sigmas), -LOG2_E / 2)), -rim), splat(0));
    v128.store(weights + count * 4, times(gaussian, area));
    if (first(gaussian) == 0) return count;
    count += 4;
  }
  return width / 2 + 1;
}

/** Adds the convolution of one row to `sums`, at every `stride`th texel, and returns the sum of its weights. */
function convolve(from: usize, width: i32, weights: usize, count: i32, stride: i32, sums: usize): f32 {
  // Each weight is used on both sides, where the middle and the opposite meridian are one texel.
  store<f32>(weights, load<f32>(weights) / 2);
  if (count > width / 2) store<f32>(weights + width * 2, load<f32>(weights + width * 2) / 2);

  const line = push((width + 2 * count) * 16);
  for (let x = 0; x < width + 2 * count; x++)
    v128.store(line + x * 16, v128.load(from + ((x - count + 2 * width) % width) * 16));
  for (let x = stride >> 1; x < width; x += 2 * stride, sums += 32) {
    const centre = line + (x + count) * 16;
    const next = centre + stride * 16;
    let left = v128.load(sums);
    let right = v128.load(sums, 16);
    for (let step: usize = 0; step < <usize>count * 16; step += 16) {
      const weight = v128.load32_splat(weights + (step >> 2));
      left = mad(add(v128.load(centre - step), v128.load(centre + step)), weight, left);
      right = mad(add(v128.load(next - step), v128.load(next + step)), weight, right);
    }
    v128.store(sums, left);
    v128.store(sums, right, 16);
  }
  pop(line);

  let total: f32 = 0;
  for (let i = 0; i < count; i++) total += 2 * load<f32>(weights + i * 4);
  return total;
}

/** Writes to `sums` one row of a map of 2·`rows` × `rows`, from one that is an odd number of times, `stride`, as fine. */
export function blurRow(
  sums: Address,
  from: Address,
  rows: i32,
  stride: i32,
  row: i32,
  sigmaRad: f32,
  samples: i32,
): void {
  resetStack();
  const height = rows * stride;
  const width = 2 * height;
  const middle = row * stride + (stride >> 1);
  const weights = push(width * 2 + 32);
  const end = sums + rows * 32;
  const reach = <i32>((RADIUS * sigmaRad * float(height)) / PI);
  for (let at = sums; at < end; at += 16) v128.store(at, splat(0));
  let total: f32 = 0;
  for (let other = max(0, middle - reach); other <= min(height - 1, middle + reach); other++) {
    const count = weigh(weights, middle, other, width, height, sigmaRad, ringArea(other, height, samples));
    if (count > 0) total += convolve(from + <usize>other * width * 16, width, weights, count, stride, sums);
  }
  for (let at = sums; at < end; at += 16) v128.store(at, times(v128.load(at), 1 / total));
}
