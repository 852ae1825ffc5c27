/**
 * What one scan of a progressive file adds to one block. After its coefficients, a block has a word with a bit for each
 * AC coefficient that is not zero. That word is all that later scans need to be read, so a block can be skimmed.
 */
import { nextDc, quantisersOf, storeCoefficient } from './entropy';
import { bitsOf, leading, quickToken, slowToken, stepOf, tokenOf, valueOf } from './huffman';
import { BLOCK_BYTES } from './layout';
import { Scan, top, window } from './scan';

export const NONZERO: usize = BLOCK_BYTES;

/** Each of these says whether the data was sound. */
export function readDc(scan: Scan, component: i32, block: usize): bool {
  const bits = window(top, scan.position);
  const quantiser = (<i32>load<u16>(quantisersOf(component))) << scan.shift;
  if (scan.refines) {
    store<i16>(block, load<i16>(block) + <i32>(bits >> 63) * quantiser);
    scan.position++;
    return true;
  }
  const token = tokenOf(scan.dcTable(component), bits);
  store<i16>(block, nextDc(scan, component, token) * quantiser);
  scan.position += bitsOf(token);
  return token != 0;
}

export function readBand(scan: Scan, component: i32, block: usize): bool {
  const quantisers = quantisersOf(component);
  const table = scan.acTable(component);
  const end = top;
  const last = scan.last;
  const shift = scan.shift;
  let nonzero = load<u64>(block, NONZERO);
  let at = scan.position;
  let ahead = window(end, at);
  let index = scan.first - 1;
  do {
    // As in a baseline block, the lookup uses what is left of the last window.
    let token = quickToken(table, ahead);
    const bits = window(end, at);
    if (token == 0 && (token = slowToken(table, bits)) == 0) return false;
    ahead = bits << bitsOf(token);
    at += bitsOf(token);
    if (stepOf(token) == 0) {
      scan.emptyBlocks = valueOf(token);
      break;
    }
    index += stepOf(token);
    if (index > last) return false;
    storeCoefficient(block, quantisers, index, valueOf(token) << shift);
    nonzero |= (<u64>(valueOf(token) != 0)) << index;
  } while (index < last);
  store<u64>(block, nonzero, NONZERO);
  scan.position = at;
  return true;
}

/** Appends `count` bits from `at` to `gathered`. A window is too short for the most that there can be. */
function gather(gathered: u64, end: usize, at: u32, count: i32): u64 {
  const bits = count <= 56 ? window(end, at) : (window(end, at) & ~0xff) | (window(end, at + 56) >> 56);
  return (gathered << count) | leading(bits, count);
}

/** Moves each of the coefficients in `known` away from zero if its bit is set. The lowest bit is the last one's. */
function correct(block: usize, quantisers: usize, known: u64, corrections: u64, shift: i32): void {
  do {
    const index = 63 - <i32>clz(known);
    const entry = quantisers + index * 4;
    const place = block + load<u16>(entry, 2);
    const value: i32 = load<i16>(place);
    store<i16>(place, value + (((<i32>corrections) & 1) << shift) * load<u16>(entry) * ((value >> 31) | 1));
    known ^= (<u64>1) << index;
  } while ((corrections >>= 1) != 0);
}

/** Clears the lowest `count` of the bits that are set. The usual counts take no branch. */
function skipZeros(zeros: u64, count: i32): u64 {
  zeros &= zeros - <u64>(count > 0);
  zeros &= zeros - <u64>(count > 1);
  return zeros & (zeros - <u64>(count > 2));
}

/**
 * A token's step counts only the coefficients that are still zero. Each of the others that it passes has a bit of
 * correction after the token. Those are gathered and applied together, which spares a loop for each token.
 */
export function refineBand(scan: Scan, component: i32, block: usize, skim: bool): bool {
  const quantisers = quantisersOf(component);
  const table = scan.acTable(component);
  const end = top;
  const shift = scan.shift;
  const band = ((<u64>-1) << scan.first) & ((<u64>-1) >> (63 - scan.last));
  let nonzero = load<u64>(block, NONZERO);
  const known = nonzero & band;
  let zeros = band ^ known;
  let next = scan.first;
  let corrections: u64 = 0;
  let at = scan.position;

  if (scan.emptyBlocks > 0) scan.emptyBlocks--;
  else {
    const last = scan.last;
    do {
      const token = tokenOf(table, window(end, at));
      at += bitsOf(token);
      const run = stepOf(token) - 1;
      if (run < 0) {
        if (token == 0) return false;
        scan.emptyBlocks = valueOf(token);
        break;
      }
      zeros = skipZeros(zeros, run);
      for (let more = run - 3; more > 0; more--) zeros &= zeros - 1;
      if (zeros == 0 || <u32>(valueOf(token) + 1) > 2) return false;
      const index = <i32>ctz(zeros);
      const passed = index - next - run;
      corrections = gather(corrections, end, at, passed);
      at += passed;
      storeCoefficient(block, quantisers, index, valueOf(token) << shift);
      nonzero |= (<u64>(valueOf(token) & 1)) << index;
      zeros &= zeros - 1;
      next = index + 1;
    } while (next <= last);
    store<u64>(block, nonzero, NONZERO);
  }

  const rest = <i32>popcnt((known >> (next - 1)) >> 1);
  corrections = gather(corrections, end, at, rest);
  scan.position = at + rest;
  if (corrections != 0 && !skim) correct(block, quantisers, known, corrections, shift);
  return true;
}
