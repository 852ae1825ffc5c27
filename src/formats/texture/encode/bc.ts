/** Runs the BC encoders, whose memory is their own. */
import { bc6hModeTable } from '../bc6h-modes.js';
import type { BlockEncoder } from '../band.js';
import { newKernels } from './kernel-binary.js';
import { ENCODED, MODE_TABLE, STRIP, STRIP_ROW_BYTES, STRIP_TEXELS } from './layout.js';

const kernels = newKernels();
const memory = new Uint8Array(kernels.memory.buffer);
memory.set(bc6hModeTable(), MODE_TABLE);

function encoderOf(kernel: (count: number) => void, texelBytes: number, blockBytes: number): BlockEncoder {
  return ({ pixels, width, height }, blocks) => {
    let done = 0;
    for (let top = 0; top < height; top += 4) {
      for (let left = 0; left < width; left += STRIP_TEXELS) {
        const texels = Math.min(STRIP_TEXELS, width - left);
        const count = Math.ceil(texels / 4);
        for (let row = 0; row < 4; row++) {
          const from = (Math.min(top + row, height - 1) * width + left) * texelBytes;
          const to = STRIP + row * STRIP_ROW_BYTES;
          memory.set(pixels.subarray(from, from + texels * texelBytes), to);
          for (let x = texels; x < 4 * count; x++) {
            memory.copyWithin(to + x * texelBytes, to + (x - 1) * texelBytes, to + x * texelBytes);
          }
        }
        kernel(count);
        blocks.set(memory.subarray(ENCODED, ENCODED + count * blockBytes), done);
        done += count * blockBytes;
      }
    }
  };
}

export const bc1 = encoderOf(kernels.encodeBc1, 4, 8);
export const bc3 = encoderOf(kernels.encodeBc3, 4, 16);
export const bc6h = encoderOf(kernels.encodeBc6h, 8, 16);
export const bc7 = encoderOf(kernels.encodeBc7, 4, 16);
