import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { Deliveries } from '../../dist/batch/watch/deliveries.js';
import { Retries } from '../../dist/batch/watch/retries.js';
import { scratch, until } from '../support/project.js';
import { endless, named, plain, redOf, twoOutputs } from '../support/projects.js';
import { ONE, watching } from './daemon.js';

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

test('the pause between tries doubles up to 30 s, and starts afresh after a success', (t) => {
  const retries = new Retries(() => undefined);
  const fail = () => retries.schedule('sky.ini') / 1000;
  t.deepEqual(Array.from({ length: 7 }, fail), [1, 2, 4, 8, 16, 30, 30]);
  retries.cancel('sky.ini');
  t.is(fail(), 1);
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
