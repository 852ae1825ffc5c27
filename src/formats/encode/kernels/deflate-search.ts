/** Two quick ways to find what repeats. Each turns a stretch of data into whole deflate blocks. */
import { PLACES } from '../codes';
import { addLiterals, addMatch, endBlock } from './deflate';
import { LONGEST_MATCH } from './deflate-symbols';

/** Where runs are common, the byte that runs is itself cheap, so a shorter run saves little and takes time. */
const SHORTEST_RUN: usize = 8;

const WINDOW_BYTES: usize = 32768;
/** The stride grows by a byte with each 2⁶ bytes that had no match. */
const STRIDE_SHIFT = 6;
const LONGEST_STRIDE: usize = 61;
/** Each byte that a match saves makes up for 2⁸ of those. So chance matches in grain do not keep the stride short. */
const CREDIT_SHIFT = 8;
/** About what a match takes to write. */
const MATCH_BYTES: usize = 3;
/** Only so many places at the end of a match are noted. More take longer, and gain under 1%. */
const NOTED_PLACES: usize = 8;
const HASH_BITS = 14;
/** The first 48 bits of the golden ratio's fraction, made odd, as in Fibonacci hashing. */
const HASH_FACTOR: u64 = 0x9e3779b97f4b;

/** A bit for each of 16 bytes that equals the one `distance` before it. */
function repeats(at: usize, distance: usize): u64 {
  return <u32>i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - distance)));
}

/** How many bytes from `at` repeat those `distance` before. */
function matchLength(at: usize, end: usize, distance: usize): usize {
  let next = at;
  let same: usize;
  do {
    same = <usize>ctz(~(repeats(next, distance) | (repeats(next + 16, distance) << 16)));
    next += same;
  } while (same == 32 && next < end);
  return min(next, end) - at;
}

/** Looks only for runs of one byte. Once a photograph or a gradient is filtered, there is little else to find. */
export function deflateRuns(start: usize, end: usize): void {
  let literals = start;
  for (let at = start + 1; at < end;) {
    let runs = repeats(at, 1) | (repeats(at + 16, 1) << 16) | (repeats(at + 32, 1) << 32) | (repeats(at + 48, 1) << 48);
    runs &= runs >> 1;
    runs &= runs >> 2;
    runs &= runs >> (SHORTEST_RUN - 4);
    if (runs == 0) {
      at += 64 - SHORTEST_RUN;
      continue;
    }
    at += <usize>ctz(runs);
    if (at + SHORTEST_RUN > end) break;
    const length = matchLength(at, end, 1);
    addLiterals(literals, at);
    addMatch(length, 1);
    literals = at += length;
  }
  addLiterals(literals, end);
  endBlock();
}

function prefixAt(at: usize, bytes: usize): u64 {
  return load<u64>(at) << (64 - 8 * bytes);
}

/** Notes this place, and returns the last one with the same hash. */
function exchangePlace(at: usize, bytes: usize): usize {
  const slot = 4 * <usize>((prefixAt(at, bytes) * HASH_FACTOR) >> (64 - HASH_BITS));
  const before = load<u32>(slot, PLACES);
  store<u32>(slot, at, PLACES);
  return before;
}

function lengthInReach(start: usize, at: usize, end: usize, distance: usize): usize {
  return distance - 1 < min(WINDOW_BYTES, at - start) ? matchLength(at, end, distance) : 0;
}

/**
 * Looks for any match of at least `shortest` bytes, which is 3 to 8, in data whose samples and rows have these sizes.
 * zlib spends its time on noise, looking for matches that are not there. This looks once at each place, and takes
 * longer strides while it finds nothing.
 */
export function deflateMatches(start: usize, end: usize, sampleBytes: usize, rowBytes: usize, shortest: usize): void {
  for (let slot: usize = 0; slot < 4 << HASH_BITS; slot += 16) v128.store(slot, i32x4.splat(start), PLACES);
  let literals = start;
  let missed: usize = 0;
  for (let at = start; at + shortest <= end;) {
    const hashed = at - exchangePlace(at, shortest);
    // Whether that is within reach is left until later, since such a branch could not be predicted.
    const isAlike = prefixAt(at - hashed, shortest) == prefixAt(at, shortest);
    let distance = sampleBytes;
    let length: usize = 0;
    // Where there is any sign of order, two more places are tried: the sample before, and the row above.
    if (at == literals || isAlike) {
      length = lengthInReach(start, at, end, sampleBytes);
      if (length < LONGEST_MATCH) {
        const before = length;
        // A far match is dear, so one is not carried on where a near one might do.
        const stop = min(end, at + LONGEST_MATCH);
        const asHashed = lengthInReach(start, at, stop, hashed);
        length = max(before, max(asHashed, lengthInReach(start, at, stop, rowBytes)));
        distance = before == length ? sampleBytes : asHashed == length ? hashed : rowBytes;
      }
    }
    // In noise, a short match saves less than it costs to break off a stored block.
    const stride = 1 + (missed >> STRIDE_SHIFT);
    if (length < shortest + (stride >> 5)) {
      at += stride;
      missed = min(missed + stride, (LONGEST_STRIDE - 1) << STRIDE_SHIFT);
      continue;
    }
    // A stride may have passed the start of the match.
    const earliest = max(literals, start + distance);
    for (; at > earliest && load<u8>(at - 1) == load<u8>(at - distance - 1); at--) length++;

    addLiterals(literals, at);
    addMatch(length, distance);
    literals = at += length;
    missed -= min(missed, min(length - MATCH_BYTES, LONGEST_STRIDE) << CREDIT_SHIFT);
    for (let back = min(NOTED_PLACES, length - 1); back > 0; back--) exchangePlace(at - back, shortest);
  }
  addLiterals(literals, end);
  endBlock();
}
