/** Makes decoded pixels fit to be filtered. */
import { ChannelType, Texel } from '../../codes';
import { toHalf, widenHalves } from '../half';
import { srgbToLinear } from '../math';
import { Address } from '../planes';
import { brightest, clamp, mul, splat, times } from '../simd';
import { readTexel, texelBytes, widenBytes, widenWords, writeTexel } from './texel';

/** Light with no alpha, as OpenEXR allows, gets this much, so that it survives being made straight. */
const FAINT_ALPHA: f32 = 1e-9;

const HALF_ONE: u16 = 0x3c00;
const HALF_INFINITY = 0x7c00;

/** `type` is that of floats or of halves. NaN and infinity have every bit of their exponent set. */
export function allFinite(start: Address, count: usize, type: ChannelType): bool {
  const isHalf = type == ChannelType.F16;
  const end = start + count * (isHalf ? 2 : 4);
  const exponents = isHalf ? i16x8.splat(<i16>HALF_INFINITY) : splat(Infinity);
  let highest = splat(0);
  for (; start + 16 <= end; start += 16) highest = i16x8.max_u(highest, v128.and(v128.load(start), exponents));
  for (; start < end; start += isHalf ? 2 : 4) if (!isFinite(valueAt(start, isHalf))) return false;
  return !v128.any_true(v128.and(i16x8.eq(highest, exponents), exponents));
}

function valueAt(at: usize, isHalf: bool): f32 {
  if (!isHalf) return load<f32>(at);
  const bits: i32 = load<u16>(at);
  if ((bits & HALF_INFINITY) != HALF_INFINITY) return f32x4.extract_lane(widenHalves(at), 0);
  return bits & 0x3ff ? NaN : bits & 0x8000 ? -Infinity : Infinity;
}

/** NaN becomes 0, and infinity the largest finite value among the `count`. Returns how many it replaced. */
export function repairFloats(start: Address, count: usize, type: ChannelType): i32 {
  const isHalf = type == ChannelType.F16;
  const size: usize = isHalf ? 2 : 4;
  const end = start + count * size;
  let largest: f32 = 0;
  for (let at = start; at < end; at += size) {
    const value = valueAt(at, isHalf);
    if (value > largest && value < Infinity) largest = value;
  }
  let replaced = 0;
  for (let at = start; at < end; at += size) {
    const value = valueAt(at, isHalf);
    if (isFinite(value)) continue;
    const sound: f32 = isNaN(value) ? 0 : copysign(largest, value);
    if (isHalf) v128.store16_lane(at, toHalf(splat(sound)), 0);
    else store<f32>(at, sound);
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

/** `format` is that of RGBA floats or halves. */
export function premultiplyFloats(start: Address, pixels: usize, format: Texel, already: bool): void {
  const bytes = texelBytes(format);
  for (let at = start, end = start + pixels * bytes; at < end; at += bytes) {
    const color = readTexel(format, at);
    const alpha = f32x4.extract_lane(clamp(color, 0, 1), 3);
    const glows = alpha < FAINT_ALPHA && brightest(color) > 0;
    writeTexel(
      format,
      at,
      already ? f32x4.replace_lane(color, 3, glows ? FAINT_ALPHA : alpha) : premultiplied(color, alpha),
    );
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
