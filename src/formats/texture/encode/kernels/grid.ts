/** Rounds a line's endpoints to those that a mode can store. A code is decoded as floor(code × step + offset). */
import { add, all, clamp, COLOR_BYTES, mul, square, sub, toIntegers } from './lanes';
import { CODES, DECODED, IDEAL, LEVER } from './line';

/** Just short of half a step, so that a value which is on the grid stays there. */
const NEARLY_HALF: f32 = 0.49;

/** The step of codes that are widened to a byte by repeating their top bits. */
export function byteStep(bits: i32): v128 {
  return all((<f32>((1 << bits) + 1) * <f32>(1 << (8 - bits))) / <f32>(1 << bits));
}

function roundEndpoint(at: usize, wanted: v128, step: v128, offset: v128, lastCode: v128): v128 {
  // The last code is decoded to a whole number, and those below it fall evenly on either side of a line to there.
  const evenStep = f32x4.div(sub(f32x4.floor(add(mul(lastCode, step), offset)), offset), lastCode);
  const code = f32x4.nearest(clamp(f32x4.div(sub(wanted, offset), evenStep), all(0), lastCode));
  const decoded = f32x4.floor(add(mul(code, step), offset));
  v128.store(at, toIntegers(code), CODES);
  v128.store(at, decoded, DECODED);
  return sub(decoded, v128.load(at, IDEAL));
}

/**
 * Rounds one channel of both endpoints, and returns how far they moved, squared. Neither moves a whole step.
 * Rounding `outwards` keeps all texels between them, which gives a nearly flat block the shades between two codes.
 */
export function roundChannel(
  line: usize,
  channel: i32,
  step: v128,
  offset: v128,
  lastCode: v128,
  outwards: bool,
): v128 {
  const at = line + channel;
  const first = v128.load(at, IDEAL);
  const second = v128.load(at, IDEAL + COLOR_BYTES);
  const reach = mul(step, all(NEARLY_HALF));
  const back = f32x4.neg(reach);
  const widening = outwards ? v128.bitselect(reach, back, f32x4.ge(second, first)) : all(0);
  const firstMove = roundEndpoint(at, sub(first, widening), step, offset, lastCode);
  const push = clamp(sub(widening, mul(firstMove, v128.load(line, LEVER))), back, reach);
  return add(square(firstMove), square(roundEndpoint(at + COLOR_BYTES, add(second, push), step, offset, lastCode)));
}

/** The same for all three channels. */
export function roundLine(line: usize, step: v128, offset: v128, lastCode: v128, outwards: bool): v128 {
  let moved = all(0);
  for (let channel = 0; channel < COLOR_BYTES; channel += 16) {
    moved = add(moved, roundChannel(line, channel, step, offset, lastCode, outwards));
  }
  return moved;
}
