import { symlinkSync } from 'node:fs';
import test from 'ava';
import { check, render } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { builtHere, named, plain, redOf } from '../support/projects.js';

const MAP = { type: 'sphere_map', height: 4 };
const including = (include, layers = 'photo', spare = {}) => ({
  project: { output: 'out', include },
  out: { ...MAP, layers },
  ...spare,
});
const PHOTO = { photo: { type: 'sphere_map', bitmap: 'photo.png' } };
const RED = { type: 'color', color: '0,0,0..0.8,0,0' };

test('paths are relative to the file that they are written in', async (t) => {
  const folder = await scratch(t, {
    'sky.ini': {
      project: { output: 'own, heir, referring, theirs', include: 'LIB\\a.ini, lib/deep/b.ini', input_path: 'art' },
      own: { ...MAP, layers: 'own_photo' },
      heir: { ...MAP, layers: 'heir_photo' },
      referring: { ...MAP, layers: 'referring_photo' },
      own_photo: { extends: 'photo', bitmap: 'photo.png' },
      heir_photo: { extends: 'photo' },
      referring_photo: { extends: 'photo', bitmap: '${deep.bitmap}' },
    },
    'lib/a.ini': {
      project: { include: 'deep/b.ini' },
      ...PHOTO,
      theirs: { ...MAP, layers: 'deep', output_path: 'made' },
    },
    'lib/deep/b.ini': { project: { input_path: 'in' }, deep: PHOTO.photo },
    'art/photo.png': plain(10),
    'lib/photo.png': plain(20),
    'lib/deep/in/photo.png': plain(30),
  });
  t.like(await builtHere(folder), { ok: true, said: '', projects: { length: 1 } });
  const files = ['own.tga', 'heir.tga', 'referring.tga', 'lib/made/theirs.tga'];
  t.deepEqual(await Promise.all(files.map((file) => redOf(folder, file))), [10, 20, 30, 30]);
  t.true((await check([folder.path('sky.ini'), folder.path('lib/a.ini')])).ok);
});

const PROBLEMS = {
  'a wrong value': [{ 'a.ini': { photo: { type: 'color', color: 'x' } } }, /^error: a.ini:3: color/],
  'a missing bitmap': [{ 'a.ini': PHOTO }, /^error: a.ini:3: Cannot find photo.png/],
  'a missing file': [{ 'aa.ini': PHOTO }, /^error: sky.ini:3: Cannot include a.ini: .*Did you mean "aa.ini"/],
  'a circle': [
    { 'a.ini': { project: { include: 'sky.ini' } } },
    /^error: a.ini:2: .*circle: sky.ini → a.ini → sky.ini/,
  ],
  'a repeated section': [
    { 'a.ini': { photo: RED, out: MAP } },
    /^warning: sky.ini:4: \[out\] is also on line 4 of a.ini/,
  ],
  'a chain of 300 files': [
    Object.fromEntries(
      Array.from({ length: 300 }, (_, i) => [`${i || 'a'}.ini`, { project: { include: `${i + 1}.ini` } }]),
    ),
    /^error: 255.ini:2: .*limit of 256/,
  ],
};

for (const [title, [files, expected]] of Object.entries(PROBLEMS)) {
  test(`${title} behind an include is reported once, at its file and line`, async (t) => {
    const { said } = await builtHere(await scratch(t, { 'sky.ini': including('a.ini'), ...files }));
    t.regex(said, expected);
    t.false(said.includes('\n'), said);
  });
}

test('an include is confined, also through a link', async (t) => {
  const folder = await scratch(t, { 'secret.ini': { photo: RED }, 'in/keep': '' });
  symlinkSync(folder.path('secret.ini'), folder.path('in/link.txt'));
  for (const include of ['../secret.ini', '../missing.ini', 'link.txt']) {
    await folder.write({ 'in/sky.ini': including(include) });
    const { message } = await t.throwsAsync(render(folder.path('in/sky.ini'), { confine: folder.path('in') }));
    t.regex(message, /sky.ini:3: Cannot include .*lies outside/);
  }
});

test('--set reaches an included section, and a wrong one blames the flag', async (t) => {
  const folder = await scratch(t, { 'sky.ini': including('a.ini'), 'a.ini': { photo: RED } });
  t.like(await builtHere(folder, { set: ['photo.color=#300'] }), { ok: true, said: '' });
  t.is(await redOf(folder, 'out.tga'), 0x33);
  t.regex((await builtHere(folder, { set: ['photo.yaw=x'] })).said, /^error: sky.ini:: --set photo.yaw=x: yaw: "x"/);
});

