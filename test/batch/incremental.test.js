import { cpSync, rmSync, statSync, utimesSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import test from 'ava';
import { toIni } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { built, builtHere, plain, PROJECT, redOf, twoOutputs } from '../support/projects.js';

const CACHE = '.skyloom-cache/sky.ini.json';
const edit = (files) => (folder) => folder.write(files);

/** What is done between two builds, and the outputs that the second must write. */
const CHANGES = {
  nothing: [() => {}, []],
  'touching every file': [(folder) => folder.list().forEach((name) => utimesSync(folder.path(name), 1, 1)), []],
  'a comment and a renamed layer': [
    edit({ 'sky.ini': `; note\n${toIni(twoOutputs()).replaceAll('paint', 'wash')}` }),
    [],
  ],
  'a renamed source': [edit({ 'sky.ini': twoOutputs({ bitmap: 'copy.png' }), 'copy.png': plain(10) }), []],
  "one output's layer": [edit({ 'sky.ini': twoOutputs({ color: '0,0,1' }) }), ['b']],
  'a key of the project': [edit({ 'sky.ini': twoOutputs({ project: { supersampling: 2 } }) }), ['a', 'b']],
  "a source's content": [edit({ 'photo.png': plain(11) }), ['a']],
  'a missing face': [(folder) => rmSync(folder.path('out/b_up.tga')), ['b']],
  'a damaged face of the same size': [
    (folder) => folder.write({ 'out/b_dn.tga': folder.read('out/b_dn.tga').fill(7, 30, 31) }),
    ['b'],
  ],
  'a damaged cache': [edit({ [CACHE]: '{"version":1,"files":{"../out/a.tga":[null' }), ['a', 'b']],
  'a cache of the wrong shape': [
    edit({ [CACHE]: '{"version":1,"files":{"../photo.png":7,"../out/a.tga":[]}}' }),
    ['a', 'b'],
  ],
  'a cache of another version': [
    (folder) => folder.write({ [CACHE]: `${folder.read(CACHE)}`.replace(':1,', ':0,') }),
    ['a', 'b'],
  ],
};

for (const [title, [change, expected]] of Object.entries(CHANGES)) {
  test(`after ${title}, a build writes ${expected.join(' and ') || 'nothing'}`, async (t) => {
    const folder = await scratch(t, PROJECT);
    t.like(await builtHere(folder), { ok: true, written: ['a', 'b'] });
    await change(folder);
    const { ok, written, skipped } = await builtHere(folder);
    t.deepEqual([ok, written, skipped.length], [true, expected, 2 - expected.length]);
  });
}

test('a source that changes but keeps its size and time is noticed', async (t) => {
  const folder = await scratch(t, { 'sky.ini': twoOutputs({ bitmap: 'photo.tga' }), 'photo.tga': plain(10) });
  const { mtime } = statSync(folder.path('photo.tga'));
  await builtHere(folder);
  await folder.write({ 'photo.tga': plain(99) });
  utimesSync(folder.path('photo.tga'), mtime, mtime);
  await builtHere(folder);
  t.is(await redOf(folder, 'out/a.tga'), 99);
});

test('a copied project is up to date, --force builds it anyway, and --only forgets nothing', async (t) => {
  const [folder, copy] = [await scratch(t, PROJECT), await scratch(t)];
  await builtHere(folder);
  cpSync(folder.root, copy.root, { recursive: true });
  t.like(await built(copy, 'sky.ini', '--only', 'B', '--force'), { written: ['b'] });
  t.like(await built(copy), { skipped: ['a', 'b'] });
});

test('builds at once in one folder do no harm', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'sky.ini': twoOutputs({ b: { height: 256 } }) });
  const runs = await Promise.all(
    ['1,0,0', '0,0,1', '1,1,1'].map((color) => built(folder, 'sky.ini', '--set', `paint.color=${color}`)),
  );
  t.deepEqual(
    runs.map(({ status }) => status),
    [0, 0, 0],
  );
  await builtHere(folder, { set: ['paint.color=0,0,1'] });
  const faces = folder.list('out').filter((name) => name !== 'a.tga');
  t.deepEqual(await Promise.all(faces.map((name) => redOf(folder, `out/${name}`))), [0, 0, 0, 0, 0, 0]);
});

test('definitions of one name that share --out each keep their record', async (t) => {
  const only = (output) => twoOutputs({ bitmap: '../photo.png', project: { output } });
  const folder = await scratch(t, { 'photo.png': plain(1), 'x/sky.ini': only('a'), 'y/sky.ini': only('b') });
  const options = { out: folder.path('all') };
  await builtHere(folder, options);
  t.like(await builtHere(folder, options), { skipped: ['a', 'b'] });
});

test('a cache in the released form is still read', async (t) => {
  const folder = await scratch(t, {
    ...PROJECT,
    'sky.ini': twoOutputs({ b: { engine_files: 1 } }),
    'out/b.shader': 'old',
  });
  const files = {
    '../out/b.shader': ['3:1:1:1', '0'.repeat(64), crc32('old')],
    '../photo.png': ['1:1:1:1', '1'.repeat(64)],
  };
  await folder.write({ [CACHE]: JSON.stringify({ version: 1, files }) });
  // Only this record can tell that the shader is Skyloom's own, and needs no copy.
  t.like(await builtHere(folder), { said: '', written: ['a', 'b'] });
});
