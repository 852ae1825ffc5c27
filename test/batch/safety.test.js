import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { paint, random } from '../support/images.js';
import { scratch } from '../support/project.js';
import { built, builtHere, endless, plain, PROJECT, redOf, twoOutputs } from '../support/projects.js';

const noise = random(1);
const NOISY = paint(128, 64, () => [noise(), noise(), noise()]);
const cut = (name) => async (folder) => {
  await folder.write({ [name]: NOISY, 'sky.ini': twoOutputs({ bitmap: name, color: '1,1,1' }) });
  await folder.write({ [name]: folder.read(name).subarray(0, 2000) });
};
const defining = (keys) => (folder) => folder.write({ 'sky.ini': twoOutputs({ color: '1,1,1', ...keys }) });

const MISTAKES = {
  ...Object.fromEntries(
    ['png', 'jpg', 'tga', 'exr'].map((kind) => [
      `a truncated .${kind}`,
      [cut(`noisy.${kind}`), new RegExp(`sky\\.ini:14: Cannot read noisy\\.${kind}: the file is`)],
    ]),
  ),
  'a missing file': [
    defining({ bitmap: 'foto.png' }),
    /sky\.ini:14: Cannot find foto\.png\. Did you mean "photo\.png"/,
  ],
  'a folder for a bitmap': [defining({ bitmap: 'out' }), /sky\.ini:14: Cannot read out: it is not a file/],
  'an absurd size': [defining({ b: { height: 9e6 } }), /sky\.ini:10: .*limit/],
  'a sheet too large to hold': [
    defining({ b: { type: 'cube_map', layout: 'cross', height: 12000, output_image_format: 'tif' } }),
    /sky\.ini:10: .*limit/,
  ],
  'an output over its source': [defining({ bitmap: 'out/A.tga' }), /would overwrite the source out\/a\.tga/],
  'two outputs in one file': [
    (folder) => folder.write({ 'sky.ini': { ...twoOutputs({ project: { output: 'b,b_up' } }), b_up: twoOutputs().a } }),
    /both write out\/b_up\.tga/,
  ],
};

for (const [title, [make, message]] of Object.entries(MISTAKES)) {
  test(`${title} is a clear error, and leaves the outputs as they were`, async (t) => {
    const folder = await scratch(t, PROJECT);
    await builtHere(folder);
    const before = folder.snapshot('out');
    await make(folder);
    const { ok, said } = await builtHere(folder);
    t.false(ok);
    t.regex(said, message);
    t.notRegex(said, /^\s+at /m);
    t.deepEqual(folder.snapshot('out'), before);
  });
}

test('the command ends with 1 and shows no stack, whether a mistake is found in planning or in decoding', async (t) => {
  for (const [make, message] of [MISTAKES['a missing file'], MISTAKES['a truncated .png']]) {
    const folder = await scratch(t, PROJECT);
    await make(folder);
    const { status, stderr } = await folder.run(['build', 'sky.ini']);
    t.is(status, 1);
    t.regex(stderr, message);
    t.notRegex(stderr, /^\s+at /m);
  }
});

for (const [signal, status] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
]) {
  test(`${signal} ends a build with ${status}, and leaves nothing behind`, async (t) => {
    const folder = await scratch(t, { ...PROJECT, 'sky.ini': endless() });
    const running = folder.start(['build', 'sky.ini', '--log-level', 'debug']);
    await running.next('file.encoded');
    t.is(await running.stop(signal), status);
    t.deepEqual(folder.list('out'), []);
  });
}

test('a thread that dies in a tile has the tile done again', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'photo.png': NOISY, 'sky.ini': twoOutputs({ a: { height: 300 } }) });
  await builtHere(folder, { out: folder.path('calm') });
  const env = {
    ...process.env,
    NODE_OPTIONS: `--require "${fileURLToPath(new URL('../support/dying-threads.cjs', import.meta.url))}"`,
  };
  const { status, stderr } = await folder.run(['build', 'sky.ini', '--threads', 2], { env });
  t.is(status, 0);
  t.regex(stderr, /a worker thread died/);
  t.deepEqual(folder.snapshot('out'), folder.snapshot('calm'));
});

