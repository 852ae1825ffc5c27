import { existsSync } from 'node:fs';
import ava from 'ava';
import { emptyTally } from '../../dist/compositor/pass.js';
import { slotKey } from '../../dist/scheduler/farm/keys.js';
import { scratch, until } from '../support/project.js';
import { builtLocally, eventsOf, longSky, openFarm, PHOTO, smallSky, test, underWay, waiting } from './helpers.js';

let longBytes;
const expected = (t, folder) => (longBytes ??= builtLocally(t, folder));

test('on SIGTERM a worker finishes the jobs in hand and takes no more', async (t) => {
  const { farm, folder, worker, build } = await underWay(t);
  t.is(await worker.stop(), 143);
  t.is(eventsOf(worker, 'job.done').length, eventsOf(worker, 'job.started').length);
  t.is(await farm.queue().getActiveCount(), 0);
  await build.next('farm.waiting');
  t.false(existsSync(folder.path('farm/out_nz.tga')));
  await farm.worker('second');
  t.is(await build.exited, 0);
  t.deepEqual(folder.snapshot('farm'), await expected(t, folder));
});

test('a build outlives a Redis that restarts empty, and writes nothing until it is whole', async (t) => {
  const { farm, folder, worker, build } = await underWay(t);
  await build.next('job.done');
  await farm.redis.kill();
  await build.next('redis.lost');
  t.deepEqual(
    folder.list().filter((name) => /^farm\/out_\w+\.tga$/.test(name)),
    [],
  );
  t.true(await farm.redis.start());
  t.is(await build.exited, 0);
  t.is(eventsOf(worker, 'redis.back').length, 1);
  t.deepEqual(folder.snapshot('farm'), await expected(t, folder));
  t.deepEqual(await farm.leftovers(), []);
});

test('a build gives up on a Redis that stays away for 60 s', async (t) => {
  const fastClock = 'const now = performance.now.bind(performance); performance.now = () => 100 * now();';
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, { ...smallSky(), 'clock.cjs': fastClock })]);
  const build = farm.build(folder, 'sky.ini', { env: { ...process.env, NODE_OPTIONS: '--require ./clock.cjs' } });
  await build.next('farm.waiting');
  await farm.redis.kill();
  t.is(await build.exited, 1);
  t.regex(eventsOf(build, 'problem')[0].msg, /Redis at .* has not worked for 60 s/);
  t.deepEqual(folder.list(), ['clock.cjs', 'photo.png', 'sky.ini']);
});

test('a job that is delivered twice, or after its build, does no harm', async (t) => {
  const { farm, folder, build, queue, job } = await waiting(t);
  const worker = await farm.worker('a');
  await build.exited;
  // With the source in the worker's cache, a frozen build's job can be done again and again.
  await folder.write(smallSky({ yaw: 30 }));
  worker.child.kill('SIGSTOP');
  const second = farm.build(folder);
  const again = await until(async () => (await queue.getWaiting())[0]);
  second.child.kill('SIGSTOP');
  worker.child.kill('SIGCONT');
  await until(async () => !(await queue.getJob(again.id)));
  await queue.add('render', again.data, { jobId: again.id });
  await until(() => eventsOf(worker, 'job.done').length === 3);
  second.child.kill('SIGCONT');
  t.is(await second.exited, 0);
  t.is(eventsOf(second, 'job.done').length, 1);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));

  await queue.add('render', job.data, { jobId: job.id });
  await worker.next('job.dropped');
  t.is(await worker.stop(), 143);
  t.deepEqual(await farm.leftovers(), []);
});

test('an interrupted build leaves nothing in Redis, and its worker is free for the next', async (t) => {
  const { farm, folder, worker, build } = await underWay(t, longSky(4096));
  t.is(await build.stop('SIGINT'), 130);
  t.deepEqual(folder.list(), ['photo.png', 'sky.ini']);
  t.deepEqual(await farm.leftovers(), []);
  t.is(await farm.build(await scratch(t, smallSky())).exited, 0);
  await worker.stop();
  t.deepEqual(
    (await farm.redis.client.keys('*')).filter((key) => !key.endsWith(':stalled-check')),
    [],
  );
});

test('a large build has a window of jobs in Redis, and every key that it would leave expires', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, longSky(4096))]);
  const build = farm.build(folder);
  await build.next('farm.waiting');
  await build.stop('SIGKILL');
  t.is(await farm.queue().getWaitingCount(), 4);
  for (const key of await farm.redis.client.keys('*')) t.true((await farm.redis.client.pttl(key)) > 0, key);
});

test('a build and a worker can be stopped while Redis is away', async (t) => {
  const { farm, worker, build } = await underWay(t, longSky(4096));
  await farm.redis.kill();
  await Promise.all([build.next('redis.lost'), worker.next('redis.lost')]);
  t.deepEqual(await Promise.all([build.stop(), worker.stop()]), [143, 143]);
  t.deepEqual(worker.home.list(), []);
});

test('SIGTERM ends a build, a busy worker and an idle one while Redis is frozen', async (t) => {
  const { farm, worker, build } = await underWay(t, longSky(4096));
  const other = await openFarm(t);
  const idle = await other.worker('idle');
  for (const { redis } of [farm, other]) redis.signal('SIGSTOP');
  t.deepEqual(await Promise.all([build.stop(), worker.stop(), idle.stop()]), [143, 143, 143]);
  t.deepEqual(worker.home.list(), []);
});

const tampering = ava.macro(async (t, change, complaint) => {
  const { farm, folder, build, job } = await waiting(t);
  change(job.data);
  await job.updateData(job.data);
  await farm.worker('a');
  t.is(await build.exited, 1);
  t.regex(eventsOf(build, 'problem')[0].msg, complaint);
  t.deepEqual(await farm.leftovers(), []);
  t.is(await farm.build(folder).exited, 0, 'the worker goes on');
});

test(
  'an invalid job fails its build',
  tampering,
  (job) => (job.parts[0].region.x = 1),
  /worker a: refused a job: a region/,
);
test(
  'a job of another renderer is refused by name',
  tampering,
  (job) => (job.renderer = '9.9.9+other'),
  /for renderer 9\.9\.9\+other, not \d/,
);
test(
  'a header that is not the file’s is not believed',
  tampering,
  (job) => (Object.values(job.scene.sources)[0].info.height = PHOTO.height * 2),
  /Cannot read photo\.png/,
);

test('a reply of the wrong size is not written', async (t) => {
  const { farm, folder, build, job } = await waiting(t);
  const header = JSON.stringify({ worker: 'odd', ms: 1, findings: [], tallies: job.data.parts.map(emptyTally) });
  await farm.redis.client.set(slotKey(job.id), `${header}\nshort`);
  t.is(await build.exited, 1);
  t.regex(eventsOf(build, 'problem')[0].msg, /worker odd sent a reply of the wrong size/);
  t.deepEqual(folder.list(), ['photo.png', 'sky.ini']);
});
