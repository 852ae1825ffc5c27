/** Creates the shared memory, and the main thread's view of it. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Machine } from '../compositor/machine.js';
import { freeAddressSpace, noRoomToReserve } from './address-space.js';
import { discardPages } from './huge-pages.js';

const WASM_PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const FEWEST_PAGES = 4096;

/** Under `ulimit -v`, the memory takes at most this share of what is free. Threads and libvips need the rest. */
const ADDRESS_SPACE_SHARE = 0.5;

/** The start of the memory holds the allocator's own tables. See `kernels/heap.ts`. */
const FIXED_BYTES = 2 << 20;

/**
 * V8 does not count a shared memory's pages, so it is in no hurry to collect one that is no longer used, and a program
 * that builds in a loop would keep one for every call. Those that it has not collected yet are used again.
 */
const idleMemories: WeakRef<WebAssembly.Memory>[] = [];
const recycled = new WeakSet<Machine>();

/**
 * All 4 GiB are claimed at once, so that no thread's view ever goes stale. A page costs nothing until it is touched.
 * A system that will not promise that much gets asked for half.
 */
function reserve(): WebAssembly.Memory {
  const mostBytes = freeAddressSpace() * ADDRESS_SPACE_SHARE;
  let failure: unknown;
  for (let pages = MOST_PAGES; pages >= FEWEST_PAGES; pages /= 2) {
    if (pages * WASM_PAGE_BYTES > mostBytes) continue;
    try {
      return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    } catch (error) {
      failure = error;
    }
  }
  throw new Error(noRoomToReserve(), { cause: failure });
}

function takeIdleMemory(): WebAssembly.Memory | undefined {
  let memory: WebAssembly.Memory | undefined;
  while (!memory && idleMemories.length > 0) memory = idleMemories.pop()!.deref();
  if (memory) new Uint8Array(memory.buffer, 0, FIXED_BYTES).fill(0);
  return memory;
}

export const WORKING_MEMORY_BYTES = MOST_PAGES * WASM_PAGE_BYTES;

/** One module serves every machine, so that V8 optimises each kernel once. */
let compiled: WebAssembly.Module | undefined;

export function createMachine(): Machine {
  compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#kernels')));
  const machine = new Machine({ module: compiled, memory: takeIdleMemory() ?? reserve() });
  machine.kernels.tabulateWeights();
  return machine;
}

/** Gives up a machine's memory. No thread may use the machine afterwards. */
export function recycleMachine(machine: Machine): void {
  if (recycled.has(machine)) return;
  recycled.add(machine);
  discardPages(machine);
  idleMemories.push(new WeakRef(machine.shared.memory));
}

let lastOwner = 0;

/** A fresh name under which to allocate. Only the main thread hands these out. */
export const newOwner = (): number => (lastOwner = (lastOwner % 0x7fffffff) + 1);