async function failsAlone(t, obstruct, cause) {
  const folder = await scratch(t, {
    'one/sky.ini': twoOutputs({ b: { height: 200 } }),
    'one/photo.png': plain(1),
    'two/sky.ini': twoOutputs(),
    'two/photo.png': plain(1),
  });
  await builtHere(folder);
  const before = folder.snapshot('one/out');
  await folder.write({ 'one/photo.png': plain(2), 'two/photo.png': plain(2) });
  const { status, stderr } = await folder.run(['build', '.', '--force'], { launcher: obstruct(folder) });
  t.is(status, 1);
  t.regex(stderr, cause);
  t.deepEqual(folder.snapshot('one/out'), before);
  t.is(await redOf(folder, 'two/out/a.tga'), 2);
}

const works = (...command) => spawnSync(command[0], command.slice(1)).status === 0;
const isRoot = process.getuid?.() === 0;
const POWERLESS = isRoot ? ['setpriv', '--bounding-set=-dac_override'] : [];
const UNSHARE = ['unshare', '--map-root-user', '--mount'];

(!isRoot || works(...POWERLESS, 'true') ? test : test.skip)(
  'an unwritable folder fails its project alone',
  async (t) => {
    let locked;
    await failsAlone(
      t,
      (folder) => (chmodSync((locked = folder.path('one/out')), 0o555), POWERLESS),
      /Cannot write one\/out\/\w+\.tga: permission denied/,
    ).finally(() => chmodSync(locked, 0o755));
  },
);

(works(...UNSHARE, 'mount', '-t', 'tmpfs', 'none', '/mnt') ? test : test.skip)(
  'a full disk fails its project alone',
  (t) => {
    // The old files fill a small disk that only the command sees. What it leaves there is copied back.
    const script =
      'mount -t tmpfs -o size=800k none one/out && cp kept/* one/out && "$@"; s=$?; cp -a one/out after; umount one/out; rm -r one/out; mv after one/out; exit $s';
    const obstruct = (folder) => (
      cpSync(folder.path('one/out'), folder.path('kept'), { recursive: true }),
      [...UNSHARE, 'sh', '-c', script, 'sh']
    );
    return failsAlone(t, obstruct, /Cannot write one\/out\/b_\w+\.tga: the disk is full/);
  },
);

const link = (target, name) => (folder) => symlinkSync(folder.path(target), folder.path(name));

const ESCAPES = {
  'a source above': [{ bitmap: '../secret.png' }],
  'an absolute source': [(folder) => ({ bitmap: folder.path('secret.png') })],
  'an input path above': [{ bitmap: 'secret.png', project: { input_path: '..' } }],
  'a linked source': [{ bitmap: 'link.png' }, link('secret.png', 'jail/link.png')],
  'a link in another letter case': [{ bitmap: 'LINK/secret.png' }, link('.', 'jail/link')],
  'an output path above': [{ project: { output_path: '../elsewhere' } }],
  'a linked output folder': [{}, link('elsewhere', 'jail/out')],
  'a link to a folder that is not there yet': [{}, link('new', 'jail/out')],
  'a linked output file': [{ project: { output_path: '.' } }, link('secret.png', 'jail/a.tga')],
};

for (const [title, [keys, prepare]] of Object.entries(ESCAPES)) {
  test(`with --confine, ${title} cannot lead out`, async (t) => {
    const folder = await scratch(t, { 'secret.png': plain(9), 'jail/photo.png': plain(1) });
    await folder.write({ 'jail/sky.ini': twoOutputs(typeof keys === 'function' ? keys(folder) : keys) });
    mkdirSync(folder.path('elsewhere'));
    prepare?.(folder);
    const { ok, said } = await builtHere(folder, { path: 'jail/sky.ini', confine: folder.path('jail') });
    t.false(ok);
    t.regex(said, /sky\.ini:\d+: Cannot (read|write) .* outside jail/);
    t.deepEqual(folder.list('elsewhere'), []);
  });
}

test('with --confine, neither can an output name, a definition or the cache', async (t) => {
  const { a, photo } = twoOutputs();
  const folder = await scratch(t, {
    ...PROJECT,
    'jail/photo.png': plain(1),
    'jail/sky.ini': twoOutputs(),
    'jail/up.ini': { project: { output: '../a' }, '../a': a, photo },
    'elsewhere/x': '',
  });
  symlinkSync(folder.path('elsewhere'), folder.path('jail/.skyloom-cache'));
  for (const file of ['jail/up.ini', 'sky.ini'])
    t.regex((await built(folder, file, '--confine', 'jail')).log, /outside jail/);
  t.like(await built(folder, 'jail/sky.ini', '--confine', 'jail'), { status: 0 });
  t.deepEqual(folder.list('elsewhere'), ['x']);
});
