import { spawnSync } from 'node:child_process';
import ava from 'ava';
import { FORMAT } from '../../dist/scheduler/farm/keys.js';
import { register } from '../../dist/scheduler/farm/roster.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { builtLocally, eventsOf, openFarm, smallSky, test } from './helpers.js';

const PASSWORD = 'hunter2/@ x';
const COMMANDS = [['build', 'sky.ini'], ['watch', 'sky.ini'], ['worker']];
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

for (const [state, signal, cause] of [
  ['gone', 'SIGKILL', 'ECONNREFUSED'],
  ['silent', 'SIGSTOP', 'no answer in 3 s'],
]) {
  test(`a Redis that is ${state} is one clear error`, async (t) => {
    const [{ redis }, folder] = await Promise.all([openFarm(t, { password: PASSWORD }), scratch(t, smallSky())]);
    // Even a project that is up to date must not hide it.
    t.true((await builtHere(folder)).ok);
    redis.signal(signal);
    for (const { status, stderr } of await Promise.all(
      COMMANDS.map((args) => folder.run([...args, '--redis', redis.url, '--log-format', 'pretty'])),
    )) {
      t.is(status, 1);
      t.regex(
        stderr,
        new RegExp(`^skyloom: Cannot connect to Redis at redis://127.0.0.1:${redis.port}: .*${cause}.*\n$`),
      );
    }
  });
}

test('a build names a worker of another version, and goes on waiting', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  const build = farm.build(folder);
  await build.next('farm.waiting');
  await register(farm.redis.client, 'id', { format: FORMAT, renderer: '0.0.1+old', name: 'elder', lanes: 2 });
  const { msg } = (await build.next('worker.refused')).at(-1);
  t.regex(msg, /^worker elder refuses this build: it has renderer 0\.0\.1\+old, not \d/);
  t.is(await build.stop(), 143);
  t.deepEqual(await farm.leftovers(), []);
});

test('wrong usage never echoes a password', async (t) => {
  const [{ redis }, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  const host = `127.0.0.1:${redis.port}`;
  const url = `redis://:hunter2@${host}`;
  const runs = [
    ...[
      `http://:hunter2@${host}`,
      `:hunter2@${host}`,
      `redis://:hunter2/x@${host}`,
      `redis://:hunter2%@${host}`,
      `redis://${host}?password=hunter2`,
    ].map((bad) => folder.run(['build', 'sky.ini', '--redis', bad])),
    folder.run(['worker'], withVariable(`redis//:hunter2@${host}`)),
    folder.run(['check', 'sky.ini', `--redis=${url}`]),
    folder.run(['build', 'sky.ini', '--threads', url]),
    folder.run(['build', 'sky.ini', url]),
    folder.run(['worker', url]),
    folder.run([url]),
    folder.run(['worker']),
  ];
  for (const { status, stdout, stderr } of await Promise.all(runs)) {
    t.is(status, 2, stderr);
    t.notRegex(stdout + stderr, /hunter2/);
  }
});

ava.serial('--no-redis, or an empty variable, builds locally', async (t) => {
  const folder = await scratch(t, smallSky());
  t.is((await folder.run(['build', 'sky.ini', '--no-redis'], withVariable('no URL'))).status, 0);
  t.is((await folder.run(['build', 'sky.ini', '--force'], withVariable(''))).status, 0);
});
