import { spawnSync } from 'node:child_process';
import ava from 'ava';
import { scratch } from '../support/project.js';
import { builtLocally, eventsOf, openFarm, smallSky, test } from './helpers.js';

const PASSWORD = 'hunter2/@ x';
const withVariable = (url) => ({ env: { ...process.env, SKYLOOM_REDIS: url } });
const hasOpenssl = spawnSync('openssl', ['version']).status === 0;

test('a password works, from the flag or the variable, and is never logged', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t, { password: PASSWORD }), scratch(t, smallSky())]);
  const build = folder.start(['build', 'sky.ini', '--log-level', 'trace'], withVariable(farm.redis.url));
  await build.next('farm.waiting');
  const worker = await farm.worker('a');
  t.is(await build.exited, 0);
  t.is(eventsOf(build, 'job.done')[0].worker, 'a');
  t.notRegex(JSON.stringify([build.records, worker.records]), /hunter2/);

  const wrong = await folder.run(
    ['worker', '--log-format', 'pretty'],
    withVariable(farm.redis.url.replace('%20x', 'y')),
  );
  t.is(wrong.status, 1);
  t.regex(wrong.stderr, /^skyloom: Cannot connect to Redis at redis:\/\/127\.0\.0\.1:\d+: WRONGPASS/);
  t.notRegex(wrong.stderr, /hunter2/);
});

(hasOpenssl ? test : ava.serial.skip)('rediss:// works, with a certificate that is trusted', async (t) => {
  const folder = await scratch(t, smallSky());
  const tls = { cert: folder.path('cert.pem'), key: folder.path('key.pem') };
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=farm -addext subjectAltName=IP:127.0.0.1';
  t.is(spawnSync('openssl', [...request.split(' '), '-out', tls.cert, '-keyout', tls.key]).status, 0);
  const farm = await openFarm(t, { tls, password: PASSWORD });
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: tls.cert };
  await farm.worker('a', { env });
  t.is(await farm.build(folder, 'sky.ini', { env }).exited, 0);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));

  const { status, stderr } = await folder.run(['worker', '--redis', farm.redis.url]);
  t.is(status, 1);
  t.regex(stderr, /self.signed certificate/);
});

ava.serial('--no-redis, or an empty variable, builds locally', async (t) => {
  const folder = await scratch(t, smallSky());
  t.is((await folder.run(['build', 'sky.ini', '--no-redis'], withVariable('no URL'))).status, 0);
  t.is((await folder.run(['build', 'sky.ini', '--force'], withVariable(''))).status, 0);
});
