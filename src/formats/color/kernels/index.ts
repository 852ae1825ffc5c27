/** The steps of a colour conversion, in AssemblyScript. Each works on a strip of `count` pixels, one to a vector. */
import { GAIN_ENTRIES, GAIN_MAP, GAIN_SUBSTEPS, GAINS, OFFSETS, PLACEMENT } from '../layout';
import { COLUMNS, FROM_ROOT, LIGHT, PACKED, TO_LIGHT, WEIGHTS } from '../layout';

function lightEnd(count: usize): usize {
  return <usize>LIGHT + 16 * count;
}

function integerAt(pixel: usize, channel: usize, wide: bool): usize {
  return wide ? load<u16>(pixel + 2 * channel) : load<u8>(pixel + channel);
}

/** Looks up three floats. The fourth lane is that of `rest`. */
function gather(table: usize, red: usize, green: usize, blue: usize, rest: v128): v128 {
  const first = v128.load_lane<f32>(table + 4 * red, rest, 0);
  return v128.load_lane<f32>(table + 4 * blue, v128.load_lane<f32>(table + 4 * green, first, 1), 2);
}

function gatherLanes(table: usize, indices: v128, rest: v128): v128 {
  const red = i32x4.extract_lane(indices, 0);
  return gather(table, red, i32x4.extract_lane(indices, 1), i32x4.extract_lane(indices, 2), rest);
}

/** Adding 2²³ rounds a small positive float to a whole number, and leaves that number in its low bits. */
function rounded(value: v128): v128 {
  return i32x4.sub(f32x4.add(value, f32x4.splat(8388608)), f32x4.splat(8388608));
}

function fourBytes(at: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(at)));
}

function lerp(from: v128, to: v128, fraction: f32): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), f32x4.splat(fraction)));
}

function clamped(value: v128): v128 {
  return f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), value));
}

/** Without an alpha channel, the fourth lane holds a finite number of no meaning. That goes for every reader here. */
export function readIntegers(count: usize, channels: usize, wide: bool): void {
  const step: usize = wide ? 2 * channels : channels;
  const unit: f32 = wide ? 1.0 / 65535 : 1.0 / 255;
  for (let from: usize = PACKED, to: usize = LIGHT; to < lightEnd(count); from += step, to += 16) {
    const alpha = f32x4.splat(<f32>(<i32>integerAt(from, 3, wide)) * unit);
    const red = integerAt(from, 0, wide);
    v128.store(to, gather(TO_LIGHT, red, integerAt(from, 1, wide), integerAt(from, 2, wide), alpha));
  }
}

/** The table holds what a mantissa of 1 is worth under each exponent. */
export function readRgbe(count: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const unit = v128.load32_splat(TO_LIGHT + 4 * <usize>load<u8>(PACKED + 4 * i + 3));
    v128.store(LIGHT + 16 * i, f32x4.mul(fourBytes(PACKED + 4 * i), unit));
  }
}

export function readFloats(count: usize, channels: usize): void {
  const kept = channels == 4 ? i32x4.splat(-1) : i32x4(-1, -1, -1, 0);
  for (let i: usize = 0; i < count; i++)
    v128.store(LIGHT + 16 * i, v128.and(v128.load(PACKED + 4 * channels * i), kept));
}

/** Multiplies each colour by the table's gain for its luminance. */
export function applyHlgGain(count: usize): void {
  const weights = v128.load(WEIGHTS);
  for (let at: usize = LIGHT; at < lightEnd(count); at += 16) {
    const light = v128.load(at);
    const parts = f32x4.mul(light, weights);
    const luminance = f32x4.extract_lane(parts, 0) + f32x4.extract_lane(parts, 1) + f32x4.extract_lane(parts, 2);
    const root = f32x4.extract_lane(f32x4.sqrt(f32x4.sqrt(clamped(f32x4.splat(luminance)))), 0);
    const gain = v128.load32_splat(FROM_ROOT + 4 * <usize>(root * 65535 + 0.5));
    v128.store(at, f32x4.mul(light, f32x4.replace_lane(gain, 3, 1)));
  }
}

