import { oneOutput } from '../support/definitions.js';
import { paint, random } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtLocally, eventsOf, openFarm, PHOTO, smallSky, test } from './helpers.js';

test('a source of several chunks, and bands that are cut both ways, join up', async (t) => {
  const next = random(1);
  const veils = Array.from({ length: 31 }, (_, i) => [`veil${i}`, { type: 'color', color: '1,1,1,0.01' }]);
  const layers = {
    noise: { type: 'sphere_map', bitmap: 'noise.pfm', filter: 'nearest' },
    ...Object.fromEntries(veils),
  };
  const folder = await scratch(t, {
    'noise.pfm': paint(1280, 640, () => [next(), next(), next()]),
    'sky.ini': oneOutput({ type: 'sphere_map', width: 601, height: 21, supersampling: 16, dither: 1 }, layers),
  });
  const farm = await openFarm(t);
  await farm.worker('a');
  const build = farm.build(folder);
  t.is(await build.exited, 0);
  t.true(eventsOf(build, 'job.done').length > 1);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
});

test('small projects spread over the workers, a job each', async (t) => {
  const skies = Array.from({ length: 150 }, (_, i) => [
    `skies/${i}/sky.ini`,
    smallSky({ yaw: i, bitmap: '../../photo.png' })['sky.ini'],
  ]);
  const [farm, folder] = await Promise.all([
    openFarm(t),
    scratch(t, { 'photo.png': PHOTO, ...Object.fromEntries(skies) }),
  ]);
  await Promise.all([farm.worker('a'), farm.worker('b')]);
  const build = farm.build(folder, 'skies');
  t.is(await build.exited, 0);
  const names = eventsOf(build, 'job.done').map(({ worker }) => worker);
  t.is(names.length, skies.length);
  t.deepEqual([...new Set(names)].sort(), ['a', 'b']);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder, 'skies'));
});

test('two builds share a farm, and a source', async (t) => {
  const farm = await openFarm(t);
  const folders = await Promise.all([10, 80].map((yaw) => scratch(t, smallSky({ yaw }))));
  const builds = folders.map((folder) => farm.build(folder));
  await Promise.all(builds.map((build) => build.next('farm.waiting')));
  const worker = await farm.worker('a');
  t.deepEqual(await Promise.all(builds.map(({ exited }) => exited)), [0, 0]);
  for (const folder of folders) t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  t.is(eventsOf(worker, 'source.fetched').length, 1);
});

test('a source that cannot be decoded is reported as in a local build', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  await folder.write({ 'photo.png': folder.read('photo.png').subarray(0, -60) });
  await farm.worker('a');
  const [remote, local] = [farm.build(folder), folder.start(['build', 'sky.ini'])];
  t.deepEqual(await Promise.all([remote.exited, local.exited]), [1, 1]);
  const problems = (run) => eventsOf(run, 'problem').map(({ msg }) => msg);
  t.regex(problems(remote)[0], /^sky\.ini:\d+: Cannot read photo\.png/);
  t.deepEqual(problems(remote), problems(local));
  t.deepEqual(await farm.leftovers(), []);
});

test('watch keeps sources warm on the worker, and drops an outdated render', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  const worker = await farm.worker('a');
  const watch = folder.start(['watch', 'sky.ini', '--out', 'farm', '--redis', farm.redis.url]);
  await watch.next('watch.ready');
  await worker.next('job.done');

  const endless = smallSky()['sky.ini'];
  await folder.write({ 'sky.ini': { ...endless, out: { ...endless.out, height: 4096, supersampling: 16 } } });
  await worker.next('job.started');
  await folder.write({ 'sky.ini': smallSky({ yaw: 40 })['sky.ini'] });
  await watch.next('output.written');
  t.is(await watch.stop(), 143);
  t.is(eventsOf(watch, 'project.outdated').length, 1);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  t.deepEqual([eventsOf(worker, 'source.fetched').length, eventsOf(worker, 'source.decoded').length], [1, 1]);
  t.deepEqual(await farm.leftovers(), []);
});

test('a worker keeps no more sources than its cache allows, and none once it stops', async (t) => {
  const farm = await openFarm(t);
  const worker = await farm.worker('a', { args: ['--cache', '20K'] });
  for (const shade of [0.1, 0.5, 0.9]) {
    const files = { ...smallSky({ bitmap: 'flat.tga' }), 'flat.tga': paint(96, 48, () => [shade, 0, 0]) };
    t.is(await farm.build(await scratch(t, files)).exited, 0);
    t.is(worker.home.list().length, 1);
  }
  await worker.stop();
  t.deepEqual(worker.home.list(), []);
});
