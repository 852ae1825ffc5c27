import test from 'ava';
import fc from 'fast-check';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { PASS_TYPES } from '../../dist/passes/table.js';
import { tileAt, TileBoard } from '../../dist/tiles/grid.js';
import { createMachine } from '../../dist/tiles/memory.js';
import { differences, EVERY_LAYER, everyType } from '../support/every-type.js';
import { passesRunBy } from '../support/passes.js';
import { builtHere } from '../support/projects.js';

test('the test sky has every type of layer', (t) => {
  const types = new Set(Object.values(EVERY_LAYER).map(({ type }) => type));
  t.deepEqual([...types].sort(), [...Object.keys(LAYER_TYPES), 'group'].sort());
});

test.serial('the test sky runs every type of pass, and has the same bytes on another schedule', async (t) => {
  const folder = await everyType(t);
  const passes = await passesRunBy(async () =>
    t.like(await builtHere(folder, { out: folder.path('one') }), { ok: true }),
  );
  const idle = Object.keys(PASS_TYPES).filter((name) => !passes.some(({ type }) => type === name));
  t.deepEqual(idle, [], 'Give support/every-type.js a layer or an output that needs these.');
  t.like(await builtHere(folder, { out: folder.path('other'), threads: 2, tile: 13 }), { ok: true });
  t.deepEqual(differences(folder, 'one', 'other'), []);
});

test('a board hands out tiles that cover the region once', (t) => {
  const side = fc.integer({ min: 1, max: 60 });
  const property = fc.property(side, side, side, side, (width, height, tileWidth, tileHeight) => {
    const tiling = { region: { x: 5, y: 9, width, height }, tileWidth, tileHeight };
    const board = new TileBoard(new Int32Array(TileBoard.wordsFor(tiling)));
    const covered = new Uint8Array(width * height);
    for (let index; (index = board.claim()) !== undefined; board.finish(index, { nonFinite: 0, clipped: 0 })) {
      const tile = tileAt(tiling, index);
      for (let i = 0; i < tile.width * tile.height; i++)
        covered[(tile.y - 9 + Math.floor(i / tile.width)) * width + tile.x - 5 + (i % tile.width)]++;
    }
    return board.complete && covered.every((count) => count === 1);
  });
  t.notThrows(() => fc.assert(property, { seed: 1 }));
});

test('the heap reuses what is freed, reaches past 2 GiB, and says when it is full', (t) => {
  const machine = createMachine();
  const first = machine.allocate(1, 3 * 2 ** 30);
  t.true(machine.allocate(2, 100) > 3 * 2 ** 30);
  t.throws(() => machine.allocate(3, 2 ** 30), { message: /limit of 4 GiB/ });
  machine.release(1);
  t.is(machine.allocate(3, 2 ** 30), first);
  t.is(machine.kernels.pagesInUse(), 2 ** 16 + 2);
});
