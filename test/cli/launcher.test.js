import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { ROOT, scratch, underUlimit } from '../support/project.js';
import { PROJECT } from '../support/projects.js';

const DIST = join(ROOT, 'dist');
const BYTECODES = readdirSync(DIST).filter((name) => name.endsWith('.bytecode'));

const onLinux = process.platform === 'linux' ? test : test.skip;

/** A project with an install of its own in `copy/`, and a function that runs that install. */
async function installed(t, files = PROJECT) {
  const folder = await scratch(t, files);
  for (const name of ['dist', 'config/fog', 'package.json'])
    cpSync(join(ROOT, name), folder.path('copy', name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), folder.path('copy/node_modules'), 'junction');
  const options = { cwd: folder.root, encoding: 'utf8' };
  return { folder, run: (...args) => spawnSync(process.execPath, ['copy/dist/skyloom.cjs', ...args], options) };
}

/** Runs the command after a script that changes its process. */
async function runAfter(folder, script, args) {
  await folder.write({ 'before.cjs': script });
  return folder.run(args, { env: { ...process.env, NODE_OPTIONS: '--require ./before.cjs' } });
}

test('V8 takes the bytecode of both bundles', async (t) => {
  const spy = `
    const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...args) {
        super(...args);
        require('node:fs').writeSync(1, this.cachedDataRejected + ' ');
      }
    };`;
  const { stdout } = await runAfter(await scratch(t, PROJECT), spy, ['build', 'sky.ini', '--threads', 1]);
  t.is(stdout, 'false false ');
});

test('the command works where its bytecode is missing, cut short or damaged', async (t) => {
  const { folder, run } = await installed(t);
  const harms = {
    damaged: (path) => writeFileSync(path, readFileSync(path).fill(0xff, 2000, 50_000)),
    short: (path) => writeFileSync(path, Buffer.alloc(2)),
    missing: (path) => rmSync(path),
  };
  for (const [name, harm] of Object.entries(harms)) {
    for (const file of BYTECODES) harm(folder.path('copy/dist', file));
    t.is(run('build', 'sky.ini', '--force', '--threads', '1').status, 0, name);
  }
});

test('a bundle that was edited runs in place of its bytecode, even at the same length', async (t) => {
  const { folder, run } = await installed(t);
  const path = folder.path('copy/dist/skyloom.bundle.js');
  writeFileSync(path, readFileSync(path, 'utf8').replace('Compiles sky', 'COMPILES SKY'));
  t.regex(run('--help').stdout, /COMPILES SKY/);
});

test('init from a read-only install writes files that can be edited', async (t) => {
  const { folder, run } = await installed(t, {});
  chmodSync(folder.path('copy/config/fog/sky.ini'), 0o444);
  t.is(run('init', 'fog').status, 0);
  t.truthy(statSync(folder.path('sky.ini')).mode & 0o200);
});

test('a Node outside `engines` is told so', async (t) => {
  t.is(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).engines.node, '^20.19 || >=22.12');
  const folder = await scratch(t);
  const runAs = (version) =>
    runAfter(folder, `Object.defineProperty(process.versions, 'node', { value: '${version}' });`, ['--version']);
  for (const version of ['20.18.3', '21.7.3', '22.11.0']) {
    const { status, stderr } = await runAs(version);
    t.is(status, 1);
    t.true(stderr.startsWith(`skyloom: Node ${version} is not supported. Install`));
  }
  for (const version of ['20.19.0', '22.12.0', '23.0.0']) t.is((await runAs(version)).status, 0, version);
});

onLinux('under ulimit -v of 8 GiB the command writes the same bytes, and keeps its exit status', async (t) => {
  const folder = await scratch(t, PROJECT);
  const limited = await folder.run(['build', 'sky.ini', '--out', 'limited', '--threads', 16], underUlimit(8));
  t.is(limited.status, 0, limited.stderr);
  await folder.run(['build', 'sky.ini', '--out', 'free']);
  t.deepEqual(folder.snapshot('limited'), folder.snapshot('free'));
  t.is((await folder.run(['biuld'], underUlimit(8))).status, 2);
});

test('warnings of Node and of libraries become records of the log', async (t) => {
  const noisy = "process.once('worker', () => { console.warn('a %s', 'library'); process.emitWarning('Node'); });";
  const { status, stderr } = await runAfter(await scratch(t, PROJECT), noisy, [
    'build',
    'sky.ini',
    '--log-format',
    'json',
  ]);
  t.is(status, 0);
  const records = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  t.deepEqual(
    records.filter(({ event }) => event === 'library.warning').map(({ msg }) => msg),
    ['a library', 'Warning: Node'],
  );
  t.true(records.every(({ event }) => event !== undefined));
});
