import { appendFileSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { scratch } from '../support/project.js';
import { named, plain, redOf, twoOutputs } from '../support/projects.js';
import { ONE, watching } from './daemon.js';

test('definitions and folders that come, move and go are followed', async (t) => {
  const { folder, daemon, becomes } = await watching(t);
  await folder.write({ 'skies/new/deep/sky.ini': twoOutputs(), 'skies/new/deep/photo.png': plain(20) });
  await becomes('skies/new/deep/out/a.tga', 20);

  renameSync(folder.path('skies/new'), folder.path('skies/moved'));
  await daemon.next('project.removed', ({ project }) => project === 'skies/new/deep/sky.ini');
  await folder.write({ 'skies/moved/deep/photo.png': plain(21) });
  await becomes('skies/moved/deep/out/a.tga', 21);

  renameSync(folder.path('skies/one/sky.ini'), folder.path('skies/one/renamed.ini'));
  await daemon.next('project.removed', ({ project }) => project === 'skies/one/sky.ini');
  await folder.write({ 'skies/one/photo.png': plain(22) });
  await becomes('skies/one/out/a.tga', 22);

  rmSync(folder.path('skies/one/out/a.tga'));
  await becomes('skies/one/out/a.tga', 22);
  rmSync(folder.path('skies'), { recursive: true });
  await daemon.next('project.removed', ({ project }) => project === 'skies/one/renamed.ini');
  await folder.write(ONE);
  t.truthy(await becomes('skies/one/out/a.tga', 10));
});

test('a source outside the folder is watched, before it exists and after its folder is replaced', async (t) => {
  const { folder, becomes } = await watching(
    t,
    { 'skies/sky.ini': twoOutputs({ bitmap: '../art/far/PHOTO.png' }) },
    'skies/sky.ini',
  );
  for (const red of [30, 31]) {
    await folder.write({ 'art/far/photo.png': plain(red) });
    await becomes('skies/out/a.tga', red);
  }
  rmSync(folder.path('art'), { recursive: true });
  await folder.write({ 'art/far/photo.png': plain(32) });
  await becomes('skies/out/a.tga', 32);
  await folder.write({ 'art/far/photo.png': plain(33) });
  t.truthy(await becomes('skies/out/a.tga', 33));
});

test('so is the file behind a link', async (t) => {
  const { folder, becomes } = await watching(t, { 'skies/sky.ini': twoOutputs(), 'art/real.png': plain(1) });
  symlinkSync(folder.path('art/real.png'), folder.path('skies/photo.png'));
  await becomes('skies/out/a.tga', 1);
  await folder.write({ 'art/real.png': plain(2) });
  t.truthy(await becomes('skies/out/a.tga', 2));
});

test('a slow copy, even one that stalls, ends in the right picture', async (t) => {
  const { folder, becomes } = await watching(t, {
    'skies/sky.ini': twoOutputs({ bitmap: 'photo.tga' }),
    'whole.tga': plain(40, 256),
  });
  const bytes = folder.read('whole.tga');
  for (let at = 0; at < bytes.length; at += 10000) {
    appendFileSync(folder.path('skies/photo.tga'), bytes.subarray(at, at + 10000));
    await sleep(at === 50000 ? 500 : 30);
  }
  t.truthy(await becomes('skies/out/a.tga', 40));
});

test('a project that failed over a shared file recovers when its rival goes', async (t) => {
  const { folder, becomes } = await watching(t, { ...ONE, 'skies/one/rival.ini': twoOutputs() });
  rmSync(folder.path('skies/one/rival.ini'));
  t.truthy(await becomes('skies/one/out/a.tga', 10));
});

test('deleted outputs come back, wherever they are and however they go', async (t) => {
  const sky = twoOutputs({ a: { output_path: '../../far' }, b: { output_path: '.Hidden' } });
  for (const path of ['skies', 'skies/one/sky.ini']) {
    const { folder, becomes } = await watching(t, { ...ONE, 'skies/one/sky.ini': sky }, path);
    for (const lose of [
      () => rmSync(folder.path('far'), { recursive: true }),
      () => rmSync(folder.path('far/a.tga')),
      () => renameSync(folder.path('far'), folder.path('moved')),
    ]) {
      lose();
      await becomes('far/a.tga', 10);
    }
    rmSync(folder.path('skies/one/.Hidden/b_up.tga'));
    t.truthy(await becomes('skies/one/.Hidden/b_up.tga', 0));
  }
});

test('a project that cannot be written is tried again ever more slowly, and one with a bad source is not', async (t) => {
  // Nothing that the daemon watches changes when this obstacle goes, as with a disk that is no longer full.
  const folder = await scratch(t, { ...ONE, 'skies/two/sky.ini': twoOutputs(), 'skies/two/photo.png': 'text' });
  mkdirSync(folder.path('skies/one/out/a.tga'), { recursive: true });
  const daemon = folder.start(['watch', 'skies']);
  await daemon.next('problem', ({ message }) => message.endsWith('tried again in 1 s.'));
  await daemon.next('problem', ({ message }) => message.endsWith('tried again in 2 s.'));
  rmSync(folder.path('skies/one/out/a.tga'), { recursive: true });
  await daemon.next('output.written');
  t.is(await redOf(folder, 'skies/one/out/a.tga'), 10);
  t.is(named(daemon.records, 'project.failed', 'project').filter((name) => name.includes('two')).length, 1);
});

test('CHOKIDAR_USEPOLLING hears saves without file events, and a removed definition keeps its outputs', async (t) => {
  const deaf = `require('node:fs').watch = () => { throw new Error('no file events'); };`;
  const folder = await scratch(t, { ...ONE, 'deaf.cjs': deaf });
  const env = { ...process.env, CHOKIDAR_USEPOLLING: '1', NODE_OPTIONS: '--require ./deaf.cjs' };
  const daemon = folder.start(['watch', 'skies'], { env });
  await daemon.next('watch.ready');
  await folder.write({ 'skies/one/photo.png': plain(40) });
  await daemon.next('output.written');
  rmSync(folder.path('skies/one/sky.ini'));
  await daemon.next('project.removed');
  t.is(await redOf(folder, 'skies/one/out/a.tga'), 40);
});
