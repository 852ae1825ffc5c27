import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync } from 'node:fs';
import test from 'ava';
import { check } from '../../dist/index.js';
import { scratch } from '../support/project.js';
import { builtHere, PROJECT, twoOutputs } from '../support/projects.js';

const skyNamed = (name, output_path = 'out', type = 'sphere_map') => ({
  project: { output: name, output_path },
  [name]: { type, height: 4, layers: 'paint' },
  paint: twoOutputs().paint,
});

async function problemsOn(platform, t, sky, out) {
  const folder = await scratch(t, { 'sky.ini': sky });
  const real = process.platform;
  Object.defineProperty(process, 'platform', { value: platform });
  const { projects } = await check(folder.root, { out: out && folder.path(out) }).finally(() =>
    Object.defineProperty(process, 'platform', { value: real }),
  );
  return projects[0].problems.map(({ severity, line, message }) => `${severity} ${line}: ${message}`).join('\n');
}

for (const [name, path, line, culprit] of [
  ['CON', 'out', 4, 'CON.tga'],
  ['nul.day', 'out', 4, 'nul.day.tga'],
  ['a:b', 'out', 4, 'a:b.tga'],
  ['day./sky', 'out', 4, 'day.'],
  ['sky', 'maps/com1', 3, 'com1'],
  ['sky', 'out.', 3, 'out.'],
]) {
  test.serial(`${culprit} is an error at its line on Windows, and a warning elsewhere`, async (t) => {
    for (const [platform, severity] of Object.entries({ win32: 'error', linux: 'warning' })) {
      const said = await problemsOn(platform, t, skyNamed(name, path));
      t.is(said.slice(0, said.lastIndexOf('": ')), `${severity} ${line}: Windows cannot write "${culprit}`);
    }
  });
}

test.serial('a device as --out is an error on Windows alone', async (t) => {
  t.regex(await problemsOn('win32', t, skyNamed('sky'), 'aux'), /^error .*Windows cannot write "aux"/);
  t.is(await problemsOn('linux', t, skyNamed('sky'), 'aux'), '');
});

test.serial('names that only resemble reserved ones, or comments, pass', async (t) => {
  for (const sky of [skyNamed('console', '../a/./Level #2'), skyNamed('con', '.', 'cube_map'), skyNamed('é☁')])
    t.is(await problemsOn('win32', t, sky), '');
});

test("a # in output_path stays in the folder's name, with a warning", async (t) => {
  const folder = await scratch(t, { 'sky.ini': skyNamed('sky', 'out # note') });
  t.regex((await builtHere(folder)).said, /^warning: sky\.ini:3: All of "out # note" is the folder's name/);
  t.deepEqual(folder.list('out # note'), ['sky.tga']);
});

(process.platform === 'linux' ? test : test.skip)('a folder whose name is not UTF-8 is pointed out', async (t) => {
  const folder = await scratch(t, PROJECT);
  mkdirSync(Buffer.concat([Buffer.from(folder.path('caf')), Buffer.of(0xe9)]));
  t.like(await builtHere(folder), {
    ok: true,
    said: 'warning: caf\uFFFD:: Cannot look for definitions here: its name is not UTF-8.',
  });
});

const launcher = process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
const canBeDenied = process.platform !== 'win32' && spawnSync('env', [...launcher, 'true']).status === 0;

(canBeDenied ? test : test.skip)('so is one that cannot be listed, which is an error if it was named', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'private/sky.ini': '' });
  chmodSync(folder.path('private'), 0);
  try {
    const [found, named] = await Promise.all(['.', 'private'].map((path) => folder.run(['check', path], { launcher })));
    t.deepEqual([found.status, named.status], [0, 1]);
    for (const { stderr } of [found, named]) t.regex(stderr, /private: .*Cannot look .*: permission denied/);
    t.truthy(
      await folder.start(['watch', '.'], { launcher }).next('watch.error', ({ reason }) => /private/.test(reason)),
    );
  } finally {
    chmodSync(folder.path('private'), 0o755);
  }
});
