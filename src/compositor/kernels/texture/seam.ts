/**
 * Mends a map whose left and right ends do not meet. Each end takes half of the step between them, and the correction
 * fades out over some columns. Nothing is mirrored or repeated, so no object gains a ghost.
 *
 * The step differs from row to row, and would draw a streak along each. So at d columns from the seam it is first
 * blurred over about d rows, much as it would spread in a solution of Laplace's equation.
 */
import { exp2, log2 } from '../math';
import { Address } from '../planes';
import { float, mad, max, mix, plus, saturate, splat, sub, times } from '../simd';
import { readTexel, texelBytes, writeTexel } from './texel';
import { Texture } from './texture';

/** Colours are compared as log(colour + knee): well above the knee a step is a ratio, and below it a difference. */
function toLog(color: v128, knee: f32): v128 {
  return log2(max(plus(color, knee), splat(knee / 2)));
}

function texelAt(texture: Texture, x: i32, y: i32): usize {
  return load<usize>(texture.slot(0, 0, y)) + x * texelBytes(texture.format);
}

function correct(texture: Texture, x: i32, y: i32, stops: v128, knee: f32): void {
  const at = texelAt(texture, x, y);
  const color = readTexel(texture.format, at);
  const corrected = mad(plus(color, knee), plus(exp2(stops), -1), color);
  // Only a colour that was already negative may be so now.
  const held = max(corrected, f32x4.min(color, splat(0)));
  writeTexel(texture.format, at, f32x4.replace_lane(held, 3, f32x4.extract_lane(saturate(held), 3)));
}

/** An exponential blur down the rows, and then back up. */
function blurRows(from: usize, to: usize, rows: i32, radius: f32): void {
  const kept = splat(radius / (radius + 1));
  let mean = v128.load(from);
  for (let y = 0; y < rows; y++) v128.store(to + y * 16, (mean = mix(v128.load(from + y * 16), mean, kept)));
  for (let y = rows - 1; y >= 0; y--) v128.store(to + y * 16, (mean = mix(v128.load(to + y * 16), mean, kept)));
}

/** Changes `columns` columns at each end, in place. `scratch` has room for two vectors a row. */
export function blendSeam(texture: Texture, columns: i32, knee: f32, scratch: Address): void {
  const last = texture.width - 1;
  const steps = scratch;
  const blurred = scratch + texture.height * 16;
  for (let y = 0; y < texture.height; y++) {
    const left = toLog(readTexel(texture.format, texelAt(texture, 0, y)), knee);
    v128.store(steps + y * 16, sub(toLog(readTexel(texture.format, texelAt(texture, last, y)), knee), left));
  }
  for (let x = 0; x < columns; x++) {
    blurRows(steps, blurred, texture.height, float(x));
    const t: f32 = 1 - float(x) / float(columns);
    const share: f32 = (t * t * (3 - 2 * t)) / 2;
    for (let y = 0; y < texture.height; y++) {
      correct(texture, x, y, times(v128.load(blurred + y * 16), share), knee);
      correct(texture, last - x, y, times(v128.load(blurred + y * 16), -share), knee);
    }
  }
}
