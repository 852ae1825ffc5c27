/** The kernels, with the memory that they work in. It is reused from block to block, and from file to file. */
import { damaged } from '../bytes.js';
import { HEAP, MARGIN_BYTES } from './codes.js';
import { newKernels, type Kernels } from './kernel-binary.js';

/** A stretch of the workspace. */
export interface Span {
  readonly address: number;
  readonly bytes: number;
}

const PAGE_BYTES = 65536;
const CACHE_LINE_BYTES = 64;
/** Addresses come back from the kernels as signed numbers. No sound block comes near this. */
const MOST_BYTES = 2 ** 31;
/** WebAssembly memory never shrinks, so a workspace that has grown beyond this is not kept. */
const KEPT_BYTES = 2 ** 25;

export const badBlock = () => damaged('a block of pixels does not decompress');

let spare: Workspace | undefined;

export class Workspace {
  readonly kernels: Kernels;
  /** All of its memory. `allocate` may replace this view. */
  memory: Buffer;
  #top = HEAP + MARGIN_BYTES;

  constructor() {
    this.kernels = newKernels();
    this.memory = Buffer.from(this.kernels.memory.buffer);
  }

  /** Returns the address of `bytes` of rubbish, with a margin on each side. */
  allocate(bytes: number): number {
    const address = this.#top;
    const top = address + CACHE_LINE_BYTES * Math.ceil(bytes / CACHE_LINE_BYTES) + MARGIN_BYTES;
    if (top > MOST_BYTES) throw badBlock();
    if (top > this.memory.length) {
      this.kernels.memory.grow(Math.ceil((top - this.memory.length) / PAGE_BYTES));
      this.memory = Buffer.from(this.kernels.memory.buffer);
    }
    this.#top = top;
    return address;
  }

  /** Frees whatever `work` allocates, once it is done. */
  scoped<T>(work: () => T): T {
    const top = this.#top;
    try {
      return work();
    } finally {
      this.#top = top;
    }
  }

  /** The view lasts until the next allocation. */
  view({ address, bytes }: Span): Buffer {
    return this.memory.subarray(address, address + bytes);
  }
}

export function withWorkspace<T>(work: (space: Workspace) => T): T {
  const space = spare ?? new Workspace();
  try {
    return space.scoped(() => work(space));
  } finally {
    spare = space.memory.length <= KEPT_BYTES ? space : undefined;
  }
}

/** Cuts a span into the sections that lie one after another in it. */
export function sectionsOf({ address, bytes }: Span): (length?: number) => Span {
  const end = address + bytes;
  return (length = end - address) => {
    if (!(length >= 0 && address + length <= end)) throw badBlock();
    address += length;
    return { address: address - length, bytes: length };
  };
}
