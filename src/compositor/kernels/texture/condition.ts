/** Makes decoded pixels fit to be filtered. */
import { ChannelType, Texel } from '../../codes';
import { srgbToLinear } from '../math';
import { Address } from '../planes';
import { abs, below, brightest, clamp, mul, splat, times } from '../simd';
import { texelBytes, widenBytes, widenWords, writeTexel } from './texel';

/** Light with no alpha, as OpenEXR allows, gets this much, so that it survives being made straight. */
const FAINT_ALPHA: f32 = 1e-9;

const HALF_ONE: u16 = 0x3c00;

export function allFinite(start: Address, count: usize): bool {
  const end = start + count * 4;
  let sound = i32x4.splat(-1);
  for (; start + 16 <= end; start += 16) sound = v128.and(sound, below(abs(v128.load(start)), Infinity));
  for (; start < end; start += 4) if (!isFinite(load<f32>(start))) return false;
  return i32x4.all_true(sound);
}

/** NaN becomes 0, and infinity the largest finite value among the `count` floats. Returns how many it replaced. */
export function repairFloats(start: Address, count: usize): i32 {
  const end = start + count * 4;
  let largest: f32 = 0;
  for (let at = start; at < end; at += 4) {
    const value = load<f32>(at);
    if (value > largest && value < Infinity) largest = value;
  }
  let replaced = 0;
  for (let at = start; at < end; at += 4) {
    const value = load<f32>(at);
    if (isFinite(value)) continue;
    store<f32>(at, isNaN(value) ? 0 : copysign(largest, value));
    replaced++;
  }
  return replaced;
}

/** If every alpha is full, packs the pixels into three channels where they are, and says so. */
export function dropFullAlpha(start: Address, pixels: usize, type: ChannelType): bool {
  const size: usize = type == ChannelType.U8 ? 1 : type == ChannelType.F32 ? 4 : 2;
  const fullWord: u16 = type == ChannelType.F16 ? HALF_ONE : 65535;
  const end = start + pixels * 4 * size;
  for (let at = start + 3 * size; at < end; at += 4 * size) {
    const full = size == 1 ? load<u8>(at) == 255 : size == 2 ? load<u16>(at) == fullWord : load<f32>(at) == 1;
    if (!full) return false;
  }
  // Each store spills into the next pixel's place, but never as far as one that is still to be read.
  for (let from = start, to = start; from < end; from += 4 * size, to += 3 * size) {
    if (size == 1) store<u32>(to, load<u32>(from));
    else if (size == 2) store<u64>(to, load<u64>(from));
    else v128.store(to, v128.load(from));
  }
  return true;
}

function premultiplied(color: v128, alpha: f32): v128 {
  return f32x4.replace_lane(mul(color, splat(alpha)), 3, alpha);
}

export function premultiplyFloats(start: Address, pixels: usize, already: bool): void {
  for (let at = start, end = start + pixels * 16; at < end; at += 16) {
    const color = v128.load(at);
    const alpha = f32x4.extract_lane(clamp(color, 0, 1), 3);
    const glows = alpha < FAINT_ALPHA && brightest(color) > 0;
    v128.store(at, already ? f32x4.replace_lane(color, 3, glows ? FAINT_ALPHA : alpha) : premultiplied(color, alpha));
  }
}

/** Turns integer pixels into texels of another `format`, decoding sRGB on the way if they are to be `linear`. */
export function convertPixels(
  from: Address,
  type: ChannelType,
  channels: i32,
  alreadyPremultiplied: bool,
  pixels: usize,
  to: Address,
  format: Texel,
  linear: bool,
): void {
  const step: usize = type == ChannelType.U8 ? channels : 2 * channels;
  for (const end = from + pixels * step; from < end; from += step, to += texelBytes(format)) {
    let color = type == ChannelType.U8 ? times(widenBytes(from), 1.0 / 255) : times(widenWords(from), 1.0 / 65535);
    const alpha: f32 = channels == 4 ? f32x4.extract_lane(color, 3) : 1;
    if (alreadyPremultiplied && alpha > 0) color = times(color, 1 / alpha);
    writeTexel(format, to, premultiplied(linear ? srgbToLinear(color) : color, alpha));
  }
}