test('watch follows an included file elsewhere, from before it exists', async (t) => {
  const folder = await scratch(t, { 'skies/sky.ini': including('../lib/a.ini', 'photo'), 'lib/keep': '' });
  const daemon = folder.start(['watch', 'skies', '--set', 'out.frames=2']);
  await daemon.next('watch.ready');
  await folder.write({ 'lib/a.ini': { photo: RED } });
  t.deepEqual(named(await daemon.next('build.done'), 'output.written'), ['out_0000', 'out_0001']);
  await folder.write({ 'lib/a.ini': { photo: { ...RED, color: '0,0,0..0.4,0,0' } } });
  t.deepEqual(named(await daemon.next('build.done'), 'output.written'), ['out_0001']);
  t.is(await redOf(folder, 'skies/out_0001.tga'), 102);
});

test('frames are selected and cached one by one, and other projects can read them', async (t) => {
  const folder = await scratch(t, { 'z.ini': oneOutput({ type: 'q3_cube_map', height: 4, frames: 3 }, { red: RED }) });
  t.deepEqual((await builtHere(folder, { only: ['out_0001'] })).written, ['out_0001']);
  t.deepEqual((await builtHere(folder, { only: ['OUT'] })).written, ['out_0000', 'out_0002']);
  t.is(folder.list().filter((name) => /^out_000\d_\w\w\.tga$/.test(name)).length, 18);
  await folder.write({
    'a.ini': {
      project: { output: 'read' },
      read: { ...MAP, layers: 'l' },
      l: { type: 'q3_cube_map', bitmap: 'out_0003' },
    },
    'z.ini': oneOutput({ type: 'q3_cube_map', height: 4, frames: 5 }, { red: RED }),
  });
  t.like(await builtHere(folder), { said: '', written: ['out_0001', 'out_0002', 'out_0003', 'out_0004', 'read'] });
  t.is(await redOf(folder, 'read.tga'), 153);
});

test('srgb() is that colour on screen in either blend space, wherever a colour goes', async (t) => {
  const layers = [
    { type: 'color', color: 'srgb(#336699)' },
    { type: 'gradient', stops: '0:SRGB(0.2, 0.4, 0.6); 180:srgb(#369)' },
    { type: 'color', color: '0,0,0..srgb(#336699)' },
  ];
  for (const blend_space of ['stored', 'linear']) {
    for (const l of layers) {
      const [{ pixels }] = await render(oneOutput({ ...MAP, blend_space, frames: 2 }, { l }), {
        output: 'out_0001',
        threads: 1,
      });
      t.deepEqual(
        [...pixels.slice(0, 3)].map((value) => Math.round(value * 255)),
        [0x33, 0x66, 0x99],
      );
    }
  }
});

test('a plain colour and an srgb() one mix in the blend space', async (t) => {
  const l = { type: 'color', color: '1,1,1..srgb(0.5,0.5,0.5,0)' };
  const [, { pixels }] = await render(oneOutput({ ...MAP, blend_space: 'linear', hdr: 1, alpha: 1, frames: 3 }, { l }));
  t.deepEqual([pixels[0].toFixed(4), pixels[3]], [((1 + 0.21404) / 2).toFixed(4), 0.5]);
});

test('check points out hidden and unused layers, and no others', async (t) => {
  const folder = await scratch(t, { 'photo.png': plain(10), 'lib.ini': { spare: RED } });
  const said = async (top, spare) => {
    const layers = { under: { type: 'stars' }, top, ...spare };
    await folder.write({ 'sky.ini': including('lib.ini', 'under, top', layers) });
    return (await check(folder.path('sky.ini'))).projects[0].problems
      .map(({ line, message }) => `${line} ${message}`)
      .join();
  };
  const grey = { type: 'color', color: '#888' };
  for (const [top, spare] of [[grey], [PHOTO.photo], [{ type: 'group', layers: 'g' }, { g: grey }]]) {
    t.regex(
      await said(top, spare),
      /^7 \[top\] is opaque, and wholly hides \[under\]\. Layers are listed from the bottom up\.$/,
    );
  }
  for (const keys of [{ color: '#8888' }, { opacity: 0.9 }, { opacity: '1..0' }, { mode: 'screen' }]) {
    t.is(await said({ ...grey, ...keys }), '');
  }
  const spare = {
    base: { type: 'fog' },
    values: { type: 'fog', turn: 4 },
    other: { ...MAP, layers: 'its' },
    its: grey,
    lost: { extends: 'base' },
  };
  t.regex(await said({ extends: 'base', yaw: '${values.turn}' }, spare), /^\d+ Nothing uses the layer \[lost\]\.$/);
});
