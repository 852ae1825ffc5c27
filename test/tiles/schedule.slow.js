import test from 'ava';
import fc from 'fast-check';
import sharp from 'sharp';
import { render } from '../../dist/index.js';
import { differences, everyType } from '../support/every-type.js';
import { scratch } from '../support/project.js';

test('threads, tiles and memory never change a byte', async (t) => {
  const folder = await everyType(t);
  const schedules = [
    ['--threads', 1],
    ['--threads', 3, '--tile', 7],
    ['--threads', 2, '--tile', 1000, '--memory', '1M'],
  ];
  for (const [i, flags] of schedules.entries()) {
    const { status, stderr } = await folder.run(['build', 'sky.ini', '--out', i, ...flags]);
    t.is(status, 0, stderr);
  }
  for (const other of ['1', '2']) t.deepEqual(differences(folder, '0', other), []);
  t.true(folder.list('0').length > 10);
});

test('nor, for any tile size, a bit of the floats', async (t) => {
  const folder = await everyType(t);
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
