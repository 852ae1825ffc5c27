import { createHash } from 'node:crypto';
import { rmSync, truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { SourceError } from '../../dist/report/source-error.js';
import { chunkKey, slotKey } from '../../dist/scheduler/farm/keys.js';
import { SourceCache } from '../../dist/scheduler/farm/source-cache.js';
import { validateJob } from '../../dist/scheduler/farm/validate.js';
import { paint } from '../support/images.js';
import { scratch, until } from '../support/project.js';
import { builtLocally, eventsOf, openFarm, smallSky, test, waiting } from './helpers.js';

test('a source that changes after it was hashed is only sent under its new hash', async (t) => {
  const { farm, folder, build } = await waiting(t);
  await folder.write({ 'photo.png': paint(64, 32, () => [0, 1, 0]) });
  const worker = await farm.worker('a');
  t.is(await build.exited, 0);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  const hash = createHash('sha256').update(folder.read('photo.png')).digest('hex');
  t.like(eventsOf(worker, 'source.fetched'), [{ hash }]);
  t.deepEqual(eventsOf(worker, 'job.failed'), []);
});

test('a project whose source changes does not fail another that has a copy of it', async (t) => {
  const files = ['a', 'b'].flatMap((name) =>
    Object.entries(smallSky()).map(([file, data]) => [`skies/${name}/${file}`, data]),
  );
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, Object.fromEntries(files))]);
  const build = farm.build(folder, 'skies');
  const queue = farm.queue();
  await until(async () => (await queue.getWaitingCount()) === 2);
  // The source that was shared first is the one that would be read for both.
  const before = folder.read('skies/a/photo.png');
  await folder.write({ 'skies/a/photo.png': Buffer.from(before).reverse() });
  await farm.worker('a');
  await build.exited;
  t.deepEqual(
    eventsOf(build, 'problem').filter(({ project }) => project.includes('b/')),
    [],
  );
  await folder.write({ 'skies/a/photo.png': before });
  await builtLocally(t, folder, 'skies');
  t.deepEqual(folder.snapshot('farm/b'), folder.snapshot('local/b'));
});

test('a worker does not use a chunk that lacks its hash', async (t) => {
  const { farm, folder, build, job } = await waiting(t);
  const key = chunkKey(job.data.build, Object.keys(job.data.fileBytes)[0], 0);
  await farm.redis.client.set(key, Buffer.from(folder.read('photo.png')).reverse());
  const worker = await farm.worker('a');
  t.is(await build.exited, 1);
  t.deepEqual([eventsOf(worker, 'source.fetched'), worker.home.list()], [[], []]);
});

test('a worker whose cache is cleaned away fetches its sources again', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  // With so little memory it keeps nothing decoded, and reads its copy for every job.
  const worker = await farm.worker('a', { args: ['--memory', '1K'] });
  const copy = () => worker.home.path(worker.home.list()[0]);
  const cleanings = [
    () => undefined,
    () => rmSync(copy()),
    () => truncateSync(copy(), 100),
    () => rmSync(dirname(copy()), { recursive: true }),
    () => rmSync(worker.home.root, { recursive: true }),
  ];
  for (const [yaw, clean] of cleanings.entries()) {
    clean();
    await folder.write(smallSky({ yaw }));
    t.is(await farm.build(folder).exited, 0, String(clean));
  }
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  t.is(await worker.stop(), 143);
  t.deepEqual([eventsOf(worker, 'source.fetched').length, eventsOf(worker, 'job.failed')], [cleanings.length, []]);
  t.deepEqual(worker.home.list(), []);
});

test('a cached source that vanishes while it is read is never blamed', async (t) => {
  const { farm, job } = await waiting(t);
  const cache = new SourceCache(farm.redis.client, Infinity, () => undefined);
  t.teardown(() => cache.close());
  const vanishing = (times) => async (paths) => {
    if (times-- === 0) return 'rendered';
    const [[hash, path]] = paths;
    rmSync(path);
    throw new SourceError(hash, 'there is no such file');
  };
  const run = (use) => cache.withFiles(validateJob(job.data), new AbortController().signal, use);
  t.is(await run(vanishing(2)), 'rendered');
  const error = await t.throwsAsync(run(vanishing(Infinity)), { message: /keeps removing or changing its cache/ });
  t.false(error instanceof SourceError);
});

test('a worker does not wait for the source of a build that was killed', async (t) => {
  const { farm, build, job } = await waiting(t);
  await build.stop('SIGKILL');
  await farm.redis.client.persist(slotKey(job.id));
  const worker = await farm.worker('a');
  await worker.next('job.dropped');
  t.is(eventsOf(worker, 'job.started').length, 1);
});
