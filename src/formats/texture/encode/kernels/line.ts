/**
 * A line through colour space, on which each texel of a subset picks a place. Every BC format is made of these.
 * A line is a record of vectors, at these offsets.
 */
import { add, all, BLUE, clamp, COLOR_BYTES, dot, GREEN, mul, ratio, square, sub, toIntegers } from './lanes';

/** How much each texel's error counts. It is 0 for those of another subset. */
export const SHARES = 0;
/** Each texel's place on the line, as an integer. */
export const INDICES = SHARES + 256;
/** The two endpoints: as they would ideally be, as the integers that are stored, and as those are decoded. */
export const IDEAL = INDICES + 256;
export const CODES = IDEAL + 2 * COLOR_BYTES;
export const DECODED = CODES + 2 * COLOR_BYTES;
export const MEAN = DECODED + 2 * COLOR_BYTES;
/** The squared error that is left in each channel. */
export const ERRORS = MEAN + COLOR_BYTES;
/** How far the second endpoint should move against the first one's rounding, to keep the texels between in place. */
export const LEVER = ERRORS + COLOR_BYTES;
/** The texel whose index is stored without its top bit. */
export const ANCHOR = LEVER + 16;
/** The indices of the first eight texels as one word, and then those of the rest. */
export const PACKED = ANCHOR + 16;
const LINE_BYTES = PACKED + 32;

/** The line of a whole block, those of its two subsets, and that of a channel on its own. */
export const WHOLE = memory.data(LINE_BYTES, 16);
export const SUBSET_0 = memory.data(LINE_BYTES, 16);
export const SUBSET_1 = memory.data(LINE_BYTES, 16);
export const CHANNEL = memory.data(LINE_BYTES, 16);

/** How far along the line that was last fitted each texel lies from the mean. */
export const PROJECTIONS = memory.data(256, 16);

export function shareEqually(line: usize): void {
  for (let texel = 0; texel < 16; texel++) v128.store(line + 16 * texel, all(1), SHARES);
}

function findMean(line: usize, colors: usize): void {
  let total = all(0),
    red = total,
    green = total,
    blue = total;
  for (let texel = 0; texel < 16; texel++, colors += COLOR_BYTES) {
    const share = v128.load(line + 16 * texel, SHARES);
    total = add(total, share);
    red = add(red, mul(share, v128.load(colors)));
    green = add(green, mul(share, v128.load(colors, GREEN)));
    blue = add(blue, mul(share, v128.load(colors, BLUE)));
  }
  v128.store(line, ratio(red, total), MEAN);
  v128.store(line, ratio(green, total), MEAN + GREEN);
  v128.store(line, ratio(blue, total), MEAN + BLUE);
}

const AXIS = memory.data(COLOR_BYTES, 16);

/** The direction in which the colours vary most, by power iteration on their covariance. It is 0 in a flat block. */
function findAxis(line: usize, colors: usize): void {
  let rr = all(0),
    gg = rr,
    bb = rr,
    rg = rr,
    rb = rr,
    gb = rr;
  for (let texel = 0; texel < 16; texel++, colors += COLOR_BYTES) {
    const share = v128.load(line + 16 * texel, SHARES);
    const r = sub(v128.load(colors), v128.load(line, MEAN));
    const g = sub(v128.load(colors, GREEN), v128.load(line, MEAN + GREEN));
    const b = sub(v128.load(colors, BLUE), v128.load(line, MEAN + BLUE));
    rr = add(rr, mul(mul(share, r), r));
    rg = add(rg, mul(mul(share, r), g));
    rb = add(rb, mul(mul(share, r), b));
    gg = add(gg, mul(mul(share, g), g));
    gb = add(gb, mul(mul(share, g), b));
    bb = add(bb, mul(mul(share, b), b));
  }
  // The row of the channel that varies most is never at right angles to the answer, as a fixed start could be.
  const isRed = f32x4.ge(rr, f32x4.pmax(gg, bb));
  const isGreen = f32x4.ge(gg, bb);
  let r = v128.bitselect(rr, v128.bitselect(rg, rb, isGreen), isRed);
  let g = v128.bitselect(rg, v128.bitselect(gg, gb, isGreen), isRed);
  let b = v128.bitselect(rb, v128.bitselect(gb, bb, isGreen), isRed);
  const shrink = ratio(all(1), add(add(rr, gg), bb));
  for (let turn = 0; turn < 2; turn++) {
    const nextR = mul(dot(rr, rg, rb, r, g, b), shrink);
    const nextG = mul(dot(rg, gg, gb, r, g, b), shrink);
    b = mul(dot(rb, gb, bb, r, g, b), shrink);
    r = nextR;
    g = nextG;
  }
  const toUnit = ratio(all(1), f32x4.sqrt(dot(r, g, b, r, g, b)));
  v128.store(AXIS, mul(r, toUnit));
  v128.store(AXIS, mul(g, toUnit), GREEN);
  v128.store(AXIS, mul(b, toUnit), BLUE);
}

