import test from 'ava';
import fc from 'fast-check';
import sharp from 'sharp';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { render } from '../../dist/index.js';
import { tileAt, TileBoard } from '../../dist/tiles/grid.js';
import { createMachine } from '../../dist/tiles/memory.js';
import { EVERY_LAYER, EVERY_OUTPUT, ROUGH, WEATHER } from '../support/every-type.js';
import { scratch } from '../support/project.js';

test('the test sky has every type of layer', (t) => {
  const types = new Set(Object.values(EVERY_LAYER).map(({ type }) => type));
  t.deepEqual([...types].sort(), [...Object.keys(LAYER_TYPES), 'group'].sort());
});

const SKY = { project: { output: Object.keys(EVERY_OUTPUT).join() }, ...EVERY_OUTPUT, ...EVERY_LAYER, ...WEATHER };

test('threads, tiles and memory never change a byte', async (t) => {
  const folder = await scratch(t, { ...ROUGH, 'sky.ini': SKY });
  await folder.run(['convert', 'rough.pfm', 'rough.hdr']);
  const schedules = [
    ['--threads', 1],
    ['--threads', 3, '--tile', 7],
    ['--threads', 2, '--tile', 1000, '--memory', '1M'],
  ];
  const snapshots = [];
  for (const [i, flags] of schedules.entries()) {
    const { status, stderr } = await folder.run(['build', 'sky.ini', '--out', i, ...flags]);
    t.is(status, 0, stderr);
    snapshots.push(folder.snapshot(`${i}`));
  }
  for (const other of snapshots.slice(1))
    t.deepEqual(
      Object.keys(other).filter((name) => !other[name].equals(snapshots[0][name])),
      [],
    );
  t.true(Object.keys(snapshots[0]).length > 10);
});

test('nor, for any tile size, a bit of the floats', async (t) => {
  const folder = await scratch(t, { ...ROUGH, 'sky.ini': SKY });
  await folder.run(['convert', 'rough.pfm', 'rough.hdr']);
  const bits = async (options) =>
    Buffer.concat((await render(folder.path('sky.ini'), options)).map(({ pixels }) => Buffer.from(pixels.buffer)));
  const expected = await bits({ threads: 1 });
  const schedule = fc.record({ tile: fc.integer({ min: 1, max: 50 }), threads: fc.integer({ min: 1, max: 4 }) });
  await t.notThrowsAsync(
    fc.assert(
      fc.asyncProperty(schedule, async (options) => expected.equals(await bits(options))),
      { seed: 1, numRuns: 5 },
    ),
  );
});

test('a source that threads decode in shares gives the same bytes, and a truncated one is refused', async (t) => {
  const small = Uint8Array.from({ length: 64 * 32 * 3 }, (_, i) => (i * i) % 251);
  const photo = await sharp(small, { raw: { width: 64, height: 32, channels: 3 } })
    .resize(4400)
    .jpeg()
    .toBuffer();
  const folder = await scratch(t, { 'photo.jpg': photo, 'cut.jpg': photo.subarray(0, photo.length - 5000) });
  await folder.run(['convert', 'photo.jpg', 'photo.hdr']);
  const convert = (from, to, threads) =>
    folder.run(['convert', from, to, '--to', 'sphere_map', '--size', 64, '--threads', threads]);
  for (const source of ['photo.jpg', 'photo.hdr']) {
    for (const threads of [1, 3]) await convert(source, `${source}-${threads}.pfm`, threads);
    t.true(folder.read(`${source}-1.pfm`).equals(folder.read(`${source}-3.pfm`)), source);
  }
  t.regex((await convert('cut.jpg', 'cut.pfm', 3)).stderr, /cut\.jpg.*(damaged|truncated)/);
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
