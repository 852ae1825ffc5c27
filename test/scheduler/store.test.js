import test from 'ava';
import { Store } from '../../dist/scheduler/local/store.js';
import { createMachine } from '../../dist/tiles/memory.js';

function setUp(wanted) {
  const machine = createMachine();
  const store = new Store(machine, (path) => wanted.has(path));
  const made = [];
  async function use(path, hash) {
    async function make(owner) {
      machine.allocate(owner, 1);
      made.push(hash);
    }
    const lease = store.lease({ key: hash, bytes: 10, from: [[path, hash]], make });
    await lease.value;
    lease.release();
  }
  return { store, use, made, pages: () => machine.kernels.pagesInUse() };
}

test('a source is kept only while it is wanted and current', async (t) => {
  const wanted = new Set(['a']);
  const { store, use, made, pages } = setUp(wanted);
  for (const [path, hash] of ['a1', 'a1', 'b2', 'b2', 'a3', 'a4']) await use(path, hash);
  t.deepEqual(made, ['1', '2', '2', '3', '4']);
  store.trim(Infinity);
  t.is(pages(), 1);
  wanted.clear();
  store.trim(Infinity);
  t.is(pages(), 0);
});

test('the least recently used goes first when memory is short', async (t) => {
  const { store, use, made } = setUp(new Set('abc'));
  for (const path of 'abca') await use(path, path);
  store.trim(20);
  for (const path of 'abc') await use(path, path);
  t.deepEqual(made, [...'abcb']);
});
