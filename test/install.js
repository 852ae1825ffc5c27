/** Installs the package outside the checkout, from `npm pack` and from git, and uses it. It needs the network. */
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { listen } from './support/preview.js';
import { ROOT } from './support/project.js';

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

async function usePreview(folder, bin) {
  const child = spawn(bin, ['preview', 'sky.ini', '--port', '0', '--log-format', 'json'], { cwd: folder });
  try {
    const [line] = await once(createInterface(child.stderr), 'line');
    const { url } = JSON.parse(line);
    assert.match(await (await fetch(url)).text(), /<canvas/);
    await (await listen(url)).next('picture');
  } finally {
    child.kill();
    await once(child, 'close');
  }
}

/** The program is the one in the docs. */
function useLibrary(folder) {
  const [, program] = /```ts\n([^`]*)```/.exec(readFileSync(join(ROOT, 'docs/library.md'), 'utf8'));
  writeFileSync(join(folder, 'use.ts'), program);
  mkdirSync(join(folder, 'skies'));
  writeFileSync(join(folder, 'skies/day.ini'), '[project]\noutput=day\n[day]\ntype=cube_map\nlayers=a\n[a]\ntype=fog');
  run(
    folder,
    process.execPath,
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    'use.ts',
  );
  assert.match(run(folder, process.execPath, 'use.js'), /build\.done\ntrue 1 true 16384\n$/);
}

async function use(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--prefer-offline', source);
  const bin = join(folder, 'node_modules/.bin/skyloom');
  run(folder, bin, 'init', 'night');
  run(folder, bin, 'build', 'sky.ini');
  assert.equal(statSync(join(folder, 'out/night_ft.tga')).size >> 20, 3);
  await usePreview(folder, bin);
  useLibrary(folder);
}

/** Each import, lazy or of types alone, that leads from a packed file to one that `files` leaves out. */
function brokenImports(paths) {
  return paths
    .filter((path) => /(?<!\.bundle)\.js$|\.d\.ts$/.test(path) && !path.startsWith('dist/page/'))
    .flatMap((path) =>
      [...readFileSync(join(ROOT, path), 'utf8').matchAll(/(?:from |import[( ])['"](\.[^'"]*)\.js['"]/g)]
        .map(([, stem]) => posix.join(posix.dirname(path), stem) + (path.endsWith('.ts') ? '.d.ts' : '.js'))
        .filter((target) => !paths.includes(target))
        .map((target) => `${path} needs ${target}`),
    );
}

/** Git for Windows turns LF into CRLF by default, which would break every script that has a #! line. */
function checkLineEnds(folder) {
  run(ROOT, 'git', '-c', 'core.autocrlf=true', 'checkout-index', '--all', `--prefix=${folder}/`);
  for (const name of ['.ci/run', 'scripts/launcher.cjs', 'src/index.ts', 'docs/commands.md'])
    assert.doesNotMatch(readFileSync(join(folder, name), 'utf8'), /\r/, `${name} is checked out with CRLF.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'skyloom-install-'));
try {
  checkLineEnds(join(scratch, 'checkout'));
  const [{ filename, files, size }] = JSON.parse(run(ROOT, 'npm', 'pack', '--json', '--pack-destination', scratch));
  const needed = /^(package\.json|README\.md|LICENSE|dist\/.*|config\/(\w+\/(sky\.ini|art\/.*)|[\w-]+\.service))$/;
  const paths = files.map(({ path }) => path);
  assert.deepEqual(
    paths.filter((path) => !needed.test(path)),
    [],
  );
  assert.deepEqual(brokenImports(paths), []);
  assert.ok(size < 5e6, `The package takes ${size} bytes.`);
  await use(join(scratch, 'packed'), join(scratch, filename));
  await use(join(scratch, 'cloned'), `git+${pathToFileURL(ROOT).href}`);
  console.log('Both installs work.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
