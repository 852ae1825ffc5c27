import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { TEMPLATES } from '../../dist/cli/commands/init.js';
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

for (const template of Object.keys(TEMPLATES)) {
  test.serial(`init ${template} builds at once, without a warning`, async (t) => {
    const folder = await scratch(t);
    t.like(await folder.run(['init', template]), { status: 0 });
    const { status, stderr } = await folder.run(['build', '.', '--log-level', 'warn']);
    t.deepEqual([status, stderr], [0, '']);
    const { data } = await folder.image(`out/${folder.list('out').find((name) => /(_up\.tga|\.png)$/.test(name))}`);
    t.true(new Set(data).size > 30);
  });
}

test('init never overwrites a file', async (t) => {
  const folder = await scratch(t, { 'art/moon.png': 'mine' });
  const { status, stderr } = await folder.run(['init', 'night']);
  t.is(status, 1);
  t.regex(stderr, /already has art.moon\.png/);
  t.deepEqual(folder.snapshot(), { 'art/moon.png': Buffer.from('mine') });
});
