/** What `ulimit -v` leaves of the address space. Only Linux both enforces that limit and reports it. */
import { readFileSync } from 'node:fs';

function readNumber(file: string, pattern: RegExp): number | undefined {
  try {
    const digits = pattern.exec(readFileSync(file, 'latin1'))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

/** In bytes, or Infinity if there is no limit. */
export function freeAddressSpace(): number {
  const limit =
    process.platform === 'linux' ? readNumber('/proc/self/limits', /^Max address space +(\d+)/m) : undefined;
  if (limit === undefined) return Infinity;
  return limit - 1024 * (readNumber('/proc/self/status', /^VmSize:\s+(\d+)/m) ?? 0);
}

/** V8 surrounds each WebAssembly memory with guard pages, so that it need not check bounds. This is their total. */
export const GUARDED_MEMORY_BYTES = 10 * 2 ** 30;

/** With this flag of Node's, V8 checks bounds instead, which is slower, and a memory takes only its own size. */
export const NO_GUARD_PAGES = '--disable-wasm-trap-handler';

export const hasGuardPages = (): boolean =>
  !process.execArgv.includes(NO_GUARD_PAGES) && !process.env.NODE_OPTIONS?.includes(NO_GUARD_PAGES);

/** Says that a WebAssembly memory was refused, and what the user can do about it. */
export function noRoomToReserve(): string {
  const remedy =
    freeAddressSpace() === Infinity
      ? 'free some memory, or enlarge the swap or page file'
      : `raise \`ulimit -v\` by ${GUARDED_MEMORY_BYTES / 2 ** 30} GiB${hasGuardPages() ? `, or start Node with ${NO_GUARD_PAGES}` : ''}`;
  return `the system will not reserve the working memory; ${remedy}`;
}

/** Whether an error is V8's way of saying so. The newest versions of Node end the thread that asked, instead. */
export const isRefusedReservation = ({ message, code }: NodeJS.ErrnoException): boolean =>
  message.includes('Cannot allocate Wasm memory') ||
  (code === 'ERR_WORKER_OUT_OF_MEMORY' && freeAddressSpace() < Infinity);
