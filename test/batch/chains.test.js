import fs, { mkdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import test from 'ava';
import { check } from '../../dist/index.js';
import { paint } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere, plain, redOf } from '../support/projects.js';

const sky = (layer, { name = 'sky', output_path = 'out', ...keys } = {}) => ({
  project: { output: name, output_path },
  [name]: { type: 'sphere_map', height: 8, layers: 'layer', ...keys },
  layer,
});
const producer = (red, keys) => ({ 'a/sky.ini': sky({ type: 'color', color: `${red / 255},0,0` }, keys) });
const reader = (bitmap, type = 'cube_map') => ({ 'b/sky.ini': sky({ type, bitmap }) });
const faces = (pattern, red) =>
  Object.fromEntries(
    'ft bk lf rt up dn'.split(' ').map((face) => [pattern.replace('*', face), paint(8, 8, () => [red / 255, 0, 0])]),
  );
const CUBE = { type: 'cube_map' };
const QUAKE = { type: 'q3_cube_map' };

for (const [bitmap, type, keys] of [
  ['../a/out/sky.tga', 'sphere_map', {}],
  ['../A/OUT/sky', 'cube_map', QUAKE],
  ['../a/out/sky_px.tga', 'cube_map', CUBE],
  ['../a/out', 'cube_map', CUBE],
  ['link.tga', 'sphere_map', {}],
]) {
  test(`${bitmap} follows its producer under --out, whether or not an old file is there`, async (t) => {
    const folder = await scratch(t, { ...producer(1, keys), ...reader(bitmap, type) });
    symlinkSync('../a/out/sky.tga', folder.path('b/link.tga'));
    t.true((await check(folder.root, { out: folder.path('dist') })).ok);
    for (const [red, out] of [
      [2, 'dist'],
      [3, undefined],
      [4, 'dist'],
    ]) {
      await folder.write(producer(red, keys));
      t.like(await builtHere(folder, { out: out && folder.path(out) }), { ok: true, said: '' });
      t.is(await redOf(folder, out ? 'dist/b/sky.tga' : 'b/out/sky.tga'), red);
    }
  });
}

for (const [change, keys] of Object.entries({
  format: { ...CUBE, output_image_format: 'bmp' },
  layout: { ...CUBE, layout: 'unity' },
  'faces for one sheet': { ...CUBE, layout: 'cross' },
})) {
  test(`a reader follows a producer that changes its ${change}, and warns of the old files`, async (t) => {
    const folder = await scratch(t, { ...producer(1, CUBE), ...reader('../a/out/sky') });
    await builtHere(folder);
    await folder.write(producer(2, keys));
    t.regex((await builtHere(folder)).said, /^warning: b\/sky\.ini:\d+: This reads .* could also mean sky_pz\.tga/);
    t.is(await redOf(folder, 'b/out/sky.tga'), 2);
  });
}

for (const [change, keys] of Object.entries({
  name: { name: 'day' },
  format: { output_image_format: 'bmp' },
  folder: { output_path: 'elsewhere' },
})) {
  test(`a file that is left over when its producer changes its ${change} is not read`, async (t) => {
    const folder = await scratch(t, { ...producer(1), ...reader('../a/out/sky.tga', 'sphere_map') });
    await builtHere(folder);
    await folder.write(producer(2, keys));
    for (const options of [{}, {}, { out: folder.path('dist') }]) {
      t.regex((await builtHere(folder, options)).said, /^error: b\/sky\.ini:\d+: .*left over from .* a\/sky\.ini/);
      utimesSync(folder.path('a/out/sky.tga'), 1, 1);
    }
    await folder.write({ 'a/out/sky.tga': plain(3) });
    t.like(await builtHere(folder), { ok: true, said: '' });
  });
}

