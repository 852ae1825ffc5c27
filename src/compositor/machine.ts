import type { Orientation } from '../geometry/vector.js';
import { unsigned, type Address, type Matrix } from './address.js';
import type { Kernels } from './kernel-exports.js';

export type { Kernels };

/** What threads share: the compiled kernels, and the one memory that holds every texture, plane and canvas. */
export interface SharedState {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

/** Pages are freed by owner, all at once. This one is never freed. */
export const PERMANENT = -1;

export class OutOfMemory extends Error {
  constructor() {
    super('it needs more than the limit of 4 GiB of working memory');
  }
}

/** One thread's instance of the kernels. An address is a byte offset into the shared memory. */
export class Machine {
  readonly kernels: Kernels;
  readonly shared: SharedState;
  /** The memory never grows, so this stays valid. */
  readonly buffer: ArrayBufferLike;

  constructor(shared: SharedState) {
    const heap = {
      outOfMemory(): never {
        throw new OutOfMemory();
      },
    };
    const instance = new WebAssembly.Instance(shared.module, { env: { memory: shared.memory }, heap });
    this.kernels = instance.exports as unknown as Kernels;
    this.shared = shared;
    this.buffer = shared.memory.buffer;
  }

  /** @throws OutOfMemory */
  allocate(owner: number, bytes: number): Address {
    if (bytes >= this.buffer.byteLength) throw new OutOfMemory();
    return unsigned(this.kernels.allocate(owner, bytes));
  }

  release(owner: number, keepUntil = 0): void {
    this.kernels.release(owner, keepUntil);
  }

  bytes(address: number, count: number): Uint8Array {
    return new Uint8Array(this.buffer, address, count);
  }

  floats(address: number, count: number): Float32Array {
    return new Float32Array(this.buffer, address, count);
  }

  ints(address: number, count: number): Int32Array {
    return new Int32Array(this.buffer, address, count);
  }

  /** Writes nine floats. */
  storeMatrix(address: number, rows: Orientation): Matrix {
    this.floats(address, 9).set(rows.flat());
    return address as Matrix;
  }
}