/** Lays the ideal endpoints along the colours' main axis, as far out as the texels go. */
export function fitLine(line: usize, colors: usize): void {
  findMean(line, colors);
  findAxis(line, colors);
  let low = all(0),
    high = low;
  for (let texel = 0; texel < 16; texel++, colors += COLOR_BYTES) {
    const r = sub(v128.load(colors), v128.load(line, MEAN));
    const g = sub(v128.load(colors, GREEN), v128.load(line, MEAN + GREEN));
    const b = sub(v128.load(colors, BLUE), v128.load(line, MEAN + BLUE));
    const isMember = f32x4.gt(v128.load(line + 16 * texel, SHARES), all(0));
    const along = v128.and(dot(r, g, b, v128.load(AXIS), v128.load(AXIS, GREEN), v128.load(AXIS, BLUE)), isMember);
    v128.store(PROJECTIONS + 16 * texel, along);
    low = f32x4.pmin(low, along);
    high = f32x4.pmax(high, along);
  }
  for (let channel = 0; channel < COLOR_BYTES; channel += 16) {
    const mean = v128.load(line + channel, MEAN);
    v128.store(line + channel, add(mean, mul(low, v128.load(AXIS + channel))), IDEAL);
    v128.store(line + channel, add(mean, mul(high, v128.load(AXIS + channel))), IDEAL + COLOR_BYTES);
  }
  v128.store(line, all(0), LEVER);
}

/** How far an index lies towards the second endpoint. Decoders round that to 64ths. */
export function weightOf(index: v128, lastIndex: f32): v128 {
  return mul(f32x4.nearest(mul(index, all(64 / lastIndex))), all(1.0 / 64));
}

/** What a decoder gives, less `wanted`. It rounds halves up, hence the nudge. */
export function missOf(first: v128, span: v128, weight: v128, wanted: v128): v128 {
  return sub(f32x4.nearest(add(add(first, all(1.0 / 256)), mul(span, weight))), wanted);
}

const WEIGHTS = memory.data(256, 16);

/** Gives each texel the nearest of the places 0 to `lastIndex` between the decoded endpoints. Returns the error. */
export function chooseIndices(line: usize, colors: usize, lastIndex: f32): v128 {
  const r0 = v128.load(line, DECODED);
  const g0 = v128.load(line, DECODED + GREEN);
  const b0 = v128.load(line, DECODED + BLUE);
  const dr = sub(v128.load(line, DECODED + COLOR_BYTES), r0);
  const dg = sub(v128.load(line, DECODED + COLOR_BYTES + GREEN), g0);
  const db = sub(v128.load(line, DECODED + COLOR_BYTES + BLUE), b0);
  const scale = ratio(all(lastIndex), dot(dr, dg, db, dr, dg, db));
  for (let texel = 0, at = colors; texel < 16; texel++, at += COLOR_BYTES) {
    const along = dot(sub(v128.load(at), r0), sub(v128.load(at, GREEN), g0), sub(v128.load(at, BLUE), b0), dr, dg, db);
    const index = f32x4.nearest(clamp(mul(along, scale), all(0), all(lastIndex)));
    v128.store(line + 16 * texel, toIntegers(index), INDICES);
    v128.store(WEIGHTS + 16 * texel, weightOf(index, lastIndex));
  }
  let red = all(0),
    green = red,
    blue = red;
  for (let texel = 0, at = colors; texel < 16; texel++, at += COLOR_BYTES) {
    const share = v128.load(line + 16 * texel, SHARES);
    const weight = v128.load(WEIGHTS + 16 * texel);
    red = add(red, mul(share, square(missOf(r0, dr, weight, v128.load(at)))));
    green = add(green, mul(share, square(missOf(g0, dg, weight, v128.load(at, GREEN)))));
    blue = add(blue, mul(share, square(missOf(b0, db, weight, v128.load(at, BLUE)))));
  }
  v128.store(line, red, ERRORS);
  v128.store(line, green, ERRORS + GREEN);
  v128.store(line, blue, ERRORS + BLUE);
  return add(add(red, green), blue);
}

