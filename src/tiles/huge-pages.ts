/**
 * Touching a fresh 4 KiB page costs a fault, and in a virtual machine those can take longer than the render. Linux can
 * use 2 MiB pages instead, but many distributions do so only when asked, and neither Node nor V8 asks. koffi, an
 * optional dependency, makes that one system call. Without it everything works the same, more slowly.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import type { Machine } from '../compositor/machine.js';

const SETTING = '/sys/kernel/mm/transparent_hugepage/enabled';
const MADV_DONTNEED = 4;
const MADV_HUGEPAGE = 14;

/** Below this, loading koffi costs more than it saves. */
const WORTHWHILE_BYTES = 8 * 2 ** 20;

const advised = new WeakSet<Machine>();
let madvise: ((start: Uint8Array, length: number, advice: number) => unknown) | undefined;

export function expectToTouch(machine: Machine, bytes: number): void {
  if (bytes < WORTHWHILE_BYTES || process.platform !== 'linux' || advised.has(machine)) return;
  advised.add(machine);
  try {
    if (!readFileSync(SETTING, 'utf8').includes('[madvise]')) return;
    const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
    madvise ??= koffi.load(null).func('int madvise(void *start, size_t length, int advice)');
    madvise(machine.bytes(0, 1), machine.buffer.byteLength, MADV_HUGEPAGE);
  } catch {
    // Not installed, or a kernel without huge pages.
  }
}

/** Returns a memory's pages to the system at once, if koffi is loaded anyway. Otherwise they go when V8 collects it. */
export function discardPages(machine: Machine): void {
  madvise?.(machine.bytes(0, 1), machine.buffer.byteLength, MADV_DONTNEED);
}