/** Bilinear, between the centres of the map's pixels. Past its last column and row, the weight is 0. */
function gainAt(place: v128, mapWidth: i32): v128 {
  const u = f32x4.extract_lane(place, 0);
  const v = f32x4.extract_lane(place, 1);
  const above = <usize>GAIN_MAP + 3 * (<usize>v * mapWidth + <usize>u);
  const below = above + 3 * mapWidth;
  const across = u - floor<f32>(u);
  const upper = lerp(fourBytes(above), fourBytes(above + 3), across);
  const value = lerp(upper, lerp(fourBytes(below), fourBytes(below + 3), across), v - floor<f32>(v));
  const indices = rounded(f32x4.mul(value, f32x4.splat(<f32>GAIN_SUBSTEPS)));
  return gatherLanes(GAINS, i32x4.add(indices, i32x4(0, GAIN_ENTRIES, 2 * GAIN_ENTRIES, 0)), f32x4.splat(1));
}

/** The strip starts at pixel `first` of a picture that is `width` wide. */
export function applyGainMap(count: usize, first: i32, width: i32, mapWidth: i32, mapHeight: i32): void {
  const last = f32x4.replace_lane(f32x4.splat(<f32>(mapWidth - 1)), 1, <f32>(mapHeight - 1));
  let x = first % width;
  let y = first / width;
  for (let at: usize = LIGHT; at < lightEnd(count); at += 16) {
    const across = f32x4.mul(v128.load(PLACEMENT + 16), f32x4.splat(<f32>x));
    const down = f32x4.mul(v128.load(PLACEMENT + 32), f32x4.splat(<f32>y));
    const place = f32x4.add(v128.load(PLACEMENT), f32x4.add(across, down));
    const gain = gainAt(f32x4.pmin(last, f32x4.pmax(f32x4.splat(0), place)), mapWidth);
    v128.store(at, f32x4.sub(f32x4.mul(f32x4.add(v128.load(at), v128.load(OFFSETS)), gain), v128.load(OFFSETS + 16)));
    if (++x == width) {
      x = 0;
      y++;
    }
  }
}

/** A pixel with a NaN or an infinity is left alone, since the matrix would turn all its channels into NaN. */
export function applyMatrix(count: usize): void {
  const first = v128.load(COLUMNS);
  const second = v128.load(COLUMNS + 16);
  const third = v128.load(COLUMNS + 32);
  for (let at: usize = LIGHT; at < lightEnd(count); at += 16) {
    const light = v128.load(at);
    if (v128.any_true(f32x4.sub(light, light))) continue;
    const red = f32x4.mul(first, v128.load32_splat(at));
    const green = f32x4.mul(second, v128.load32_splat(at + 4));
    const blue = f32x4.mul(third, v128.load32_splat(at + 8));
    v128.store(at, v128.shuffle<f32>(f32x4.add(f32x4.add(red, green), blue), light, 0, 1, 2, 7));
  }
}

/** Without an alpha channel, each pixel overwrites the fourth lane of the one before. So it is in `writeSrgb`. */
export function writeFloats(count: usize, channels: usize): void {
  for (let i: usize = 0; i < count; i++) v128.store(PACKED + 4 * channels * i, v128.load(LIGHT + 16 * i));
}

/** `steps` is the last index of the table. */
export function writeSrgb(count: usize, channels: usize, wide: bool, steps: f32): void {
  const step: usize = wide ? 2 * channels : channels;
  const scale = f32x4.replace_lane(f32x4.splat(steps), 3, wide ? 65535 : 255);
  for (let from: usize = LIGHT, to: usize = PACKED; from < lightEnd(count); from += 16, to += step) {
    const light = clamped(v128.load(from));
    const roots = v128.shuffle<f32>(f32x4.sqrt(light), light, 0, 1, 2, 7);
    const whole = rounded(f32x4.mul(roots, scale));
    const codes = gatherLanes(FROM_ROOT, whole, whole);
    const words = i16x8.narrow_i32x4_u(codes, codes);
    v128.store(to, wide ? words : i8x16.narrow_i16x8_u(words, words));
  }
}
