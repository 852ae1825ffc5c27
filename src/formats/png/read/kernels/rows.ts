/**
 * Filtered rows → pixels. A byte is stored as its difference from a prediction, made from the same byte of the pixels
 * to the left, above, and above left. A pixel has eight bytes at most, so each is one vector, whose spare lanes spill
 * into the next pixel's place. Each pixel waits for the one before, so what counts is the length of that chain.
 */
enum Filter {
  None,
  Sub,
  Up,
  Average,
  Paeth,
}

function undoSub(to: usize, from: usize, bytes: usize, step: usize): void {
  let left = i8x16.splat(0);
  let at: usize = 0;
  do v128.store64_lane(to + at, (left = i8x16.add(left, v128.load64_zero(from + at))), 0);
  while ((at += step) < bytes);
}

function undoUp(to: usize, from: usize, above: usize, bytes: usize): void {
  let at: usize = 0;
  do v128.store(to + at, i8x16.add(v128.load(from + at), v128.load(above + at)));
  while ((at += 16) < bytes);
}

/** PNG's mean rounds down and the CPU's rounds up, so this works on the complements of the bytes. */
function undoAverage(to: usize, from: usize, above: usize, bytes: usize, step: usize): void {
  let notLeft = i8x16.splat(-1);
  let at: usize = 0;
  do {
    notLeft = i8x16.sub(i8x16.avgr_u(notLeft, v128.not(v128.load64_zero(above + at))), v128.load64_zero(from + at));
    v128.store64_lane(to + at, v128.not(notLeft), 0);
  } while ((at += step) < bytes);
}

/**
 * Paeth predicts whichever neighbour is nearest to left + up − corner. That is the corner while 3·corner − left − up
 * lies between the other two. Below them it is the higher of those, and above them the lower.
 */
function undoPaeth(to: usize, from: usize, above: usize, bytes: usize, step: usize): void {
  let left = i16x8.splat(0);
  let corner = left;
  let at: usize = 0;
  do {
    const up = v128.load8x8_u(above + at);
    const mark = i16x8.sub(i16x8.sub(i16x8.add(i16x8.add(corner, corner), corner), up), left);
    const low = i16x8.min_s(left, up);
    const high = i16x8.max_s(left, up);
    // These wrap as bytes, so the top half of each lane stays clear.
    const toLow = v128.andnot(i8x16.sub(low, corner), i16x8.gt_s(high, mark));
    const toHigh = v128.andnot(i8x16.sub(high, corner), i16x8.gt_s(mark, low));
    left = i8x16.add(i8x16.add(i8x16.add(v128.load8x8_u(from + at), corner), toLow), toHigh);
    v128.store64_lane(to + at, i8x16.narrow_i16x8_u(left, left), 0);
    corner = up;
  } while ((at += step) < bytes);
}

/** `step` is the bytes of a pixel. Says whether there is such a filter. */
export function unfilter(to: usize, from: usize, above: usize, bytes: usize, step: usize, filter: i32): bool {
  if (filter == Filter.None) memory.copy(to, from, bytes);
  else if (filter == Filter.Sub) undoSub(to, from, bytes, step);
  else if (filter == Filter.Up) undoUp(to, from, above, bytes);
  else if (filter == Filter.Average) undoAverage(to, from, above, bytes, step);
  else if (filter == Filter.Paeth) undoPaeth(to, from, above, bytes, step);
  else return false;
  return true;
}

/** Spreads grey over red, green and blue, and puts the bytes of 16-bit samples in the machine's order. */
export function toRgb(to: usize, from: usize, pixels: usize, channels: usize, sampleBytes: usize): void {
  const fromBytes = channels * sampleBytes;
  const toBytes = (channels & 1 ? 3 : 4) * sampleBytes;
  // The row's first bytes are where the swizzle is put together.
  for (let byte: usize = 0; byte < 16; byte++) {
    const channel = (byte % toBytes) / sampleBytes;
    const stored = channels >= 3 ? channel : channel / 3;
    store<u8>(to + byte, (byte / toBytes) * fromBytes + (stored + 1) * sampleBytes - 1 - (byte % sampleBytes));
  }
  const order = v128.load(to);
  const atOnce = 16 / toBytes;
  for (const end = from + pixels * fromBytes; from < end; from += atOnce * fromBytes, to += atOnce * toBytes)
    v128.store(to, i8x16.swizzle(v128.load(from), order));
}
