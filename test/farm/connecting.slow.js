import { FORMAT } from '../../dist/scheduler/farm/keys.js';
import { register } from '../../dist/scheduler/farm/roster.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { openFarm, smallSky, test } from './helpers.js';

const PASSWORD = 'hunter2/@ x';
const COMMANDS = [['build', 'sky.ini'], ['watch', 'sky.ini'], ['worker']];
const withVariable = (url) => ({ env: { ...process.env, SKYLOOM_REDIS: url } });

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
