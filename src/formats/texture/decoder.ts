/** Runs the texture kernels, whose memory is their own. */
import { newKernels } from './kernel-binary.js';
import { END, ROW_BYTES, ROWS, STORED } from './layout.js';

export const kernels = newKernels();
kernels.memory.grow(END >> 16);
export const memory = new Uint8Array(kernels.memory.buffer);

/** Has `kernel` decode `stored`, and fills `rows` with what it made. */
export function runKernel(kernel: () => void, stored: Uint8Array, rows: Uint8Array, rowBytes = rows.length): void {
  memory.set(stored, STORED);
  kernel();
  for (let from = ROWS, to = 0; to < rows.length; from += ROW_BYTES, to += rowBytes) {
    rows.set(memory.subarray(from, from + rowBytes), to);
  }
}
