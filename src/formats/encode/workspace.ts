/** The encoders' kernels, with the memory that they work in. A thread has one, which every band uses again. */
import { HEAP, MARGIN_BYTES, PAGE_BYTES } from './codes.js';
import { newKernels, type Kernels } from './kernel-binary.js';

export interface Workspace<Name extends string> {
  readonly kernels: Kernels;
  readonly memory: Buffer;
  /** The address of each stretch that was asked for. */
  readonly at: Readonly<Record<Name, number>>;
}

const CACHE_LINE_BYTES = 64;

let kernels: Kernels | undefined;

/** Lays out stretches of these sizes, each with a margin on both sides. They last until the next call. */
export function workspaceFor<Name extends string>(sizes: Record<Name, number>): Workspace<Name> {
  kernels ??= newKernels();
  const at = { ...sizes };
  let top = HEAP + MARGIN_BYTES;
  for (const name in sizes) {
    at[name] = top;
    top += CACHE_LINE_BYTES * Math.ceil(sizes[name] / CACHE_LINE_BYTES) + MARGIN_BYTES;
  }
  const missing = top - kernels.memory.buffer.byteLength;
  if (missing > 0) kernels.memory.grow(Math.ceil(missing / PAGE_BYTES));
  return { kernels, memory: Buffer.from(kernels.memory.buffer), at };
}
