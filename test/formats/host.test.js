/** Skyloom shares sharp, and the standard streams, with the program that uses it. */
import { extname } from 'node:path';
import test from 'ava';
import sharp from 'sharp';
import { memorySource } from '../../dist/formats/bytes.js';
import { streamablePath } from '../../dist/formats/libvips/stored.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { encode, zeros } from './helpers.js';
import { jpeg, multiPicture, png, RGB, SEGMENTS, tiff } from './photographs.js';

const plain = (background, name) =>
  sharp({ create: { width: 8, height: 8, channels: 3, background } })
    .toFormat(extname(name).slice(1))
    .toBuffer();

test.serial("the host's cache stays on, and holds nothing of ours", async (t) => {
  const folder = await scratch(t);
  sharp.cache({ memory: 33, files: 7, items: 44 });
  for (const name of ['a.webp', 'a.tiff', 'a.avif', 'a.gif']) {
    for (const [color, red] of Object.entries({ white: 1, black: 0 })) {
      await folder.write({ [name]: await plain(color, name) });
      t.is(Math.round((await folder.image(name)).data[0]), red, `${name} was replaced`);
      t.like(sharp.cache(), { memory: { max: 33 }, files: { current: 0, max: 7 }, items: { current: 0, max: 44 } });
    }
  }
  await encode('tif', { width: 8, height: 8, surfaces: [[zeros(192)]] }, { alpha: false, bitDepth: 8 });
  t.like(sharp.cache().items, { current: 0, max: 44 });
});

test.serial('a cache that the host turned off stays off', async (t) => {
  sharp.cache(false);
  await (await scratch(t, { 'a.png': await plain('red', 'a.png') })).image('a.png');
  t.is(sharp.cache().items.max, 0);
});

test('libvips is given the bytes of a file whose path it could not open on Windows', async (t) => {
  const file = await plain('white', 'a.png');
  const deep = `${'folder/'.repeat(40)}a.png`;
  const pathGiven = (path) => streamablePath({ ...memorySource(file), path });
  t.is(pathGiven('C:\\skies\\a.png'), 'C:\\skies\\a.png');
  t.is(pathGiven(`C:/${deep}`), undefined);
  t.is(pathGiven('\\\\?\\C:\\skies\\a.png'), undefined);
  t.is((await (await scratch(t, { [deep]: file })).image(deep)).data[0], 1);
});

test('libvips and its codecs print nothing past the JSON log', async (t) => {
  const grey = () => [99, 99, 99];
  const brokenXml = SEGMENTS.hdrgm({ GainMapMax: ['<\x10>'] });
  const files = {
    'a.jpg': multiPicture(await jpeg(8, 8, grey, SEGMENTS.orientation(3)), await jpeg(8, 8, grey, brokenXml)),
    'a.png': png({ type: RGB, profile: zeros(200) }, grey()),
    'a.tif': tiff({ 40000: 1 }, grey()),
    'a.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><text y="6">a</text><path d="M x"/></svg>',
    'a.avif': (await plain('red', 'a.avif')).fill(0xff, 290),
  };
  const layers = Object.keys(files).map((bitmap, index) => [`layer${index}`, { type: 'sphere_map', bitmap }]);
  const folder = await scratch(t, {
    ...files,
    'sky.ini': oneOutput({ type: 'sphere_map', height: 4 }, Object.fromEntries(layers)),
  });
  const { stdout, stderr } = await folder.run(['build', 'sky.ini', '--log-format', 'json', '--log-level', 'debug']);
  t.regex(stderr, /source.decoded/);
  t.deepEqual(
    (stdout + stderr).split('\n').filter((line) => !/^(\{.*\})?$/.test(line)),
    [],
  );
});
