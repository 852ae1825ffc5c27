import { setFlagsFromString } from 'node:v8';

/**
 * Over a long run V8 would let its heap grow to several times what is live, and fresh pages cost more than collecting.
 * It is not for short runs: with any flag changed, each new thread has to compile Node's own modules again.
 */
export function keepHeapSmall(): void {
  const fixNursery = (): void => setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=20');
  fixNursery();
  // A thread that starts puts that flag back.
  process.on('worker', (worker) => worker.once('online', fixNursery));
}