test('a project beside its sources builds again and again, and never reads its own outputs', async (t) => {
  const beside = (output_image_format) => ({
    'sky.ini': sky({ type: 'cube_map', bitmap: 'sky' }, { ...QUAKE, output_path: '.', output_image_format }),
  });
  const folder = await scratch(t);
  for (const [red, format] of [
    [1, 'tga'],
    [2, 'tga'],
    [3, 'png'],
    [4, 'png'],
  ]) {
    await folder.write({ ...faces('sky_*.bmp', red), ...beside(format) });
    t.notRegex((await builtHere(folder)).said, /error|could also mean|copy/);
    t.is(await redOf(folder, `sky_up.${format}`), red);
  }
});

test('files that could be its sources are copied before its outputs replace them', async (t) => {
  const folder = await scratch(t, {
    ...faces('sky_*.bmp', 1),
    ...faces('sky_*.tga', 2),
    'sky.ini': sky({ type: 'cube_map', bitmap: 'sky' }, { ...QUAKE, output_path: '.' }),
  });
  const original = folder.read('sky_up.tga');
  await builtHere(folder);
  t.deepEqual(folder.read('sky_up.tga.bak'), original);
});

test('a planned file wins over an original, unless the original is named in full', async (t) => {
  const folder = await scratch(t, { ...producer(1, CUBE), ...faces('a/out/sky_*.bmp', 2), ...reader('../a/out/sky') });
  t.regex((await builtHere(folder)).said, /^warning: .*This reads sky_\w+\.tga .* sky_\w+\.bmp/);
  t.is(await redOf(folder, 'b/out/sky.tga'), 1);
  await folder.write(reader('../a/out/sky_ft.bmp'));
  t.like(await builtHere(folder), { said: '' });
  t.is(await redOf(folder, 'b/out/sky.tga'), 2);
});

test('faces that are there in two formats are pointed out', async (t) => {
  const folder = await scratch(t, { ...faces('b/old_*.bmp', 1), ...faces('b/old_*.tga', 2), ...reader('old') });
  t.regex((await builtHere(folder)).said, /This reads old_\w+\.tga .* could also mean old_\w+\.bmp/);
});

test('under --out, an output that --only leaves out is read where it was last written', async (t) => {
  const folder = await scratch(t, { ...producer(1, { name: 'day' }), ...reader('../a/out/day.tga', 'sphere_map') });
  await builtHere(folder);
  t.like(await builtHere(folder, { out: folder.path('dist'), only: ['sky'] }), { ok: true, written: ['sky'] });
});

test('the daemon follows a producer through a change of format, under --out', async (t) => {
  const folder = await scratch(t, { ...producer(1, CUBE), ...reader('../a/out/sky') });
  const daemon = folder.start(['watch', 'a', 'b', '--out', 'dist']);
  await daemon.next('watch.ready');
  await folder.write(producer(2, { ...CUBE, output_image_format: 'bmp' }));
  await daemon.next('output.written', ({ project }) => project === 'b/sky.ini');
  t.is(await redOf(folder, 'dist/sky.tga'), 2);
});

test.serial('a folder is listed a few times, however many projects lie in it', async (t) => {
  const folder = await scratch(t, faces('photo_*.tga', 1));
  const { readdirSync } = fs;
  let listings = 0;
  fs.readdirSync = (...args) => (listings++, readdirSync(...args));
  syncBuiltinESMExports();
  t.teardown(() => ((fs.readdirSync = readdirSync), syncBuiltinESMExports()));
  const counts = [];
  for (const count of [2, 20]) {
    for (let i = 0; i < count; i++)
      await folder.write({ [`${i}.ini`]: sky({ type: 'cube_map', bitmap: 'PHOTO' }, { name: `sky${i}` }) });
    rmSync(folder.path('out'), { recursive: true, force: true });
    mkdirSync(folder.path('.skyloom-cache'), { recursive: true });
    listings = 0;
    t.is((await builtHere(folder)).written.length, count);
    counts.push(listings);
  }
  t.is(counts[1], counts[0]);
});
