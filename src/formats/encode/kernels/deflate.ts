/**
 * Gathers literals and matches into deflate blocks. In a trial they are only measured, which is how a writer chooses
 * between ways of preparing its data.
 */
import { increment } from '../../deflate/kernels/zlib';
import { SYMBOLS } from '../codes';
import { writeCodedBlock, writeStoredBlock } from './deflate-blocks';
import {
  closeList,
  countSymbols,
  emptyList,
  estimateBits,
  listEnd,
  listLiterals,
  listMatch,
  LONGEST_MATCH,
} from './deflate-symbols';

/** A block has about this many symbols: enough to pay for its codes, and few enough to follow changes in the data. */
const BLOCK_SYMBOLS: usize = 65536;

/** A long stretch of literals is taken in pieces, and each is stored as it is if it is noise. */
const SHORTEST_PIECE: usize = 2048;
const LONGEST_PIECE: usize = 32768;

/** Noise has one equal pair in 256. With up to an eighth more, a Huffman code would save about 1%. */
const NOISE_SAMPLES: u32 = 512;
const MOST_EQUAL_PAIRS: u32 = (((NOISE_SAMPLES * NOISE_SAMPLES) / 2 / 256) * 9) / 8;
const SEEN = memory.data(4 * 256, 16);

let isTrial = false;
let trialBits: u32 = 0;

export function endBlock(): void {
  if (listEnd == SYMBOLS) return;
  closeList();
  if (isTrial) {
    countSymbols();
    trialBits += estimateBits();
  } else {
    writeCodedBlock();
  }
  emptyList();
}

function endFullBlock(): void {
  if (listEnd - SYMBOLS >= 2 * BLOCK_SYMBOLS) endBlock();
}

export function beginTrial(): void {
  isTrial = true;
  trialBits = 0;
}

/** Returns about how many bits it would have written. */
export function endTrial(): u32 {
  endBlock();
  isTrial = false;
  return trialBits;
}

function isNoise(at: usize, bytes: usize): bool {
  memory.fill(SEEN, 0, 4 * 256);
  // An odd step meets every byte of a sample in turn.
  const step = (bytes / NOISE_SAMPLES - 1) | 1;
  let pairs: u32 = 0;
  for (const end = at + NOISE_SAMPLES * step; at < end; at += step) pairs += increment(SEEN + 4 * <usize>load<u8>(at));
  return pairs <= MOST_EQUAL_PAIRS;
}

/** Returns where the few literals that are left over start. */
function addPieces(at: usize, end: usize): usize {
  do {
    const bytes = min(end - at, LONGEST_PIECE);
    if (!isTrial && isNoise(at, bytes)) {
      endBlock();
      writeStoredBlock(at, bytes, false);
    } else {
      listLiterals(at, at + bytes);
      endFullBlock();
    }
    at += bytes;
  } while (end - at >= SHORTEST_PIECE);
  return at;
}

export function addLiterals(at: usize, end: usize): void {
  listLiterals(end - at >= SHORTEST_PIECE ? addPieces(at, end) : at, end);
}

/** Returns the length that is left, which is at least the 3 that a match needs. */
function addLongMatches(length: usize, distance: usize): usize {
  do {
    const part = min(LONGEST_MATCH, length - 3);
    listMatch(part, distance);
    endFullBlock();
    length -= part;
  } while (length > LONGEST_MATCH);
  return length;
}

export function addMatch(length: usize, distance: usize): void {
  listMatch(length > LONGEST_MATCH ? addLongMatches(length, distance) : length, distance);
  endFullBlock();
}
