import { spawnSync } from 'node:child_process';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { OUTPUT_TYPES } from '../../dist/definition/output-types.js';
import { CUBE_LAYOUTS } from '../../dist/geometry/cube.js';
import * as library from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { compass, faceView, paint, paintView, random } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtLocally, eventsOf, openFarm, PHOTO, smallSky, test } from './helpers.js';

/** The keys that a type cannot do without. One that needs none is covered by being in the table. */
const NEEDS = {
  color: { color: '0.2,0.4,0.6' },
  gradient: { stops: '0:1,0,0;40:0,1,0,0.5;180:#00f' },
  sprite: { bitmap: 'puff.png', angle: 70, x_shift: '-0' },
  sphere_map: { bitmap: 'photo.pfm' },
  cube_map: { bitmap: 'strip.png' },
  q3_cube_map: { bitmap: 'box' },
  angular_map: { bitmap: 'puff.png' },
  gzdoom_sky: { bitmap: 'photo.png' },
  octahedral: { bitmap: 'puff.png' },
  perspective: { bitmap: 'puff.png' },
};

const FINISHES = [
  { output_image_format: 'png', bit_depth: 16, alpha: 1, flip: 1 },
  { output_image_format: 'exr', alpha: 1, supersampling: 3 },
  { output_image_format: 'hdr', layout: 'cross' },
  { output_image_format: 'pfm', layout: 'vertical_cross', blur: 20 },
  { output_image_format: 'ktx2', hdr: 1, mipmaps: 1 },
  { compression: 'bc7', mipmaps: 1, alpha: 1, zstd: 1 },
  { output_image_format: 'dds', mipmaps: 1, dither: 1, tonemap: 'aces', exposure: 1 },
];

function everything() {
  const types = Object.keys(LAYER_TYPES);
  const layers = types.map((type, i) => [`a_${type}`, { type, ...NEEDS[type], opacity: 0.4, yaw: 25 * i }]);
  const outputs = [
    ...types.map((type) => ({ type: 'cube_map', height: 21, layers: `a_${type}` })),
    ...Object.entries(OUTPUT_TYPES).map(([type, { keys }]) => ({ type, ...(keys.height && { height: 37 }) })),
    ...FINISHES.map((keys) => ({ type: 'cube_map', height: 20, ...keys })),
  ].map((keys, i) => [`out${i}`, { layers: 'all,all', ...keys }]);
  const faces = CUBE_LAYOUTS.quake.map(({ suffix, grid }) => [
    `box${suffix}.tga`,
    paintView(faceView(grid[0][0], 8), compass),
  ]);
  return {
    ...Object.fromEntries(faces),
    'photo.png': PHOTO,
    'photo.pfm': PHOTO,
    'puff.png': paint(16, 16, (x, y) => [x / 16, y / 16, 1, (x + y) / 32]),
    'strip.png': paint(48, 8, (x, y) => [x / 48, y / 8, 0.5]),
    'sky.ini': {
      project: { output: outputs.map(([name]) => name).join(',') },
      ...Object.fromEntries([...outputs, ...layers]),
      all: { type: 'group', layers: layers.map(([name]) => name).join(','), pitch: 20 },
    },
  };
}

/** Where the system allows it, a launcher under which the folder is empty. */
function blindTo({ root }) {
  const launcher = ['unshare', '-rm', 'sh', '-c', 'mount -t tmpfs none "$0" && exec "$@"', root];
  return spawnSync(launcher[0], [...launcher.slice(1), 'true']).status === 0 ? launcher : [];
}

test('every layer and output type has the bytes of a local build, from workers with only their own files', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, everything())]);
  const launcher = blindTo(folder);
  if (launcher.length === 0) t.log('unshare is not allowed here, so the folder is not hidden from the workers');
  const workers = await Promise.all(['a', 'b'].map((name) => farm.worker(name, { launcher })));
  const build = farm.build(folder);
  t.is(await build.exited, 0, JSON.stringify(eventsOf(build, 'problem')));
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  t.deepEqual(
    build.records.filter(({ event }) => !event),
    [],
  );

  for (const worker of workers) {
    const fetched = eventsOf(worker, 'source.fetched').map(({ hash }) => hash);
    t.is(new Set(fetched).size, fetched.length, 'each source travels once');
    t.true(eventsOf(worker, 'source.decoded').every(({ file }) => file.startsWith('skyloom-worker-')));
  }
  t.deepEqual(await farm.leftovers(), []);
});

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

test('the library builds on a farm, and tells its progress', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  await farm.worker('a');
  const fractions = [];
  const options = { redis: farm.redis.url, out: folder.path('farm'), onProgress: (done) => fractions.push(done) };
  t.true((await library.build(folder.path('sky.ini'), options)).ok);
  t.deepEqual([...new Set(fractions.map((done) => Math.round(6 * done)))], [1, 2, 3, 4, 5, 6]);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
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
