/** BC1 to BC3 (DXT1 to DXT5): 4 × 4 texels, each picking from a few colours on a line. */
import type { Texels } from './texels.js';

/** Writes to 16 RGBA texels from the block at `at`. */
type DecodeBlock = (blocks: Buffer, at: number, texels: Uint8Array) => void;

const colours = new Uint8Array(4 * 4);
const alphas = new Uint8Array(8);

function setEndpoint(entry: number, rgb565: number): void {
  colours[4 * entry] = ((rgb565 >> 11) * 255) / 31 + 0.5;
  colours[4 * entry + 1] = (((rgb565 >> 5) & 63) * 255) / 63 + 0.5;
  colours[4 * entry + 2] = ((rgb565 & 31) * 255) / 31 + 0.5;
  colours[4 * entry + 3] = 255;
}

/** In BC1 alone, endpoints in rising order trade one of the colours between them for transparent black. */
function decodeColour(blocks: Buffer, at: number, texels: Uint8Array, mayCutOut: boolean): void {
  const first = blocks.readUInt16LE(at);
  const second = blocks.readUInt16LE(at + 2);
  setEndpoint(0, first);
  setEndpoint(1, second);
  const cutOut = mayCutOut && first <= second;
  for (let channel = 0; channel < 4; channel++) {
    const a = colours[channel]!;
    const b = colours[4 + channel]!;
    colours[8 + channel] = (cutOut ? (a + b) / 2 : (2 * a + b) / 3) + 0.5;
    colours[12 + channel] = cutOut ? 0 : (a + 2 * b) / 3 + 0.5;
  }
  const picks = blocks.readInt32LE(at + 4);
  for (let i = 0; i < 16; i++) {
    const entry = (picks >> (2 * i)) & 3;
    for (let channel = 0; channel < 4; channel++) texels[4 * i + channel] = colours[4 * entry + channel]!;
  }
}

function decodeExplicitAlpha(blocks: Buffer, at: number, texels: Uint8Array): void {
  for (let i = 0; i < 16; i++) texels[4 * i + 3] = ((blocks[at + (i >> 1)]! >> (4 * (i & 1))) & 15) * 17;
}

/** Endpoints in rising order trade two of the steps between them for 0 and 255. */
function decodeInterpolatedAlpha(blocks: Buffer, at: number, texels: Uint8Array): void {
  const a = (alphas[0] = blocks[at]!);
  const b = (alphas[1] = blocks[at + 1]!);
  alphas[6] = 0;
  alphas[7] = 255;
  const steps = a > b ? 7 : 5;
  for (let step = 1; step < steps; step++) alphas[1 + step] = a + ((b - a) * step) / steps + 0.5;
  for (let half = 0; half < 2; half++) {
    const picks = blocks.readUIntLE(at + 2 + 3 * half, 3);
    for (let i = 0; i < 8; i++) texels[4 * (8 * half + i) + 3] = alphas[(picks >> (3 * i)) & 7]!;
  }
}

function compressed(blockBytes: number, decodeBlock: DecodeBlock): Texels {
  const texels = new Uint8Array(16 * 4);
  return {
    sample: 'u8',
    channels: 4,
    blockSide: 4,
    blockBytes,
    unpack(blocks, rows, width) {
      for (let x = 0, at = 0; x < width; x += 4, at += blockBytes) {
        decodeBlock(blocks, at, texels);
        const visibleBytes = 4 * Math.min(4, width - x);
        for (let from = 0, to = 4 * x; to < rows.length; from += 16, to += 4 * width) {
          for (let i = 0; i < visibleBytes; i++) rows[to + i] = texels[from + i]!;
        }
      }
    },
  };
}

const withAlpha = (decodeAlpha: DecodeBlock) =>
  compressed(16, (blocks, at, texels) => {
    decodeColour(blocks, at + 8, texels, false);
    decodeAlpha(blocks, at, texels);
  });

export const BC1 = compressed(8, (blocks, at, texels) => decodeColour(blocks, at, texels, true));
export const BC2 = withAlpha(decodeExplicitAlpha);
export const BC3 = withAlpha(decodeInterpolatedAlpha);
