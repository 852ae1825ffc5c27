import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs, { chmodSync, existsSync, linkSync, lstatSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { Worker } from 'node:worker_threads';
import test from 'ava';
import { Sweeper, temporaryIn } from '../../dist/disk/temporary.js';
import { scratch } from '../support/project.js';
import { builtHere, plain, PROJECT, redOf, twoOutputs } from '../support/projects.js';

/** Makes the first `times` renames of or onto `path` fail, as they do on Windows while the file is open. */
function holdOpen(t, path, times, { hardLinks }) {
  const real = { renameSync: fs.renameSync, linkSync: fs.linkSync };
  const { rename } = fs.promises;
  const refuse = (paths) => {
    if (paths.includes(path) && times-- > 0) throw Object.assign(new Error('busy'), { code: 'EBUSY' });
  };
  fs.promises.rename = async (...paths) => (refuse(paths), rename(...paths));
  fs.renameSync = (...paths) => (refuse(paths), real.renameSync(...paths));
  if (!hardLinks) fs.linkSync = () => real.linkSync('', '');
  syncBuiltinESMExports();
  t.teardown(() => {
    Object.assign(fs, real).promises.rename = rename;
    syncBuiltinESMExports();
  });
}

for (const hardLinks of [true, false]) {
  const system = hardLinks ? 'with hard links' : 'without hard links';

  test.serial(`${system}, a face that stays open is named, and every other file is put back`, async (t) => {
    const folder = await scratch(t, PROJECT);
    await builtHere(folder);
    const before = folder.snapshot('out');
    await folder.write({ 'sky.ini': twoOutputs({ color: '1,0,0', a: { output_image_format: 'bmp' } }) });
    holdOpen(t, folder.path('out/b_up.tga'), Infinity, { hardLinks });
    const { ok, said } = await builtHere(folder);
    t.false(ok);
    t.regex(said, /^error: sky\.ini:9: Cannot replace out\/b_up\.tga: [^.]*\.$/);
    t.deepEqual(folder.snapshot('out'), before);
  });

  test.serial(`${system}, a face that is open for a moment is replaced`, async (t) => {
    const folder = await scratch(t, PROJECT);
    await builtHere(folder);
    await folder.write({ 'sky.ini': twoOutputs({ color: '1,0,0' }) });
    holdOpen(t, folder.path('out/b_up.tga'), 2, { hardLinks });
    t.like(await builtHere(folder), { ok: true, said: '' });
    t.deepEqual([await redOf(folder, 'out/b_up.tga'), folder.list('out').length], [255, 7]);
  });
}

test('an output that is a link is written through it, and every output keeps its mode', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'game/a.tga': plain(1), 'out/b_up.tga': plain(1) });
  symlinkSync('../game/a.tga', folder.path('out/a.tga'));
  symlinkSync('../game/new.tga', folder.path('out/b_dn.tga'));
  chmodSync(folder.path('game/a.tga'), 0o664);
  chmodSync(folder.path('out/b_up.tga'), 0o600);
  t.like(await builtHere(folder), { ok: true, said: '' });
  t.true(lstatSync(folder.path('out/a.tga')).isSymbolicLink());
  t.deepEqual([await redOf(folder, 'game/a.tga'), folder.list('game')], [10, ['a.tga', 'new.tga']]);
  t.deepEqual(
    ['game/a.tga', 'out/b_up.tga'].map((name) => statSync(folder.path(name)).mode & 0o777),
    [0o664, 0o600],
  );
  t.like(await builtHere(folder), { written: [] });
});

test('a link cannot lead an output over a source, or over another output', async (t) => {
  for (const [target, message] of [
    ['../photo.png', /would overwrite the source/],
    ['b_up.tga', /both write/],
  ]) {
    const folder = await scratch(t, PROJECT);
    mkdirSync(folder.path('out'));
    symlinkSync(target, folder.path('out/a.tga'));
    t.regex((await builtHere(folder)).said, message);
    t.is(await redOf(folder, 'photo.png'), 10);
  }
});

test('a hard link that is left with the old picture is pointed out', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'out/a.tga': plain(1) });
  linkSync(folder.path('out/a.tga'), folder.path('game.tga'));
  t.regex((await builtHere(folder)).said, /^warning: .*out\/a\.tga has other hard links/);
});

test('an engine file that is not as it was written is copied first, and no copy is overwritten', async (t) => {
  const sky = (b) => ({ 'sky.ini': twoOutputs({ b: { engine_files: 1, ...b } }) });
  const folder = await scratch(t, { ...PROJECT, ...sky(), 'out/b.shader': '// forty shaders\n' });
  t.regex((await builtHere(folder)).said, /^warning: .*out\/b\.shader is not as .* out\/b\.shader\.bak\.$/);
  const edited = `${folder.read('out/b.shader')}// one more line\n`;
  await folder.write({ 'out/b.shader': edited });
  t.regex((await builtHere(folder)).said, /b\.shader\.2\.bak/);

  await folder.write(sky({ output_image_format: 'png' }));
  t.notRegex((await builtHere(folder)).said, /copy/);
  await folder.write({ '.skyloom-cache/sky.ini.json': '' });
  t.notRegex((await builtHere(folder)).said, /copy/);
  t.deepEqual(
    folder
      .list('out')
      .filter((name) => name.endsWith('.bak'))
      .map((name) => `${folder.read(`out/${name}`)}`),
    [edited, '// forty shaders\n'],
  );
});

test("another project's source is copied before an output first replaces it", async (t) => {
  const folder = await scratch(t, {
    ...PROJECT,
    'out/a.tga': plain(77),
    'reader/sky.ini': twoOutputs({ bitmap: '../out/a.tga' }),
  });
  const original = folder.read('out/a.tga');
  t.regex((await builtHere(folder)).said, /^warning: .*out\/a\.tga is a source that Skyloom has no record of writing/);
  await folder.write({ 'photo.png': plain(11) });
  t.like(await builtHere(folder), { ok: true, said: '' });
  t.deepEqual(folder.read('out/a.tga.bak'), original);
});

const TEMPORARY_MODULE = new URL('../../dist/disk/temporary.js', import.meta.url).href;
const sweepOf = (folder) =>
  `import(${JSON.stringify(TEMPORARY_MODULE)}).then(({ Sweeper }) => new Sweeper().sweep(${JSON.stringify(folder.root)}))`;

async function withTemporary(t) {
  const folder = await scratch(t);
  const path = temporaryIn(folder.root);
  fs.writeFileSync(path, '');
  return { folder, path };
}

test("a worker thread leaves another thread's temporary files alone, until they are a day old", async (t) => {
  const { folder, path } = await withTemporary(t);
  await once(new Worker(sweepOf(folder), { eval: true }), 'exit');
  t.true(existsSync(path));
  await new Sweeper().sweep(folder.root, Date.now() + 25 * 3600 * 1000);
  t.false(existsSync(path));
});

const inContainer = (...command) => spawnSync('unshare', ['--map-root-user', '--pid', '--fork', ...command]).status;

(inContainer('true') === 0 ? test : test.skip)('so does a container with the same host name', async (t) => {
  const { folder, path } = await withTemporary(t);
  t.is(inContainer(process.execPath, '-e', sweepOf(folder)), 0);
  t.true(existsSync(path));
});
