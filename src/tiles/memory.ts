/** Creates the shared memory, and the main thread's view of it. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Machine } from '../compositor/machine.js';

const WASM_PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
const FEWEST_PAGES = 4096;

/**
 * All 4 GiB are claimed at once, so that no thread's view ever goes stale. A page costs nothing until it is touched.
 * A system that will not promise that much gets asked for half.
 */
function reserve(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch (error) {
    if (pages <= FEWEST_PAGES) throw error;
    return reserve(pages / 2);
  }
}

export const WORKING_MEMORY_BYTES = MOST_PAGES * WASM_PAGE_BYTES;

export function createMachine(): Machine {
  const module = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve('#kernels')));
  const machine = new Machine({ module, memory: reserve(MOST_PAGES) });
  machine.kernels.tabulateWeights();
  return machine;
}

let lastOwner = 0;

/** A fresh name under which to allocate. Only the main thread hands these out. */
export const newOwner = (): number => (lastOwner = (lastOwner % 0x7fffffff) + 1);
