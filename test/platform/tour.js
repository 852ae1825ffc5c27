/** Uses an installed package as a user does. `.ci/newest` and `.ci/windows` copy this beside it, and run it there. */
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'skyloom';

const BIN = resolve('node_modules/skyloom/dist/skyloom.cjs');
const ON_WINDOWS = { skip: process.platform !== 'win32' };
/** libuv's flag for opening a file that no other program may then open or rename. */
const UV_FS_O_EXLOCK = 0x10000000;

const sky = (layer) =>
  `[project]\noutput=sky\noutput_path=out\n[sky]\ntype=q3_cube_map\nheight=8\nlayers=a\n[a]\n${layer}\n`;
const plain = (red) => sky(`type=color\ncolor=${red},0,0`);
const photo = (bitmap) => sky(`type=sphere_map\nbitmap=${bitmap}`);

function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), content);
  }
  return folder;
}

const project = (files) => write(resolve(fs.mkdtempSync('céu azul ')), files);
const snapshot = (folder) => fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), 'hex')]);

/** Runs the command, and returns its log. */
function skyloom(cwd, args, expectedStatus = 0) {
  const { status, stderr } = spawnSync(process.execPath, [BIN, ...args], { cwd, encoding: 'utf8' });
  assert.equal(status, expectedStatus, stderr);
  return stderr;
}

/** Starts the daemon. `next` waits for an event, and `events` names all so far. */
function watch(t, cwd, path) {
  const child = spawn(process.execPath, [BIN, 'watch', path], { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  t.after(() => (child.kill(), closed));
  const lines = [];
  createInterface(child.stderr).on('line', (line) => lines.push(line));
  const events = () => lines.map((line) => JSON.parse(line).event);
  let seen = 0;
  async function next(event) {
    for (const deadline = Date.now() + 30_000; !events().includes(event, seen); await sleep(15))
      assert.ok(Date.now() < deadline, `No ${event} after:\n${lines.join('\n')}`);
    seen = events().indexOf(event, seen) + 1;
  }
  return { next, events };
}

test('init, build and convert work, and a second build writes nothing', () => {
  execFileSync(process.execPath, ['samples.js', BIN, 'samples'], { stdio: 'pipe' });
  assert.doesNotMatch(skyloom('samples', ['build', '.', '--log-format', 'json']), /output\.written/);
});

test('wildcards and CRLF line ends build what the library builds from LF', async () => {
  const folder = project({ 'lf/sky.ini': plain(1), 'crlf/sky.ini': plain(1).replaceAll('\n', '\r\n') });
  skyloom(folder, ['build', process.platform === 'win32' ? 'CR*\\*.INI' : 'cr*/*.ini']);
  assert.ok((await build(join(folder, 'lf'))).ok);
  assert.deepEqual(snapshot(join(folder, 'crlf/out')), snapshot(join(folder, 'lf/out')));
});

test('a source and an output may have paths of over 260 characters', () => {
  const deep = join(...Array(5).fill('long'.repeat(15)));
  const folder = project({ [join(deep, 'pano.png')]: fs.readFileSync('samples/pano.png') });
  skyloom(folder, ['convert', join(deep, 'pano.png'), join(deep, 'pano.jpg')]);
  assert.ok(fs.statSync(join(folder, deep, 'pano.jpg')).size > 0);
});

test('watch follows saves, sources and deleted outputs, in any letter case, and starts no loop', async (t) => {
  const folder = project({ 'Skies/Sky.ini': plain(1), 'Art/Pano.PNG': fs.readFileSync('samples/pano.png') });
  const isWindows = !ON_WINDOWS.skip;
  const out = join(folder, 'Skies', isWindows ? 'OUT' : 'out');
  write(out, { [isWindows ? 'SKY_FT.TGA' : 'sky_ft.tga']: 'old' });
  const daemon = watch(t, folder, isWindows ? 'sKIES\\sKY.INI' : 'Skies');
  await daemon.next('watch.ready');
  const changes = [
    () => write(folder, { 'Skies/Sky.ini': photo('..\\art\\pano.png') }),
    () => write(folder, { 'Art/Pano.PNG': fs.readFileSync('samples/view.png') }),
  ];
  for (const change of changes) {
    const before = snapshot(out);
    change();
    await daemon.next('output.written');
    assert.notDeepEqual(snapshot(out), before);
  }
  const whole = snapshot(out);
  fs.rmSync(join(out, 'sky_up.tga'));
  await daemon.next('output.written');
  await sleep(500);
  assert.deepEqual(snapshot(out), whole);
  assert.equal(daemon.events().filter((event) => event === 'output.written').length, 4);
});

test('a face that is open is named and nothing is replaced, until it is closed', ON_WINDOWS, async (t) => {
  const folder = project({ 'sky.ini': plain(1) });
  const out = join(folder, 'out');
  assert.ok((await build(folder)).ok);
  const before = snapshot(out);
  write(folder, { 'sky.ini': plain(0.5) });
  const open = () => fs.openSync(join(out, 'sky_lf.tga'), fs.constants.O_RDONLY | UV_FS_O_EXLOCK);

  let viewer = open();
  assert.match(skyloom(folder, ['build', 'sky.ini'], 1), /Cannot replace out.sky_lf\.tga: another program has it open/);
  fs.closeSync(viewer);
  assert.deepEqual(snapshot(out), before);

  viewer = open();
  const daemon = watch(t, folder, '.');
  await daemon.next('project.failed');
  fs.closeSync(viewer);
  await daemon.next('output.written');
  assert.deepEqual(
    snapshot(out).map(([name, bytes], index) => [name, bytes === before[index]?.[1]]),
    before.map(([name]) => [name, false]),
  );
});

test('the name of a device is refused', ON_WINDOWS, () => {
  const folder = project({ 'sky.ini': plain(1).replace('=out', '=aux') });
  assert.match(skyloom(folder, ['build', 'sky.ini'], 1), /sky\.ini:3.*name of a device/);
  assert.match(skyloom(folder, ['convert', resolve('samples/pano.png'), 'nul.png'], 1), /name of a device/);
  assert.deepEqual(fs.readdirSync(folder), ['sky.ini']);
});
