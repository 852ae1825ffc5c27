/** PIZ: the 16-bit words in use are renumbered densely, put through a Haar wavelet, and Huffman coded. */
import { linesOf, rawBytes, samplesIn, type Block } from './blocks.js';
import { sampleBytes, type Channel, type Size } from './header.js';
import { decodeHuffman } from './huffman.js';
import { badBlock } from './zip.js';

const BITMAP_BYTES = 0x10000 / 8;

/** Turns the mean at `a` and the difference at `b` back into two values. */
type Unlift = (words: Uint16Array, a: number, b: number) => void;

/** Plain signed arithmetic, which has room as long as the values fit 14 bits. */
const unliftNarrow: Unlift = (words, a, b) => {
  const difference = (words[b]! << 16) >> 16;
  const first = words[a]! + (difference & 1) + (difference >> 1);
  words[a] = first;
  words[b] = first - difference;
};

/** Arithmetic modulo 2¹⁶, with the difference offset by half of that. */
const unliftWide: Unlift = (words, a, b) => {
  const difference = words[b]!;
  const second = words[a]! - (difference >> 1);
  words[a] = second + difference - 0x8000;
  words[b] = second;
};

export function unpiz(packed: Buffer, block: Block): Uint8Array {
  if (packed.length < 4) throw badBlock();
  const [firstByte, lastByte] = [packed.readUInt16LE(0), packed.readUInt16LE(2)];
  const bitmapEnd = 4 + Math.max(0, lastByte - firstByte + 1);
  if (lastByte >= BITMAP_BYTES || bitmapEnd + 4 > packed.length) throw badBlock();
  const { values, count } = valuesInUse(packed.subarray(4, bitmapEnd), 8 * firstByte);

  const words = new Uint16Array(rawBytes(block) / 2);
  decodeHuffman(packed.subarray(bitmapEnd + 4), words);

  // Channels are stored one after another. The two words of a 32-bit sample are transformed separately.
  const unlift = count <= 1 << 14 ? unliftNarrow : unliftWide;
  const next = new Map<Channel, number>();
  let start = 0;
  for (const channel of block.channels) {
    const size = samplesIn(block, channel);
    const stride = sampleBytes(channel) / 2;
    for (let word = 0; word < stride; word++) invertWavelet(words.subarray(start + word), size, stride, unlift);
    next.set(channel, start);
    start += size.width * size.height * stride;
  }

  const raw = new Uint16Array(words.length);
  for (const { channel, samples, offset } of linesOf(block)) {
    const from = next.get(channel)!;
    const length = (samples * sampleBytes(channel)) / 2;
    for (let i = 0, to = offset / 2; i < length; i++) raw[to++] = values[words[from + i]!]!;
    next.set(channel, from + length);
  }
  return new Uint8Array(raw.buffer);
}

/** The bitmap has a bit for each value from `first`. Zero is always in use. */
function valuesInUse(bitmap: Uint8Array, first: number) {
  const values = new Uint16Array(0x10000);
  let count = 1;
  for (let bit = first === 0 ? 1 : 0; bit < 8 * bitmap.length; bit++) {
    if (bitmap[bit >> 3]! & (1 << (bit & 7))) values[count++] = first + bit;
  }
  return { values, count };
}

/** From the coarsest level down, each square of four is undone down and then across. A leftover edge has only pairs. */
function invertWavelet(words: Uint16Array, { width, height }: Size, stride: number, unlift: Unlift): void {
  const index = (x: number, y: number) => (y * width + x) * stride;
  const levels = 31 - Math.clz32(Math.min(width, height));
  for (let level = levels - 1; level >= 0; level--) {
    const step = 1 << level;
    const [right, down] = [index(step, 0), index(0, step)];
    const squaresWidth = width - (width % (2 * step));
    const squaresHeight = height - (height % (2 * step));
    for (let y = 0; y < squaresHeight; y += 2 * step) {
      const end = index(squaresWidth, y);
      for (let at = index(0, y); at < end; at += 2 * right) {
        unlift(words, at, at + down);
        unlift(words, at + right, at + right + down);
        unlift(words, at, at + right);
        unlift(words, at + down, at + down + right);
      }
      if (width & step) unlift(words, end, end + down);
    }
    if (height & step) {
      const end = index(squaresWidth, squaresHeight);
      for (let at = index(0, squaresHeight); at < end; at += 2 * right) unlift(words, at, at + right);
    }
  }
}
