import { getEventListeners } from 'node:events';
import { symlinkSync } from 'node:fs';
import { setImmediate as tick } from 'node:timers/promises';
import test from 'ava';
import { Budget } from '../../dist/scheduler/budget.js';
import { scratch } from '../support/project.js';
import { built, builtHere, named, plain, PROJECT, redOf, twoOutputs } from '../support/projects.js';

const reading = (bitmap, keys) => twoOutputs({ bitmap, ...keys });

test('a folder build finds every definition, passes over other files, and goes on after a failure', async (t) => {
  const folder = await scratch(t, {
    'photo.png': plain(10),
    'bad/sky.ini': reading('gone.png'),
    'deep/er/SKY.INI': reading('../../photo.png'),
    'good/sky.ini': reading('../photo.png'),
    'slip/sky.ini': '[projet]\noutput=a\n[a]\ntype=sphere_map\nlayers=b',
    'desktop.ini': '[.ShellClassInfo]\nIconIndex=0',
    'other.ini': '[project]\nname=something else',
    'node_modules/x/sky.ini': reading('gone.png'),
    '.hidden/sky.ini': reading('gone.png'),
  });
  symlinkSync(folder.root, folder.path('good/loop'));
  const { status, records } = await built(folder, '.', 'good/sky.ini');
  t.is(status, 1);
  t.deepEqual(named(records, 'project.failed', 'project'), ['bad/sky.ini', 'slip/sky.ini']);
  t.like(records.at(-1), { event: 'build.done', built: 4, skipped: 0, failed: 2 });
  t.regex(records.at(-1).failures[0].reason, /^bad\/sky\.ini:14: Cannot find bad\/gone\.png/);
});

test('a source that many projects share is decoded once, and --out keeps them apart', async (t) => {
  const projects = Array.from({ length: 12 }, (_, i) => [
    `skies/${i}/sky.ini`,
    reading('../../photo.png', { a: { blend_space: i % 2 ? 'linear' : 'stored' } }),
  ]);
  const folder = await scratch(t, { 'photo.png': plain(10), ...Object.fromEntries(projects) });
  const { records } = await built(folder, 'skies', '--out', 'all');
  t.deepEqual(named(records, 'source.decoded', 'file'), ['photo.png']);
  t.is(folder.list('all').length, 12 * 7);
  t.is(await redOf(folder, 'all/11/a.tga'), 10);
});

test("a project that reads another's output is built after it, and fails with it", async (t) => {
  const cubeReader = { ...reading('../z/out/b'), photo: { type: 'cube_map', bitmap: '../z/out/b' } };
  const folder = await scratch(t, {
    'a/sky.ini': reading('../m/out/a.tga'),
    'm/sky.ini': cubeReader,
    'z/sky.ini': twoOutputs({ color: '1,0,0' }),
    'z/photo.png': plain(1),
  });
  t.like(await folder.run(['check', '.']), { status: 0 });
  t.like(await builtHere(folder), { ok: true });
  t.is(await redOf(folder, 'a/out/a.tga'), 255);

  await folder.write({ 'z/photo.png': 'broken' });
  t.regex((await builtHere(folder)).said, /a\/sky\.ini:: This project reads the output of m\/sky\.ini, which failed/);
});

test('projects that read each other, or write one file, are errors', async (t) => {
  const folder = await scratch(t, {
    'ring/a/sky.ini': reading('../b/out/a.tga'),
    'ring/b/sky.ini': reading('../a/out/a.tga'),
    'clash/one.ini': reading('photo.png'),
    'clash/two.ini': reading('photo.png'),
    'clash/photo.png': plain(1),
  });
  const { status, log } = await built(folder, '.');
  t.is(status, 1);
  t.regex(log, /circle: ring\/a\/sky\.ini → ring\/b\/sky\.ini → ring\/a\/sky\.ini/);
  t.regex(log, /clash\/one\.ini:4: \[a\] and \[a\] of clash\/two\.ini both write clash\/out\/a\.tga/);
  t.false(folder.list().some((name) => name.endsWith('.tga')));
});

test('an empty folder, or an --only that names nothing, is an error', async (t) => {
  const folder = await scratch(t, { 'empty/notes.txt': '', 'sky.ini': twoOutputs(), 'photo.png': plain(1) });
  t.regex((await built(folder, 'empty')).log, /no sky definition/);
  t.regex((await built(folder, 'sky.ini', '--only', 'aa')).log, /no output called "aa"\. Did you mean "a"/);
});

test("a build leaves nothing of itself on the caller's signal", async (t) => {
  const { signal } = new AbortController();
  t.true((await builtHere(await scratch(t, PROJECT), { signal })).ok);
  t.deepEqual(getEventListeners(signal, 'abort'), []);
});

test('the budget holds work back in order, and runs oversized work alone', async (t) => {
  const budget = new Budget(100);
  const running = new Map();
  const works = [60, 30, 500, 10].map((bytes) =>
    budget.spend(bytes, () => new Promise((finish) => running.set(bytes, finish))),
  );
  for (const expected of [[60, 30], [500], [10]]) {
    await tick();
    t.deepEqual([...running.keys()], expected);
    running.forEach((finish) => finish());
    running.clear();
  }
  await Promise.all(works);
  t.is(budget.spare, 100);
});