/** Moves the ideal endpoints to where they best suit the indices: a regression of the colours on their weights. */
export function refitLine(line: usize, colors: usize, lastIndex: f32): void {
  let total = all(0),
    sum = total,
    squares = total,
    red = total,
    green = total,
    blue = total;
  for (let texel = 0; texel < 16; texel++, colors += COLOR_BYTES) {
    const share = v128.load(line + 16 * texel, SHARES);
    const weight = weightOf(f32x4.convert_i32x4_s(v128.load(line + 16 * texel, INDICES)), lastIndex);
    const shared = mul(share, weight);
    total = add(total, share);
    sum = add(sum, shared);
    squares = add(squares, mul(shared, weight));
    red = add(red, mul(shared, sub(v128.load(colors), v128.load(line, MEAN))));
    green = add(green, mul(shared, sub(v128.load(colors, GREEN), v128.load(line, MEAN + GREEN))));
    blue = add(blue, mul(shared, sub(v128.load(colors, BLUE), v128.load(line, MEAN + BLUE))));
  }
  const meanWeight = ratio(sum, total);
  const variance = sub(squares, mul(sum, meanWeight));
  // Where all texels have one index there is no slope to find, and the line keeps the one that it has.
  const hasSlope = f32x4.gt(variance, mul(total, all(1e-5)));
  refitChannel(line, ratio(red, variance), meanWeight, hasSlope);
  refitChannel(line + GREEN, ratio(green, variance), meanWeight, hasSlope);
  refitChannel(line + BLUE, ratio(blue, variance), meanWeight, hasSlope);
  v128.store(line, ratio(sub(sum, squares), squares), LEVER);
}

function refitChannel(channel: usize, slope: v128, meanWeight: v128, hasSlope: v128): void {
  const before = sub(v128.load(channel, DECODED + COLOR_BYTES), v128.load(channel, DECODED));
  const span = v128.bitselect(slope, before, hasSlope);
  const first = sub(v128.load(channel, MEAN), mul(span, meanWeight));
  v128.store(channel, first, IDEAL);
  v128.store(channel, add(first, span), IDEAL + COLOR_BYTES);
}

/**
 * Makes `line` that of one channel of bytes, from its greatest value to its least, so that both stay exact.
 * Returns the error.
 */
export function fitChannel(line: usize, values: usize, lastIndex: f32): v128 {
  let low = all(255),
    high = all(0),
    error = high;
  for (let texel = 0; texel < 16; texel++) {
    low = f32x4.pmin(low, v128.load(values + 16 * texel));
    high = f32x4.pmax(high, v128.load(values + 16 * texel));
  }
  const scale = ratio(all(lastIndex), sub(high, low));
  for (let texel = 0; texel < 16; texel++) {
    const value = v128.load(values + 16 * texel);
    const index = f32x4.nearest(mul(sub(high, value), scale));
    v128.store(line + 16 * texel, toIntegers(index), INDICES);
    error = add(error, square(missOf(high, sub(low, high), weightOf(index, lastIndex), value)));
  }
  v128.store(line, toIntegers(high), CODES);
  v128.store(line, toIntegers(low), CODES + COLOR_BYTES);
  return error;
}
