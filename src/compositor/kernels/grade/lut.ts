/** Looks colours up in a table, which is laid out as `formats/cube-lut.ts` describes. */
import { planeBytes } from '../block';
import { BLUE, Colors, GREEN, RED, storeVector } from '../planes';
import { add, clamp, float, highHalves, lowHalves, mad, max, min, mix, oneMinus, plus, select, splat } from '../simd';
import { splatInt, sub, times, toInt, zipHigh, zipLow } from '../simd';
import { Texture } from '../texture/texture';

const ENTRY_BYTES = 12;

/** Where values fall among `size` entries. `domain` holds the lowest input, and the highest one entry later. */
function placeIn(values: v128, domain: usize, size: i32): v128 {
  const low = load<f32>(domain);
  const last = float(size - 1);
  return clamp(times(plus(values, -low), last / (load<f32>(domain, ENTRY_BYTES) - low)), 0, last);
}

/** The entry below a place. It is never the last, so the next one exists. */
function entryBelow(place: v128, size: i32): v128 {
  return min(f32x4.floor(place), splat(float(size - 2)));
}

function gather(from: usize, offsets: v128): v128 {
  let values = v128.load32_splat(from + i32x4.extract_lane(offsets, 0));
  values = v128.load32_lane(from + i32x4.extract_lane(offsets, 1), values, 1);
  values = v128.load32_lane(from + i32x4.extract_lane(offsets, 2), values, 2);
  return v128.load32_lane(from + i32x4.extract_lane(offsets, 3), values, 3);
}

function lookUpCurves(color: Colors, entries: usize, domain: usize, size: i32): void {
  for (let channel: usize = 0; channel < 3; channel++) {
    const curve = entries + 4 * channel;
    for (let c = color + channel * GREEN, end = c + planeBytes; c < end; c += 16) {
      const place = placeIn(v128.load(c), domain + 4 * channel, size);
      const entry = entryBelow(place, size);
      const offsets = i32x4.mul(toInt(entry), splatInt(ENTRY_BYTES));
      v128.store(c, mix(gather(curve, offsets), gather(curve + ENTRY_BYTES, offsets), sub(place, entry)));
    }
  }
}

/** Adds to four colours the entries at `offsets`, each times its weight. */
function addEntries(c: Colors, entries: usize, offsets: v128, weights: v128): void {
  const first = v128.load(entries + i32x4.extract_lane(offsets, 0));
  const second = v128.load(entries + i32x4.extract_lane(offsets, 1));
  const third = v128.load(entries + i32x4.extract_lane(offsets, 2));
  const fourth = v128.load(entries + i32x4.extract_lane(offsets, 3));
  const front = zipLow(first, second);
  const back = zipLow(third, fourth);
  v128.store(c, mad(lowHalves(front, back), weights, v128.load(c, RED)), RED);
  v128.store(c, mad(highHalves(front, back), weights, v128.load(c, GREEN)), GREEN);
  v128.store(c, mad(lowHalves(zipHigh(first, second), zipHigh(third, fourth)), weights, v128.load(c, BLUE)), BLUE);
}

/**
 * Tetrahedral interpolation, which takes greys from the table's greys alone. From a cell's lowest corner to its highest,
 * it steps along the axes in the order of their fractions, largest first, and mixes the four corners on that path.
 */
function lookUpCube(color: Colors, entries: usize, domain: usize, size: i32): void {
  const redStep = splatInt(ENTRY_BYTES);
  const greenStep = splatInt(ENTRY_BYTES * size);
  const blueStep = splatInt(ENTRY_BYTES * size * size);
  const diagonal = splatInt(ENTRY_BYTES * (1 + size + size * size));
  for (let c = color, end = color + planeBytes; c < end; c += 16) {
    const red = placeIn(v128.load(c, RED), domain, size);
    const green = placeIn(v128.load(c, GREEN), domain + 4, size);
    const blue = placeIn(v128.load(c, BLUE), domain + 8, size);
    const r = sub(red, entryBelow(red, size));
    const g = sub(green, entryBelow(green, size));
    const b = sub(blue, entryBelow(blue, size));
    const row = add(entryBelow(green, size), times(entryBelow(blue, size), float(size)));
    const lowest = i32x4.mul(toInt(add(entryBelow(red, size), times(row, float(size)))), redStep);
    const highest = i32x4.add(lowest, diagonal);

    const most = max(max(r, g), b);
    const least = min(min(r, g), b);
    const middle = max(min(r, g), min(max(r, g), b));
    const firstStep = select(f32x4.eq(r, most), redStep, select(f32x4.eq(g, most), greenStep, blueStep));
    const lastStep = select(f32x4.eq(b, least), blueStep, select(f32x4.eq(g, least), greenStep, redStep));
    storeVector(c, splat(0), splat(0), splat(0));
    addEntries(c, entries, lowest, oneMinus(most));
    addEntries(c, entries, i32x4.add(lowest, firstStep), sub(most, middle));
    addEntries(c, entries, i32x4.sub(highest, lastStep), sub(middle, least));
    addEntries(c, entries, highest, least);
  }
}

export function applyLut(color: Colors, lut: Texture): void {
  const table = load<usize>(lut.slot(0, 0, 0));
  const curveSize = <i32>load<f32>(table);
  const cubeSize = <i32>load<f32>(table, 4);
  const curves = table + 5 * ENTRY_BYTES;
  if (curveSize > 0) lookUpCurves(color, curves, table + ENTRY_BYTES, curveSize);
  if (cubeSize > 0) lookUpCube(color, curves + curveSize * ENTRY_BYTES, table + 3 * ENTRY_BYTES, cubeSize);
}
