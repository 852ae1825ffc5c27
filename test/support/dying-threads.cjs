/** Preloaded into the command: its first two worker threads each die just as they would finish their second tile. */
const { threadId } = require('node:worker_threads');

if (threadId === 1 || threadId === 2) {
  const { store } = Atomics;
  let tiles = 0;
  Atomics.store = (words, index, value) => {
    // A tile board lies in the large shared memory; Piscina's own words do not.
    if (words.buffer.byteLength > 2 ** 20 && ++tiles === 2) process.exit(1);
    return store(words, index, value);
  };
}
