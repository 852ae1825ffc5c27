/**
 * Halves a picture a row at a time, as it is decoded, with the filter that builds a pyramid. Rows are premultiplied
 * RGBA floats. Beyond its edges the picture is mirrored, which keeps its total light.
 */
import { HALVING_TAPS, Ringing, Texel } from '../../codes';
import { Address } from '../planes';
import { firstTap, halve, HALVING_WEIGHTS_BYTES, weighHalving } from './halve';
import { readTexel, texelBytes, writeTexel } from './texel';

/** How bright the picture usually is cannot be known yet, so a sun or a star is judged against its surroundings alone. */
const NO_TYPICAL_BRIGHTNESS: f32 = 1e-12;

export function copyTexels(to: Address, toFormat: Texel, from: Address, fromFormat: Texel, count: usize): void {
  const toBytes = texelBytes(toFormat);
  const fromBytes = texelBytes(fromFormat);
  for (const end = from + count * fromBytes; from < end; from += fromBytes, to += toBytes)
    writeTexel(toFormat, to, readTexel(fromFormat, from));
}

function halved(size: i32): i32 {
  return (size + 1) >> 1;
}

function mirrored(index: i32, size: i32): i32 {
  while (<u32>index >= <u32>size) index = index < 0 ? -1 - index : 2 * size - 1 - index;
  return index;
}

/** The first of the twelve old texels, along an axis of `oldSize`, that make up new texel `index`. It may be outside. */
export function firstOldTexel(index: i32, oldSize: i32): i32 {
  return firstTap(index, <f64>oldSize / halved(oldSize));
}

function weighTexel(weights: usize, index: i32, oldSize: i32): void {
  const ratio = <f64>oldSize / halved(oldSize);
  weighHalving(weights, <f32>(firstTap(index, ratio) + 0.5 - (index + 0.5) * ratio), <f32>ratio);
}

/** The room for the weights of a row. An even width halves exactly, and every texel then has the same ones. */
export function rowWeightsBytes(oldWidth: i32): i32 {
  return (oldWidth & 1 ? halved(oldWidth) : 1) * <i32>HALVING_WEIGHTS_BYTES;
}

export function weighRow(weights: Address, oldWidth: i32): void {
  const end = weights + rowWeightsBytes(oldWidth);
  for (let x = 0; weights < end; x++, weights += HALVING_WEIGHTS_BYTES) weighTexel(weights, x, oldWidth);
}

/** `row` must have room for twelve more texels on each side. */
export function halveAlongRow(out: Address, row: Address, oldWidth: i32, weights: Address, ringing: Ringing): void {
  for (let beyond = 0; beyond < HALVING_TAPS; beyond++) {
    v128.store(row - (1 + beyond) * 16, v128.load(row + mirrored(-1 - beyond, oldWidth) * 16));
    v128.store(row + (oldWidth + beyond) * 16, v128.load(row + mirrored(oldWidth + beyond, oldWidth) * 16));
  }
  const ratio = <f64>oldWidth / halved(oldWidth);
  const weightsStep = oldWidth & 1 ? HALVING_WEIGHTS_BYTES : 0;
  for (let x = 0; x < halved(oldWidth); x++, out += 16, weights += weightsStep)
    v128.store(out, halve(row + firstTap(x, ratio) * 16, 16, weights, ringing, NO_TYPICAL_BRIGHTNESS, false));
}

/**
 * Writes new row `y` from the old rows around it. Old row r lies in `ring` at r modulo twelve.
 * `scratch` has room for 512 bytes.
 */
export function halveDownRows(
  out: Address,
  ring: Address,
  width: i32,
  y: i32,
  oldHeight: i32,
  scratch: Address,
  ringing: Ringing,
): void {
  const window = scratch + HALVING_WEIGHTS_BYTES;
  const rows = window + HALVING_TAPS * 16;
  weighTexel(scratch, y, oldHeight);
  for (let tap = 0; tap < HALVING_TAPS; tap++) {
    const row = mirrored(firstOldTexel(y, oldHeight) + tap, oldHeight);
    store<usize>(rows + tap * 4, ring + (row % HALVING_TAPS) * width * 16);
  }
  for (let at: usize = 0; at < <usize>width * 16; at += 16) {
    for (let tap: usize = 0; tap < <usize>HALVING_TAPS; tap++)
      v128.store(window + tap * 16, v128.load(load<usize>(rows + tap * 4) + at));
    v128.store(out + at, halve(window, 16, scratch, ringing, NO_TYPICAL_BRIGHTNESS, false));
  }
}
