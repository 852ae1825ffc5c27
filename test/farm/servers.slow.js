/** Redis servers that are small, or that refuse: a build fits within them, or fails and names the cause. */
import { randomBytes } from 'node:crypto';
import { queueKey } from '../../dist/scheduler/farm/keys.js';
import { oneOutput } from '../support/definitions.js';
import { scratch, until } from '../support/project.js';
import { builtLocally, eventsOf, openFarm, smallSky, test, waiting } from './helpers.js';

const strayLines = (...runs) => runs.flatMap(({ records }) => records).filter(({ event }) => event === undefined);
const problemOf = (build) => eventsOf(build, 'problem')[0].msg;

/** A 6 MiB source of noise, and an output as large. */
function largeSky() {
  const header = Buffer.from([0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 4, 24, 0]);
  const photo = { type: 'sphere_map', bitmap: 'noise.tga', filter: 'nearest' };
  return {
    'noise.tga': Buffer.concat([header, randomBytes(2048 * 1024 * 3)]),
    'sky.ini': oneOutput({ type: 'sphere_map', height: 1024, supersampling: 1 }, { photo }),
  };
}

for (const [name, config] of Object.entries({
  'the smallest limits on a value': { 'proto-max-bulk-len': '1mb', 'client-query-buffer-limit': '1mb' },
  'less memory than the source, and eviction': { maxmemory: '6mb', 'maxmemory-policy': 'allkeys-lru' },
  'less memory than the source': { maxmemory: '6mb' },
})) {
  test(`a build fits in a Redis with ${name}, and no library prints past the log`, async (t) => {
    const [farm, folder] = await Promise.all([openFarm(t, { config }), scratch(t, largeSky())]);
    const worker = await farm.worker('a');
    const build = farm.build(folder);
    t.is(await build.exited, 0, JSON.stringify(eventsOf(build, 'problem')));
    const local = await builtLocally(t, folder);
    t.true(folder.read('farm/out.tga').equals(local['out.tga']));
    t.deepEqual(
      [...strayLines(build, worker), ...eventsOf(build, 'library.warning'), ...eventsOf(worker, 'library.warning')],
      [],
    );
  });
}

const UNUSABLE = {
  'is full': [{ config: { maxmemory: 1 } }, /it is full, so raise its maxmemory/],
  'denies a command that only workers use': [{ acl: ['-bzpopmin'] }, /lacks a right.*bzpopmin/],
  'denies INFO': [{ acl: ['-info'] }, /lacks a right.*info/],
  'denies our keys': [{ acl: ['resetkeys', '~other:*'] }, /lacks a right.*key/],
  'denies our channels': [{ acl: ['resetchannels'] }, /lacks a right.*channel/],
};

async function failsAtOnce(t, farm, cause) {
  const folder = await scratch(t, smallSky());
  for (const run of [farm.build(folder), folder.start(['worker', '--redis', farm.url])]) {
    t.is(await run.exited, 1);
    t.like(run.records, [{ event: 'command.failed', level: 60 }]);
    t.regex(run.records[0].msg, /^Redis at redis:\/\/127\.0\.0\.1:\d+ cannot be used: /);
    t.regex(run.records[0].msg, cause);
  }
}

for (const [name, [options, cause]] of Object.entries(UNUSABLE))
  test(`a Redis that ${name} is one clear error`, async (t) => failsAtOnce(t, await openFarm(t, options), cause));

test('a cluster is one clear error', async (t) => {
  const [dir, spare] = await Promise.all([scratch(t), openFarm(t)]);
  // Its second port would be 10000 above the first, which may be out of range.
  await spare.redis.kill();
  const config = { 'cluster-enabled': 'yes', 'cluster-port': spare.redis.port, dir: dir.root };
  await failsAtOnce(t, await openFarm(t, { config }), /it is a cluster/);
});

test('a replica is one clear error', async (t) => {
  const [dir, primary] = await Promise.all([scratch(t), openFarm(t)]);
  const config = { replicaof: ['127.0.0.1', primary.redis.port], dir: dir.root };
  await failsAtOnce(t, await openFarm(t, { config }), /read-only replica/);
});

test('a Redis that starts to refuse fails the build with the cause, and workers outlast it', async (t) => {
  const absent = await openFarm(t);
  await absent.redis.kill();
  const changes = [
    [['config', 'set', 'maxmemory', 1], ['config', 'set', 'maxmemory', 0], /it is full/],
    [['replicaof', '127.0.0.1', absent.redis.port], ['replicaof', 'no', 'one'], /read-only replica/],
    [['acl', 'setuser', 'skyloom', '-@write'], ['acl', 'setuser', 'skyloom', '+@write'], /lacks a right/],
  ];
  const trials = changes.map(async ([refuse, relent, cause]) => {
    const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
    const worker = await farm.worker('a');
    worker.child.kill('SIGSTOP');
    const build = farm.build(folder);
    await until(async () => (await farm.redis.client.llen(queueKey('wait'))) > 0);
    await farm.redis.client.call(...refuse);
    worker.child.kill('SIGCONT');
    t.is(await build.exited, 1);
    t.regex(problemOf(build), cause);
    t.regex((await worker.next('redis.lost')).at(-1).reason, cause);
    await farm.redis.client.call(...relent);
    await worker.next('redis.back');
    t.is(await farm.build(folder).exited, 0);
    t.deepEqual(strayLines(build, worker), []);
  });
  await Promise.all(trials);
});

test('a job that is too large for Redis names the setting to raise', async (t) => {
  const layers = Array.from({ length: 9000 }, (_, i) => [`l${i}`, { type: 'color', color: `0.${i},0.5,0.2,0.05` }]);
  const [farm, folder] = await Promise.all([
    openFarm(t, { config: { 'proto-max-bulk-len': '1mb' } }),
    scratch(t, { 'sky.ini': oneOutput({ type: 'sphere_map', height: 8 }, Object.fromEntries(layers)) }),
  ]);
  const build = farm.build(folder);
  t.is(await build.exited, 1);
  t.regex(problemOf(build), /a job of \d+ bytes, so raise its proto-max-bulk-len/);
});

test('a job whose place in the queue is evicted is sent again', async (t) => {
  const { farm, build } = await waiting(t);
  await farm.redis.client.del(queueKey('wait'));
  await farm.worker('a');
  t.is(await build.exited, 0);
});

test('a worker that cannot write its cache tries three times, and is named', async (t) => {
  const { farm, build } = await waiting(t);
  const worker = await farm.worker('a', { launcher: ['sh', '-c', 'trap "" XFSZ; ulimit -f 0; exec "$@"', 'sh'] });
  t.is(await build.exited, 1);
  t.regex(problemOf(build), /worker a: the file would be larger/);
  await worker.stop();
  t.is(eventsOf(worker, 'job.failed').length, 3);
});
