import { readFileSync } from 'node:fs';
import ava from 'ava';
import { Queue } from 'bullmq';
import { PREFIX, QUEUE } from '../../dist/scheduler/farm/keys.js';
import { oneOutput } from '../support/definitions.js';
import { compass, paintView, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { hasRedis, startRedis } from '../support/redis.js';

// No command of a test may find its way to a farm that the developer uses.
delete process.env.SKYLOOM_REDIS;

/** One at a time, as each has several processes. */
export const test = hasRedis ? ava.serial : ava.serial.skip;

const MANUAL = readFileSync(new URL('../../docs/farm.md', import.meta.url), 'utf8');
/** The rules of the user that the manual tells people to create. */
export const DOCUMENTED_ACL = /^user skyloom (.*)$/m.exec(MANUAL)[1].trim().split(' ');

export const PHOTO = paintView(sphereView(64), compass);

export const smallSky = (keys = {}) => ({
  'photo.png': PHOTO,
  'sky.ini': oneOutput(
    { type: 'cube_map', height: 16 },
    { photo: { type: 'sphere_map', bitmap: 'photo.png', ...keys } },
  ),
});

/** A dozen jobs at the usual height. Most of its layers are cheap, so that they are soon done. */
export function longSky(height = 256) {
  const veils = Array.from({ length: 11 }, (_, i) => [`veil${i}`, { type: 'color', color: `0.${i},0.5,0.2,0.05` }]);
  const layers = {
    photo: { type: 'sphere_map', bitmap: 'photo.png', filter: 'nearest' },
    ...Object.fromEntries(veils),
  };
  return { 'photo.png': PHOTO, 'sky.ini': oneOutput({ type: 'cube_map', height, supersampling: 8 }, layers) };
}

export const eventsOf = ({ records }, name) => records.filter(({ event }) => event === name);

/** What a local build writes. */
export async function builtLocally(t, folder, path = 'sky.ini') {
  const { ok, said } = await builtHere(folder, { path, out: folder.path('local') });
  t.true(ok, said);
  return folder.snapshot('local');
}

/**
 * A Redis and ways to use it, all of which go when the test ends. Unless the test gives a password of its own, builds
 * and workers connect as the documented user, so every test also shows that its rights are enough.
 */
export async function openFarm(t, options = {}) {
  const user = ['skyloom', ...DOCUMENTED_ACL, ...(options.acl ?? [])];
  const redis = await startRedis({ ...options, config: { user, ...options.config } });
  const url = options.password ? redis.url : redis.url.replace('//', '//skyloom:PASSWORD@');
  t.teardown(() => redis.close());
  const flags = ['--redis', url, '--log-level', 'debug'];
  return {
    redis,
    url,
    flags,

    async worker(name, { args = [], env, launcher } = {}) {
      const home = await scratch(t);
      const options = { launcher, env: { ...process.env, TMPDIR: home.root, ...env } };
      const worker = home.start(['worker', '--name', name, '--threads', 1, ...flags, ...args], options);
      await worker.next('worker.ready');
      return Object.assign(worker, { home });
    },

    build: (folder, path = 'sky.ini', options = {}) =>
      folder.start(['build', path, '--out', 'farm', ...flags], options),

    queue() {
      const queue = new Queue(QUEUE, { connection: redis.client, prefix: PREFIX, skipMetasUpdate: true });
      t.teardown(() => queue.close());
      return queue.on('error', () => undefined);
    },

    /** Every key but those that workers keep up for themselves and the queue. */
    async leftovers() {
      const standing = /^skyloom:(workers|worker:.*|jobs-[^:]*:(meta|events|stalled|stalled-check|marker))$/;
      return (await redis.client.keys('*')).filter((key) => !standing.test(key));
    },
  };
}

/** A build with no workers, and the job that it has queued. */
export async function waiting(t) {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  const build = farm.build(folder);
  await build.next('farm.waiting');
  const queue = farm.queue();
  const [job] = await queue.getWaiting();
  return { farm, folder, build, queue, job };
}

/** A build whose one worker has begun on it. */
export async function underWay(t, files = longSky()) {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, files)]);
  const worker = await farm.worker('first');
  const build = farm.build(folder);
  await worker.next('source.decoded');
  return { farm, folder, worker, build };
}
