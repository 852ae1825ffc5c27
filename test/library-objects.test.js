import { readdirSync } from 'node:fs';
import { build, check, render } from 'skyloom';
import ava from 'ava';
import { openFarm, test as farmTest } from './farm/helpers.js';
import { oneOutput } from './support/definitions.js';
import { compass, paintView, random, sphereView } from './support/images.js';
import { scratch } from './support/project.js';

/** One of these moves the temporary folder. */
const test = ava.serial;

const CUBE = { type: 'cube_map', height: 4, layout: 'strip' };
const sky = (bitmap, output = {}) => oneOutput({ ...CUBE, ...output }, { l: { type: 'sphere_map', bitmap } });
const pixelsOf = async (definition) => (await render(definition, { threads: 1 }))[0].pixels;
const noise = (Kind, channels, top) => {
  const next = random(7);
  return { width: 16, height: 8, pixels: Kind.from({ length: 16 * 8 * channels }, () => next() * top) };
};

test('an object equals the file that says the same', async (t) => {
  const folder = await scratch(t, {
    'sky.ini': oneOutput(
      { ...CUBE, alpha: 1 },
      { a: { type: 'gradient', stops: '0:#036; 90:1,0.5,0' }, b: { type: 'fog', color: '1,0,0,0.5', yaw: '1e-7' } },
    ),
  });
  const object = {
    project: { output: ['out'] },
    out: { ...CUBE, alpha: true, layers: ['a', 'b'], blur: undefined },
    a: {
      type: 'gradient',
      stops: [
        [0, '#036'],
        [90, [1, 0.5, 0]],
      ],
    },
    b: { type: 'fog', color: [1, 0, 0, 0.5], yaw: 1e-7 },
  };
  t.deepEqual(await pixelsOf(object), await pixelsOf(folder.path('sky.ini')));
});

test("a file's bytes equal its path", async (t) => {
  const image = paintView(sphereView(16), compass);
  const folder = await scratch(t, { 'a.png': image, 'a.tga': image, 'a.exr': image, 'a.jpg': image });
  for (const name of folder.list())
    t.deepEqual(await pixelsOf(sky(folder.read(name))), await pixelsOf(sky(folder.path(name))), name);
  t.deepEqual(
    await pixelsOf(sky(new Uint8Array(folder.read('a.png')).buffer)),
    await pixelsOf(sky(folder.path('a.png'))),
  );
});

test('pixels of every kind come back as they went in', async (t) => {
  const same = { type: 'sphere_map', height: 8, layout: undefined, non_closed_horizontally: 1, alpha: 1, hdr: 1 };
  for (const [Kind, top] of [
    [Float32Array, 1],
    [Uint8ClampedArray, 255],
    [Uint16Array, 65535],
  ]) {
    for (const channels of [3, 4]) {
      const bitmap = noise(Kind, channels, top);
      if (channels === 4) for (let at = 3; at < bitmap.pixels.length; at += 4) bitmap.pixels[at] = top / 2;
      const pixels = await pixelsOf(sky(bitmap, same));
      const errors = Array.from(bitmap.pixels, (value, at) =>
        Math.abs(pixels[4 * Math.floor(at / channels) + (at % channels)] - value / top),
      );
      // Translucent bytes may be premultiplied in 8 bits on their way.
      t.true(Math.max(...errors) < 0.01, `${Kind.name} ${channels}: ${Math.max(...errors)}`);
    }
  }
});

test('a rendered strip can be read as a cube map', async (t) => {
  const [strip] = await render(sky(noise(Float32Array, 3, 1), { hdr: true }));
  const again = await pixelsOf(oneOutput({ ...CUBE, hdr: true }, { l: { type: 'cube_map', bitmap: strip } }));
  t.true(again.every((value, at) => Math.abs(value - strip.pixels[at]) < 1e-3));
});

test('a confined build caches pixels by their content, and leaves no temporary file', async (t) => {
  const [folder, temporary] = [await scratch(t), await scratch(t)];
  const { env } = process;
  process.env = { ...env, TMPDIR: temporary.root, TEMP: temporary.root };
  t.teardown(() => (process.env = env));
  const bitmap = noise(Uint8Array, 3, 255);
  const run = async (source) =>
    (await build(sky(source, { output_path: folder.root }), { confine: folder.root })).projects[0];
  const first = run(bitmap);
  bitmap.pixels[0] ^= 255;
  t.is((await first).outputs[0].status, 'written');
  t.is((await run(noise(Uint8Array, 3, 255))).outputs[0].status, 'skipped');
  t.is((await run(bitmap)).outputs[0].status, 'written');
  t.regex((await run(temporary.path('a.png'))).problems[0].message, /lies outside/);
  t.deepEqual([folder.list(), readdirSync(temporary.root)], [['out.tga'], []]);
});

farmTest('a farm renders frames of pixels in memory, with the same bytes', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t)]);
  await farm.worker('one');
  const definition = oneOutput(
    { ...CUBE, frames: 3 },
    {
      l: { type: 'sphere_map', bitmap: noise(Float32Array, 4, 1), yaw: '0..90' },
      f: { type: 'fog', color: 'srgb(#369)' },
    },
  );
  t.true((await build(definition, { out: folder.path('farm'), redis: farm.url })).ok);
  await build(definition, { out: folder.path('local') });
  t.is(folder.list('farm').length, 3);
  t.deepEqual(folder.snapshot('farm'), folder.snapshot('local'));
});

test('what is wrong with an object is named', async (t) => {
  const pixels = new Float32Array(5);
  const wrong = [
    [{}, /"project" section/],
    [Buffer.from('[project]'), /must be a string, and a definition an object/],
    [{ ...sky('a'), l: 'x' }, /section "l" must be an object/],
    [sky('a', { height: {} }), /^out\.height must be/],
    [sky(pixels), /^l\.bitmap must be a path/],
    [sky({ height: 1, pixels }), /^l\.bitmap\.width must be/],
    [sky({ width: 1, height: 1, pixels: [0, 0, 0] }), /^l\.bitmap\.pixels must be/],
    [sky({ width: 2, height: 1, pixels }), /^l\.bitmap\.pixels has 5 numbers, but 2×1 takes 8/],
    [sky(Buffer.from('no image at all')), /^\(object\): \[l\]: Cannot read l\.bitmap: it is not an image/],
    [sky(Buffer.from('x'), { height: NaN }), /^\(object\): \[out\]: height: "NaN" is not a number/],
  ];
  for (const [definition, message] of wrong) await t.throwsAsync(render(definition), { message });
  t.like(await check(sky(noise(Uint8Array, 3, 255))), { ok: true });
});
