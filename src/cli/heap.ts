import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/** A heap of this many bytes is worth the pause that shrinking it takes. */
const LARGE_HEAP = 40 * 2 ** 20;

/**
 * Over a long run V8 would let its heap grow to several times what is live, and fresh pages cost more than collecting.
 * The flags that prevent this are set once the threads are ready. With any flag changed, a thread that starts could
 * use no precompiled code, and it would put the first flag back.
 */
export function keepHeapSmall(): void {
  let starting = 0;
  process.on('worker', (worker) => {
    starting++;
    worker.once('message', () => {
      if (--starting > 0) return;
      setFlagsFromString('--semi-space-growth-factor=1');
      setFlagsFromString('--heap-growing-percent=20');
      // A Node that has no inspector, or forbids it, only uses more memory.
      if (getHeapStatistics().total_heap_size > LARGE_HEAP) shrinkHeap().catch(() => undefined);
    });
  });
}

/**
 * Planning many projects grows the heap before the flags are set, and V8 keeps the room that it has granted itself.
 * The collection that the inspector asks for gives that room back. This session is within the process and opens no port.
 */
async function shrinkHeap(): Promise<void> {
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  session.disconnect();
}
