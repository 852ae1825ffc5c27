/**
 * The filter for suns: a B-spline as wide as the sample. Its spectrum is zero where the sample grid would alias, so
 * the samples add up to the sun's energy wherever it falls. That holds only if the width does not jump from one level
 * to the next, so it reads a finer level than Lanczos does, and narrows by the blur that the level already has.
 */
import { pop, push } from '../block';
import { bell, normalize } from '../math';
import { U, U_SPAN, V, V_SPAN } from '../planes';
import { counting, float, mad, plus, splat, times, toFloat } from '../simd';
import { readRun } from './pyramid';
import { tapLevelX, tapLevelY } from './taps';
import { Texture } from './texture';

/** Three vectors of weights. */
const MAX_TAPS = 12;
/** A sample spans up to 3 texels of the finer level. A bell is three widths long, so one of this width still fits the taps. */
const WIDEST_SPAN: f32 = 3.5;
/** A sample that straddles a sprite's edge lies a little beyond ½. One further out reads what it would read here. */
const FURTHEST_PLACE: f32 = 0.6;

@unmanaged
class Axis {
  first: i32;
  taps: i32;

  get weights(): usize {
    return changetype<usize>(this) + offsetof<Axis>();
  }
}

function weigh(level: i32, size: i32, place: f32, span: f32): Axis {
  // Tents have given level n a variance of (1 − 4⁻ⁿ)/4 of its texels squared; a bell of width w has w²/4.
  const texels = min<f32>(span * <f32>size, WIDEST_SPAN);
  const width = sqrt(max<f32>(1, texels * texels - 1 + 1 / float(1 << min(2 * level, 30))));
  const centre = (min<f32>(max<f32>(place, -FURTHEST_PLACE), FURTHEST_PLACE) + 0.5) * <f32>size - 0.5;

  const axis = changetype<Axis>(push(offsetof<Axis>() + MAX_TAPS * 4));
  axis.first = <i32>ceil(centre - 1.5 * width);
  axis.taps = <i32>floor(centre + 1.5 * width) - axis.first + 1;
  for (let tap = 0; tap < MAX_TAPS; tap += 4) {
    v128.store(axis.weights + tap * 4, bell(times(plus(toFloat(counting(axis.first + tap)), -centre), 1 / width)));
  }
  normalize(axis.weights, MAX_TAPS / 4);
  return axis;
}

export function filterSmoothly(texture: Texture, p: usize): v128 {
  const levelX = max(tapLevelX(p) - 1, 0);
  const levelY = max(tapLevelY(p) - 1, 0);
  const line = push(MAX_TAPS * 16);
  const across = weigh(levelX, texture.widthAt(levelX), load<f32>(p, U), load<f32>(p, U_SPAN));
  const down = weigh(levelY, texture.heightAt(levelY), load<f32>(p, V), load<f32>(p, V_SPAN));
  let sum = splat(0);
  for (let y = 0; y < down.taps; y++) {
    readRun(texture, levelX, levelY, across.first, down.first + y, across.taps, line);
    let row = splat(0);
    for (let x = 0; x < across.taps; x++)
      row = mad(v128.load(line + x * 16), v128.load32_splat(across.weights + x * 4), row);
    sum = mad(row, v128.load32_splat(down.weights + y * 4), sum);
  }
  pop(line);
  return sum;
}
