/** The block-compressed formats, each of 4 × 4 texels a block. */
import { bc6hModeTable } from './bc6h-modes.js';
import { kernels, memory, runKernel } from './decoder.js';
import { BC6H_MODES } from './layout.js';
import { decodedTexelBytes, type Texels } from './texels.js';

function blocksOf(format: Omit<Texels, 'blockSide' | 'unpack'>, decode: (count: number) => void): Texels {
  return {
    ...format,
    blockSide: 4,
    unpack(blocks, rows, width) {
      runKernel(() => decode(Math.ceil(width / 4)), blocks, rows, width * decodedTexelBytes(format));
    },
  };
}

let hasBc6hModes = false;

function decodeBc6h(count: number, signed: boolean): void {
  if (!hasBc6hModes) memory.set(bc6hModeTable(), BC6H_MODES);
  hasBc6hModes = true;
  kernels.decodeBc6h(count, signed);
}

export const BLOCKS = {
  bc1: blocksOf({ sample: 'u8', channels: 4, blockBytes: 8 }, kernels.decodeBc1),
  bc2: blocksOf({ sample: 'u8', channels: 4, blockBytes: 16 }, kernels.decodeBc2),
  bc3: blocksOf({ sample: 'u8', channels: 4, blockBytes: 16 }, kernels.decodeBc3),
  bc4: blocksOf({ sample: 'u8', channels: 1, blockBytes: 8 }, kernels.decodeBc4),
  bc5: blocksOf({ sample: 'u8', channels: 2, blockBytes: 16 }, kernels.decodeBc5),
  bc6h: blocksOf({ sample: 'f32', bitDepth: 16, channels: 3, blockBytes: 16 }, (count) => decodeBc6h(count, false)),
  bc6hSigned: blocksOf({ sample: 'f32', bitDepth: 16, channels: 3, blockBytes: 16 }, (count) =>
    decodeBc6h(count, true),
  ),
  bc7: blocksOf({ sample: 'u8', channels: 4, blockBytes: 16 }, kernels.decodeBc7),
};
