import { setFlagsFromString } from 'node:v8';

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
    });
  });
}
