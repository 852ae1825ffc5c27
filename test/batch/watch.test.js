import { appendFileSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { Deliveries } from '../../dist/batch/watch/deliveries.js';
import { Retries } from '../../dist/batch/watch/retries.js';
import { scratch, until } from '../support/project.js';
import { endless, named, plain, redOf, twoOutputs } from '../support/projects.js';

const ONE = { 'skies/one/sky.ini': twoOutputs(), 'skies/one/photo.png': plain(10) };

async function watching(t, files = ONE, ...args) {
  const folder = await scratch(t, files);
  const daemon = folder.start(['watch', ...(args.length > 0 ? args : ['skies']), '--log-level', 'debug']);
  await daemon.next('watch.ready');
  const becomes = (name, red) =>
    until(async () => (await redOf(folder, name).catch(() => -1)) === red, `${name} to be ${red}`);
  return { folder, daemon, becomes, round: () => daemon.next('build.done') };
}

test('a save rebuilds the outputs it affects from warm sources, and starts no loop', async (t) => {
  const { folder, daemon, round } = await watching(t);
  await folder.write({ 'skies/one/sky.ini': twoOutputs({ a: { height: 9 } }) });
  const records = await round();
  t.deepEqual(
    [named(records, 'output.written'), named(records, 'output.skipped'), named(records, 'source.decoded')],
    [['a'], ['b'], []],
  );
  const count = daemon.records.length;
  await sleep(700);
  t.is(daemon.records.length, count);
});

test('atomic saves work again and again, and the last of a burst wins', async (t) => {
  const { folder, becomes } = await watching(t);
  for (const red of [1, 2, 3]) {
    await folder.write({ 'skies/one/.sky.ini.swp': twoOutputs({ color: `${red / 255},0,0` }) });
    renameSync(folder.path('skies/one/.sky.ini.swp'), folder.path('skies/one/sky.ini'));
    t.truthy(await becomes('skies/one/out/b_ft.tga', red));
  }
  for (let red = 4; red <= 20; red++)
    await sleep(7, await folder.write({ 'skies/one/sky.ini': twoOutputs({ color: `${red / 255},0,0` }) }));
  t.truthy(await becomes('skies/one/out/b_ft.tga', 20));
});

test('a bad save is reported and keeps the old files, and a good one recovers', async (t) => {
  const { folder, round, becomes } = await watching(t);
  const before = folder.snapshot('skies/one/out');
  for (const bad of ['', twoOutputs({ color: 'red' })]) {
    await folder.write({ 'skies/one/sky.ini': bad });
    t.regex(named(await round(), 'project.failed', 'reason')[0], /skies\/one\/sky\.ini:\d+: /);
    t.deepEqual(folder.snapshot('skies/one/out'), before);
  }
  await folder.write({ 'skies/one/sky.ini': twoOutputs({ color: '1,0,0' }) });
  await becomes('skies/one/out/b_ft.tga', 255);
});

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

test('a newer save drops the render that it outdates, and other projects do not wait for one', async (t) => {
  const { folder, daemon, becomes } = await watching(t, {
    ...ONE,
    'skies/two/sky.ini': twoOutputs(),
    'skies/two/photo.png': plain(1),
  });
  await folder.write({ 'skies/one/sky.ini': { ...endless(), a: { ...endless().a, height: 5 } } });
  await daemon.next('file.encoded');
  await folder.write({ 'skies/two/photo.png': plain(2) });
  await becomes('skies/two/out/a.tga', 2);
  await folder.write({ 'skies/one/sky.ini': twoOutputs({ color: '1,0,0' }) });
  await daemon.next('project.outdated');
  t.truthy(await becomes('skies/one/out/b_ft.tga', 255));
});

test("a project that reads another's output follows it in the same round", async (t) => {
  const { folder, round } = await watching(t, {
    ...ONE,
    'skies/after/sky.ini': twoOutputs({ bitmap: '../one/out/a.tga' }),
  });
  await folder.write({ 'skies/one/photo.png': plain(50) });
  t.deepEqual(named(await round(), 'output.written', 'project'), ['skies/after/sky.ini', 'skies/one/sky.ini']);
  t.is(await redOf(folder, 'skies/after/out/a.tga'), 50);
});

test('a project that failed over a shared file recovers when its rival goes', async (t) => {
  const { folder, becomes } = await watching(t, { ...ONE, 'skies/one/rival.ini': twoOutputs() });
  rmSync(folder.path('skies/one/rival.ini'));
  t.truthy(await becomes('skies/one/out/a.tga', 10));
});

for (const [signal, status] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
]) {
  test(`${signal} ends it cleanly, and off a terminal it logs JSON`, async (t) => {
    const folder = await scratch(t);
    mkdirSync(folder.path('skies'));
    const child = folder.spawn(['watch', 'skies']);
    let log = '';
    child.stderr.on('data', (chunk) => (log += chunk));
    await until(() => log.includes('watch.ready'));
    child.kill(signal);
    t.is(await until(() => child.exitCode), status);
    t.deepEqual(
      log
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).event),
      ['build.done', 'watch.ready'],
    );
  });
}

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

test('the pause between tries doubles up to 30 s, and starts afresh after a success', (t) => {
  const retries = new Retries(() => undefined);
  const fail = () => retries.schedule('sky.ini') / 1000;
  t.deepEqual(Array.from({ length: 7 }, fail), [1, 2, 4, 8, 16, 30, 30]);
  retries.cancel('sky.ini');
  t.is(fail(), 1);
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

test('a file that is reported in another letter case is still known as an output', async (t) => {
  const folder = await scratch(t, { 'Sky.tga': plain(1) });
  const deliveries = new Deliveries();
  // The link gives the file a second spelling, as Windows gives every file.
  symlinkSync('Sky.tga', folder.path('SKY.TGA'));
  deliveries.add(folder.path('Sky.tga'), true);
  t.true(deliveries.isAsWritten(folder.path('SKY.TGA')));
  rmSync(folder.path('Sky.tga'));
  t.deepEqual(
    [1, 2].map(() => deliveries.takeLoss(folder.path('SKY.TGA'))),
    [true, false],
  );
});
