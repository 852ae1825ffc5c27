import { truncateSync } from 'node:fs';
import test from 'ava';
import { compacted } from '../../dist/compositor/compact.js';
import { toHalf } from '../../dist/formats/half-bits.js';
import { formatByExtension } from '../../dist/formats/table.js';
import { build, check, convert } from '../../dist/index.js';
import { probe } from '../../dist/plan/scene.js';
import { Renderer } from '../../dist/scheduler/renderer.js';
import { writeChunks } from '../../dist/tiles/image-file.js';
import { oneOutput } from '../support/definitions.js';
import { paint, random, toValues } from '../support/images.js';
import { scratch } from '../support/project.js';
import { cube, mapOf, near, openSphere, under } from '../support/sky.js';

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const toLinear = (value) => (value > 0.04045 ? ((value + 0.055) / 1.055) ** 2.4 : value / 12.92);

async function compact(path, { halvings, linear = false }, threads) {
  const { source } = await probe(path);
  const renderer = new Renderer({ threads }, () => false);
  const sources = [{ ...compacted(source, { from: source.info, halvings, linear }), hash: 'a' }];
  const copy = ([{ info, pixels }]) => ({ info, bytes: pixels.slice() });
  const { info, bytes } = await renderer.inspect(sources, new Map([['a', path]]), copy).finally(() => renderer.close());
  return { info, values: [...toValues(bytes, info.sample)] };
}

const HALVES = { bitDepth: 16 };
const next = random(5);
const NOISE = paint(134, 75, () => [0.3 + 0.4 * next(), 0.3 + 0.4 * next(), 0.3 + 0.4 * next()]);

for (const [file, sample] of Object.entries({
  'a.exr': 'f16',
  'a.pfm': 'f32',
  'a.hdr': 'rgbe',
  'a.jpg': 'u8',
  'a.png': 'u8',
  'a.tga': 'u8',
})) {
  test(`${file} shrinks as it is decoded, to the same mean and the same bytes on any threads`, async (t) => {
    const folder = await scratch(t, { 'noise.png': NOISE });
    await convert(folder.path('noise.png'), folder.path(file), { threads: 1, ...(sample === 'f16' && HALVES) });
    const small = await compact(folder.path(file), { halvings: 2 }, 1);
    t.like(small.info, { width: 34, height: 19, sample, channels: 3 });
    const { data, channels } = await folder.image(file);
    near(t, meanOf(small.values), meanOf(data.filter((_, i) => i % channels < 3)), 3e-3);
    t.deepEqual(await compact(folder.path(file), { halvings: 2 }, 2), small);
  });
}

test('suns and stars keep their light, and get no dark ring', async (t) => {
  const sun = paint(128, 64, (x, y) => Array(3).fill(x === 41 && y === 0 ? 50_000 : 0.5));
  const stars = paint(128, 64, () => Array(3).fill(next() < 0.01 ? 1 : 0));
  const folder = await scratch(t, { 'sun.pfm': sun, 'stars.png': stars });
  const { values } = await compact(folder.path('sun.pfm'), { halvings: 3 }, 1);
  near(t, meanOf(values) / meanOf(sun.data), 1, 0.01);
  near(t, Math.min(...values), 0.5, 1e-3);
  const night = await compact(folder.path('stars.png'), { halvings: 3, linear: true }, 1);
  near(t, meanOf(night.values) / meanOf(stars.data.map(toLinear)), 1, 0.04);
});

test('a panorama wider than a texture gives the picture that a small one does, shift and all', async (t) => {
  const waves = (width) =>
    paint(width, width / 1000, (x) => [1, 2, 3].map((k) => 2 + Math.sin((2 * Math.PI * k * (x + 0.5)) / width)));
  const sky = (bitmap, x_shift) =>
    oneOutput(openSphere(500, { output_image_format: 'pfm' }), {
      strip: mapOf(bitmap, { top: 0.18, bottom: -0.18, x_shift }),
    });
  const folder = await scratch(t, {
    'a/wide.pfm': waves(34_000),
    'a/sky.ini': sky('wide.pfm', 3400),
    'b/narrow.pfm': waves(2000),
    'b/sky.ini': sky('narrow.pfm', 200),
  });
  const { projects } = await build(folder.root, { threads: 1 });
  t.deepEqual(
    projects.flatMap(({ problems }) => problems),
    [],
  );
  const [got, wanted] = [await folder.image('a/out.pfm'), await folder.image('b/out.pfm')];
  t.true(wanted.data.some((value) => value > 1));
  under(
    t,
    got.data.reduce((worst, value, i) => Math.max(worst, Math.abs(value - wanted.data[i])), 0),
    5e-3,
  );
});

test('halves in memory filter as floats do', async (t) => {
  const size = { width: 32_772, height: 8 };
  const strip = paint(size.width, size.height, (x, y) => [2 + Math.sin(x / 200), 1e-5 * y, -x / 1000]);
  const sky = (bitmap) =>
    oneOutput(openSphere(501, { output_image_format: 'pfm' }), { strip: mapOf(bitmap, { top: 20, bottom: -20 }) });
  const folder = await scratch(t, { 'a/sky.ini': sky('wide.exr'), 'b/sky.ini': sky('wide.pfm'), 'b/wide.pfm': strip });
  const halves = Uint16Array.from(strip.data, toHalf);
  const options = { alpha: false, hdr: true, bitDepth: 16 };
  const { write } = formatByExtension('exr');
  const { channels } = write.layout(options);
  const pixels = Uint16Array.from(
    { length: size.width * size.height * channels },
    (_, i) => halves[3 * Math.floor(i / channels) + (i % channels)],
  );
  await writeChunks(
    folder.path('a/wide.exr'),
    (await write.load()).encode({ ...size, surfaces: [[new Uint8Array(pixels.buffer)]] }, options),
  );
  t.true((await build(folder.root, { threads: 1 })).ok);
  const [got, wanted] = [await folder.image('a/out.pfm'), await folder.image('b/out.pfm')];
  t.true(wanted.data.some((value) => value < -1));
  under(
    t,
    got.data.reduce(
      (worst, value, i) => Math.max(worst, Math.abs(value - wanted.data[i]) / (Math.abs(wanted.data[i]) + 1e-2)),
      0,
    ),
    5e-3,
  );
});

test('check tells from the header what will fit', async (t) => {
  const header = 'Pf\n65536 32768\n-1\n';
  const sky = (output, keys) => oneOutput(output, { map: mapOf('../huge.pfm', keys) });
  const folder = await scratch(t, {
    'huge.pfm': header,
    'fits/sky.ini': sky(cube(2048)),
    'large/sky.ini': sky(cube(8192)),
    'nearest/sky.ini': sky(cube(64), { filter: 'nearest' }),
  });
  // The file is a hole, which takes no room on the disk.
  truncateSync(folder.path('huge.pfm'), header.length + 4 * 65536 * 32768);
  const messages = (await check(folder.root)).projects.map(({ problems }) =>
    problems.map(({ message }) => message).join(),
  );
  t.is(messages[0], '');
  t.regex(messages[1], /over the limit of 4 GiB/);
  t.regex(messages[2], /limit of 32768 pixels a side/);
});
