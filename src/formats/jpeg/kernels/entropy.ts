/** Huffman-coded bits → blocks of coefficients, which are multiplied by their quantisers as they are stored. */
import { bitsOf, quickToken, slowToken, stepOf, tokenOf, valueOf } from './huffman';
import { BLOCK, INBOX, QUANTISERS } from './layout';
import { Scan, top, window } from './scan';

export function quantisersOf(component: i32): usize {
  return QUANTISERS + component * 256;
}

/**
 * Takes a component's quantisers from the inbox. Beside each goes the place of its coefficient in the block: by column,
 * with the even rows before the odd, as the transform reads them.
 */
export function takeQuantisers(component: i32): void {
  const quantisers = quantisersOf(component);
  let index = 0;
  for (let diagonal = 0; diagonal < 15; diagonal++) {
    for (let step = max(0, diagonal - 7); step <= min(diagonal, 7); step++, index++) {
      const row = diagonal & 1 ? step : diagonal - step;
      store<u16>(quantisers + index * 4, load<u8>(INBOX + index));
      store<u16>(quantisers + index * 4, (diagonal - row) * 16 + (row & 1) * 8 + (row & 6), 2);
    }
  }
}

/** `index` is along the zigzag. */
export function storeCoefficient(block: usize, quantisers: usize, index: i32, value: i32): void {
  const entry = quantisers + index * 4;
  store<i16>(block + load<u16>(entry, 2), value * load<u16>(entry));
}

/** Adds the difference that a token gives to the component's last DC value, and returns the sum. */
export function nextDc(scan: Scan, component: i32, token: i32): i32 {
  const dc = load<i32>(scan.predictor(component)) + valueOf(token);
  store<i32>(scan.predictor(component), dc);
  return dc;
}

/** Fills the block, which must be clear, from a baseline scan. Returns how far along the zigzag it got, or −1 if the data is wrong. */
export function readBlock(scan: Scan, component: i32): i32 {
  const quantisers = quantisersOf(component);
  const table = scan.acTable(component);
  const end = top;
  let at = scan.position;
  let bits = window(end, at);
  let token = tokenOf(scan.dcTable(component), bits);
  if (token == 0) return -1;
  store<i16>(BLOCK, nextDc(scan, component, token) * load<u16>(quantisers));
  at += bitsOf(token);

  let index = 0;
  do {
    // What is left of the last window holds a quick token, so the lookup need not wait for the new one.
    const quick = quickToken(table, bits << bitsOf(token));
    bits = window(end, at);
    token = quick != 0 ? quick : slowToken(table, bits);
    at += bitsOf(token);
    if (stepOf(token) == 0) break;
    index += stepOf(token);
    if (index > 63) return -1;
    storeCoefficient(BLOCK, quantisers, index, valueOf(token));
  } while (index < 63);
  scan.position = at;
  return token == 0 ? -1 : index;
}
