import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { TEMPLATES } from '../../dist/cli/commands/init.js';
import { check } from '../../dist/index.js';
import { ROOT, scratch } from '../support/project.js';
import { PROJECT, redOf, twoOutputs } from '../support/projects.js';

test('wrong usage ends with 2, and help with 0', async (t) => {
  const folder = await scratch(t, PROJECT);
  const wrong = [
    [],
    ['biuld'],
    ['convert'],
    ['build', 'sky.ini', '--threads', 0],
    ['build', 'sky.ini', '--set', 'x'],
    ['build', 'sky.ini', '--memory', 'lots'],
    ['convert', 'a', 'b', '--to', 'cube'],
    ['init', 'x'],
  ];
  for (const args of wrong) t.like(await folder.run(args), { status: 2, stdout: '' }, args.join(' '));
  t.regex((await folder.run(['--version'])).stdout, /^\d+\.\d+\.\d+\n$/);
  t.like(await folder.run(['build', '--help']), { status: 0, stderr: '' });
});

test('build says where the files are, on standard error', async (t) => {
  const folder = await scratch(t, PROJECT);
  const { status, stdout, stderr } = await folder.run(['build', 'sky.ini', '--set', 'Paint.Color=1,0,0']);
  t.deepEqual([status, stdout], [0, '']);
  t.regex(stderr, /wrote out\/b_\{ft,bk,lf,rt,up,dn\}\.tga.*\n2 outputs built, 0 skipped, 0 projects failed, in /);
  t.is(await redOf(folder, 'out/b_up.tga'), 255);
  t.like(await folder.run(['build', 'sky.ini', '--log-level', 'silent']), { status: 0, stderr: '' });
});

test('check lists the files, and writes nothing', async (t) => {
  const folder = await scratch(t, PROJECT);
  t.deepEqual(await folder.run(['check', 'sky.ini', '--only', 'a']), { status: 0, stdout: 'out/a.tga\n', stderr: '' });
  t.like(await folder.run(['check', 'nothing.ini']), {
    status: 1,
    stderr: 'nothing.ini: Cannot read this definition: there is no such file or folder.\n',
  });
  t.deepEqual(readdirSync(folder.root).sort(), ['photo.png', 'sky.ini']);
});

test("a definition's text cannot steer the terminal", async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'sky.ini': twoOutputs({ color: '\x1b[2J%s' }) });
  t.true((await folder.run(['build', 'sky.ini'])).stderr.includes('"\\u001b[2J%s"'));
});

test('every example is a template', (t) => {
  const examples = readdirSync(join(ROOT, 'config'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  t.deepEqual(examples.map(({ name }) => name).sort(), Object.keys(TEMPLATES).sort());
});

// `commands.slow.js` builds them at their own sizes.
for (const template of Object.keys(TEMPLATES)) {
  test(`init ${template} writes a project in which check finds no problem`, async (t) => {
    const folder = await scratch(t);
    t.like(await folder.run(['init', template]), { status: 0 });
    const [{ problems, outputs }] = (await check(folder.root)).projects;
    t.deepEqual(problems, []);
    t.not(outputs.length, 0);
  });
}

test('a reader that goes away is no error, and does not stop a build', async (t) => {
  const folder = await scratch(t, PROJECT);
  for (const [args, status] of [
    [['convert', '--help'], 0],
    [['check', 'sky.ini'], 0],
    [['biuld'], 2],
    [['build', 'sky.ini'], 0],
  ]) {
    const child = folder.spawn(args);
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
    t.deepEqual(await once(child, 'exit'), [status, null], args.join(' '));
  }
  t.is(await redOf(folder, 'out/a.tga'), 10);
});

(process.platform === 'linux' ? test : test.skip)('standard output that cannot be written is an error', async (t) => {
  const launcher = ['sh', '-c', 'exec "$@" >/dev/full', 'sh'];
  const folder = await scratch(t, PROJECT);
  for (const args of [['--help'], ['check', 'sky.ini']]) {
    const { status, stderr } = await folder.run(args, { launcher });
    t.is(status, 1);
    t.regex(stderr, /^skyloom: .*the disk is full\.\n$/);
  }
});

test('init never overwrites a file', async (t) => {
  const folder = await scratch(t, { 'art/moon.png': 'mine' });
  const { status, stderr } = await folder.run(['init', 'night']);
  t.is(status, 1);
  t.regex(stderr, /already has art.moon\.png/);
  t.deepEqual(folder.snapshot(), { 'art/moon.png': Buffer.from('mine') });
});
